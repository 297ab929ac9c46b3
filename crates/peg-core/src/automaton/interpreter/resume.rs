//! Coming back up: what each continuation does when the thing inside it has matched or failed.

use std::ops::ControlFlow::{Break, Continue};

use smallvec::SmallVec;

use super::stepper::{Flow, Stepper};
use crate::automaton::action::{Action, Finish};
use crate::automaton::instruction::{Column, Instruction};
use crate::automaton::mode::{Memoised, Watch};
use crate::automaton::predictions::Prediction;
use crate::automaton::state::{Content, Continuation, Control, FrameSummary, GrowthRound};
use crate::rules::{OpId, RuleId};
use crate::tree::kinds::{Symbol, Under};

impl Stepper<'_> {
    /// After a match or a skip.
    pub(super) fn after_match(&mut self) -> Flow {
        let Some(&continuation) = self.top.stack.last() else { return self.leave_frame() };
        let skipped = self.control == Control::Skipped;
        match continuation {
            Continuation::Rule(rule) => self.close(Symbol::Rule(rule)),
            Continuation::Capture(op) => self.close(Symbol::Capture(op)),
            Continuation::Sequence { op, next } if self.predictions.classes.infers() => {
                self.with_class(|this, class| this.go_on(op, next, class))
            }
            Continuation::Sequence { op, next } => {
                self.top.stack.pop();
                self.enter_part(op, next)
            }
            Continuation::Loop { body } if !skipped => self.repeat(body),
            Continuation::Grow(rule) if !skipped => self.grow(rule),
            Continuation::Rounds { body } => self.store_rounds(body),
            Continuation::Choice { .. }
            | Continuation::Fork { .. }
            | Continuation::Attempt
            | Continuation::Optional
            | Continuation::Loop { .. }
            | Continuation::Grow(_) => self.pop(Control::Matched),
            Continuation::Active(_) => self.pop(self.control),
            Continuation::Round => self.end_round(),
            Continuation::Look { negated } => {
                self.pop_at_start(if negated { Control::Failed } else { Control::Matched })
            }
            Continuation::Store(rule) => self.store(rule),
            Continuation::Unsuppress => self.pop_with(Instruction::Unsuppress),
            Continuation::Effect(effect) => {
                self.flush()?;
                self.control = Control::Waiting;
                self.pop_with(Instruction::Effect(effect))
            }
            Continuation::Hook => self.pop_with(Instruction::Hook),
            Continuation::Watch(_) if self.context.watch == Watch::Everything => {
                self.pop_with(Instruction::Leave)
            }
            Continuation::Watch(_) => self.pop(self.control),
            Continuation::Scope => self.pop_with(Instruction::EndScope),
        }
    }

    /// After a failure.
    pub(super) fn after_failure(&mut self) -> Flow {
        let Some(&continuation) = self.top.stack.last() else { return self.leave_frame() };
        let at_start = self.top.summary.is_at_start();
        match continuation {
            // The continuation stays until the frame is back at its start, where the class picks the next alternative.
            Continuation::Choice { .. } | Continuation::Unsuppress if !at_start => self.go_back(),
            Continuation::Choice { op, next } => self.with_class(|this, class| {
                this.top.stack.pop();
                this.choose(op, next, class)
            }),
            Continuation::Attempt | Continuation::Round => self.pop_at_start(Control::Skipped),
            Continuation::Look { negated } => {
                self.pop_at_start(if negated { Control::Matched } else { Control::Failed })
            }
            Continuation::Fork { op, next, shared } => self.take_fork(op, next, shared),
            Continuation::Store(rule) => self.store(rule),
            Continuation::Unsuppress => self.pop_with(Instruction::Unsuppress),
            Continuation::Scope => self.pop_with(Instruction::EndScope),
            Continuation::Watch(call) => self.pop_with(Instruction::Fail(call)),
            Continuation::Rule(rule) if !at_start => {
                self.note_failure(rule);
                self.pop(Control::Failed)
            }
            _ => self.pop(Control::Failed),
        }
    }

    /// Keeps the failure of a whole alternative in the class of the frame's first token, if it may be asked for
    /// again. The rule began where the frame did, so that class describes the right position.
    fn note_failure(&mut self, rule: RuleId) {
        // A failure in a lookahead or a token has not counted for the position of an error, and has passed no
        // cut. The first token's class outlives those that began in this frame.
        if let Some(class) = self.top.summary.first_token
            && self.top.second().is_some_and(Continuation::is_choice_point)
            && !self.top.stack.contains(&Continuation::Unsuppress)
            && self.grammar.reach().shared[rule.index()]
        {
            self.top.summary.first_token = Some(self.predictions.classes.after_failure(rule, class));
        }
    }

    pub(super) fn pop(&mut self, control: Control) -> Flow {
        self.top.stack.pop();
        self.go(control)
    }

    /// Ends the top continuation with an instruction.
    pub(super) fn pop_with(&mut self, instruction: Instruction) -> Flow {
        self.flush()?;
        self.top.stack.pop();
        self.emit(instruction)
    }

    /// Ends the top continuation back where the frame began.
    fn pop_at_start(&mut self, control: Control) -> Flow {
        if self.shifted.is_some() {
            return self.pause();
        }
        self.pop(control)?;
        self.go_back()
    }

    /// Goes back to where the frame began. The machine follows only if it has to.
    fn go_back(&mut self) -> Flow {
        let summary = &mut self.top.summary;
        let content = std::mem::replace(&mut summary.content, Content::Empty);
        if let Some(round) = &mut summary.round {
            round.moved = false;
        }
        match content {
            // Nothing was consumed, so the machine is already there.
            Content::Empty | Content::Seed => Continue(()),
            // The class at the start is known, so the next alternative can be chosen before the node is
            // dropped.
            Content::One(kind)
                if summary.first_token.is_some() && summary.round.is_none() && self.context.keeps_spare() =>
            {
                (self.spare, self.class) = (Some(kind), summary.first_token);
                Continue(())
            }
            Content::One(_) | Content::Many => self.backtrack_machine(),
        }
    }

    /// Tries the body of a loop once more. Analysis has refused every body that can match nothing, so this
    /// ends.
    fn repeat(&mut self, body: OpId) -> Flow {
        self.with_class(|this, class| match this.predict(body, class) {
            Prediction::Fails => this.pop(Control::Matched),
            // The first round stays in its frame, where it may be part of a left recursion.
            _ if this.context.mode.memoises == Memoised::Loops && !this.top.summary.is_at_start() => {
                this.recall_rounds(body)
            }
            Prediction::MatchesEmpty | Prediction::MatchesGap | Prediction::Matches => {
                this.go(Control::Enter(body))
            }
            Prediction::Unknown if this.is_dead_end(1, class) => this.go(Control::Enter(body)),
            Prediction::Unknown => {
                this.open()?;
                this.enter_under(Continuation::Attempt, body)
            }
        })
    }

    /// Makes the node of a rule or a capture that has matched all that the frame holds.
    fn close(&mut self, symbol: Symbol) -> Flow {
        let FrameSummary { content, round, .. } = self.top.summary;
        // The frame below must know the kind of a grown node without being told.
        let ends_round = self.top.second() == Some(Continuation::Round);
        if let (Content::One(inner), false) = (content, ends_round) {
            let kind = self.kind(symbol, Under::Kind(inner));
            self.retag(kind);
            return self.pop(Control::Matched);
        }
        // An action stores one node, before all else that it does.
        self.flush()?;
        if !self.below.is_empty() || self.action.finish != Finish::Nothing {
            return self.pause();
        }
        let kind = self.kind(symbol, Under::Children);
        (self.action.finish, self.action.depth) = (Finish::Close, round.map_or(0, |round| round.depth));
        self.retag(kind);
        self.pop(Control::Matched)
    }

    /// Starts a round of growth in a new frame, so that a round that fails leaves the seed as it is.
    fn grow(&mut self, rule: RuleId) -> Flow {
        self.with_class(|this, _| {
            let facts = this.grammar.facts();
            let depth = this.top.summary.round.map_or(1, |round| round.depth.saturating_add(1));
            // A round counts as beginning where its seed does, so the rules in progress there are in progress
            // in it.
            let active = this.top.stack.iter().filter_map(|continuation| match *continuation {
                Continuation::Grow(other) | Continuation::Active(other)
                    if facts.cycle(other) == facts.cycle(rule) =>
                {
                    Some(Continuation::Active(other))
                }
                _ => None,
            });
            let active: SmallVec<[Continuation; 4]> = active.collect();
            this.push_frame(FrameSummary {
                round: Some(GrowthRound { rule, depth, moved: false }),
                ..FrameSummary::EMPTY
            })?;
            this.top.stack.extend(active.into_iter().chain([Continuation::Round, Continuation::Rule(rule)]));
            this.go(Control::Body(rule))
        })
    }

    /// A round that has consumed nothing counts as failed, or growing would never end.
    fn end_round(&mut self) -> Flow {
        if self.top.summary.round.is_some_and(|round| round.moved) {
            return self.pop(Control::Matched);
        }
        let stuck = self.state_with(Control::Failed);
        self.pop_with(Instruction::IfMoved { otherwise: stuck })
    }

    /// Ends the top frame, which has no continuation left.
    fn leave_frame(&mut self) -> Flow {
        let recorded = !matches!(self.top.summary.content, Content::Empty | Content::Seed);
        // The frame was opened in this action, so the machine never needs to push it.
        if let Some(frame) = self.below.pop() {
            self.top = frame;
            return self.wake(self.control, recorded);
        }
        // A failed frame is left empty, so the frame below has one action for all failures.
        if self.control == Control::Failed && recorded {
            self.go_back()?;
        }
        self.flush()?;
        Break(match self.control {
            Control::Failed => Action::only(Instruction::ReturnTo(Column::AFTER_FAILURE)),
            _ if recorded => self.action.ending_with(Instruction::Return),
            Control::Skipped => Action::only(Instruction::ReturnTo(Column::AFTER_SKIP)),
            _ => Action::only(Instruction::ReturnTo(Column::AFTER_EMPTY)),
        })
    }
}
