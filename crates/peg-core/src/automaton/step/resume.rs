//! Coming back up: what each item does with the outcome of the thing above it.

use std::ops::ControlFlow::{Break, Continue};

use super::super::action::{AFTER_EMPTY, AFTER_FAILURE, AFTER_SKIP};
use super::super::keys::Outlook;
use super::super::state::{Content, Control, Item, Round, Shape};
use super::super::{Action, Finish, Step};
use super::{Flow, Stepper};
use crate::grammar::{OpId, RuleId};
use crate::tree::kinds::{Symbol, Under};

impl Stepper<'_> {
    /// After a match or a skip.
    pub(super) fn resume(&mut self) -> Flow {
        let Some(&item) = self.top.items.last() else { return self.leave_frame() };
        let skipped = self.control == Control::Skipped;
        match item {
            Item::Rule(rule) => self.close(Symbol::Rule(rule)),
            Item::Capture(op) => self.close(Symbol::Capture(op)),
            Item::Sequence { op, next } => {
                self.top.items.pop();
                self.enter_part(op, next)
            }
            Item::Loop { body } if !skipped => self.repeat(body),
            Item::Grow(rule) if !skipped => self.grow(rule),
            Item::Choice { .. } | Item::Attempt | Item::Optional | Item::Loop { .. } | Item::Grow(_) => {
                self.pop(Control::Matched)
            }
            Item::Active(_) => self.pop(self.control),
            Item::Round => self.end_round(),
            Item::Look { negated } => self.rewind(if negated { Control::Failed } else { Control::Matched }),
            Item::Store(rule) => self.pop_with(Step::StoreMatch, self.memo_rule(rule)),
            Item::Quiet => self.pop_with(Step::Unhush, 0),
            Item::Hook => self.pop_with(Step::Hook, 0),
            Item::Watch => self.pop_with(Step::Leave, 1),
            Item::Scope => self.pop_with(Step::EndScope, 0),
        }
    }

    /// After a failure.
    pub(super) fn recover(&mut self) -> Flow {
        let Some(&item) = self.top.items.last() else { return self.leave_frame() };
        let at_start = self.top.shape.content == Content::Empty;
        match item {
            // The item stays until the frame is back at its start, where the key picks the next alternative.
            Item::Choice { .. } | Item::Quiet if !at_start => self.go_back(),
            Item::Choice { op, next } => self.with_key(|this, key| {
                this.top.items.pop();
                this.choose(op, next, key)
            }),
            Item::Attempt | Item::Round => self.rewind(Control::Skipped),
            Item::Look { negated } => self.rewind(if negated { Control::Matched } else { Control::Failed }),
            Item::Store(rule) => self.pop_with(Step::StoreFailure, self.memo_rule(rule)),
            Item::Quiet => self.pop_with(Step::Unhush, 0),
            Item::Scope => self.pop_with(Step::EndScope, 0),
            Item::Watch => self.pop_with(Step::Leave, 0),
            Item::Rule(rule) if !at_start => {
                self.note_failure(rule);
                self.pop(Control::Failed)
            }
            _ => self.pop(Control::Failed),
        }
    }

    /// Keeps the failure of a whole alternative in the frame's first key, if it may be asked for again.
    fn note_failure(&mut self, rule: RuleId) {
        let mode = self.setting.mode;
        // A failure in a lookahead or a token has not counted for the position of an error, and has passed no
        // commit point. The first key outlives those that began in this frame.
        if let Some(key) = self.top.shape.first_key
            && self.top.items.iter().rev().nth(1).is_some_and(|item| item.rewinds())
            && !self.top.items.contains(&Item::Quiet)
            && self.grammar.reach().shared[rule as usize]
            && !mode.hooks
        {
            self.top.shape.first_key = Some(self.keys.after_failure(rule, key));
        }
    }

    fn pop(&mut self, control: Control) -> Flow {
        self.top.items.pop();
        self.go(control)
    }

    /// Ends the top item with a step of the machine.
    fn pop_with(&mut self, step: Step, operand: u32) -> Flow {
        self.settle_alone()?;
        self.top.items.pop();
        self.emit(step, operand)
    }

    /// Ends the top item back where the frame began.
    fn rewind(&mut self, control: Control) -> Flow {
        if self.shifted {
            return self.pause();
        }
        self.pop(control)?;
        self.go_back()
    }

    fn go_back(&mut self) -> Flow {
        let shape = &mut self.top.shape;
        let content = std::mem::replace(&mut shape.content, Content::Empty);
        if let Some(round) = &mut shape.round {
            round.moved = false;
        }
        match content {
            Content::Empty | Content::Seed => Continue(()),
            Content::One(kind)
                if shape.first_key.is_some() && shape.round.is_none() && self.setting.keeps_spare() =>
            {
                (self.spare, self.key) = (Some(kind), shape.first_key);
                Continue(())
            }
            Content::One(_) | Content::Many => self.rewind_machine(),
        }
    }

    fn repeat(&mut self, body: OpId) -> Flow {
        self.with_key(|this, key| match this.outlook(body, key) {
            Outlook::Fails => this.pop(Control::Matched),
            Outlook::Passes | Outlook::Matches => this.go(Control::Enter(body)),
            Outlook::Unknown => {
                this.open()?;
                this.enter_under(Item::Attempt, body)
            }
        })
    }

    fn close(&mut self, symbol: Symbol) -> Flow {
        let Shape { content, round, .. } = self.top.shape;
        // The frame below must know the kind of a grown node without being told.
        let ends_round = self.top.items.iter().rev().nth(1) == Some(&Item::Round);
        if let (Content::One(inner), false) = (content, ends_round) {
            let kind = self.kind(symbol, Under::Kind(inner));
            self.retag(kind);
            return self.pop(Control::Matched);
        }
        // An action stores one node, before all else that it does.
        self.settle_alone()?;
        if !self.below.is_empty() || self.action.finish != Finish::Nothing {
            return self.pause();
        }
        let kind = self.kind(symbol, Under::Children);
        (self.action.finish, self.action.depth) = (Finish::Close, round.map_or(0, |round| round.depth));
        self.retag(kind);
        self.pop(Control::Matched)
    }

    fn grow(&mut self, rule: RuleId) -> Flow {
        self.with_key(|this, _| {
            let facts = this.grammar.facts();
            let depth = this.top.shape.round.map_or(1, |round| round.depth.saturating_add(1));
            let mates = this.top.items.iter().filter_map(|item| match *item {
                Item::Grow(other) | Item::Active(other) if facts.cycle(other) == facts.cycle(rule) => {
                    Some(Item::Active(other))
                }
                _ => None,
            });
            let mates: smallvec::SmallVec<[Item; 4]> = mates.collect();
            this.push_frame(Shape { round: Some(Round { rule, depth, moved: false }), ..Shape::EMPTY })?;
            this.top.items.extend(mates.into_iter().chain([Item::Round, Item::Rule(rule)]));
            this.go(Control::Body(rule))
        })
    }

    fn end_round(&mut self) -> Flow {
        if self.top.shape.round.is_some_and(|round| round.moved) {
            return self.pop(Control::Matched);
        }
        let stuck = self.state_with(Control::Failed);
        self.pop_with(Step::IfMoved, stuck)
    }

    fn leave_frame(&mut self) -> Flow {
        let recorded = !matches!(self.top.shape.content, Content::Empty | Content::Seed);
        if let Some(frame) = self.below.pop() {
            self.top = frame;
            self.wake(self.control, recorded);
            return Continue(());
        }
        if self.control == Control::Failed && recorded {
            self.go_back()?;
        }
        self.settle_alone()?;
        Break(match self.control {
            Control::Failed => Action::only(Step::ReturnTo, AFTER_FAILURE, 0),
            _ if recorded => Action { step: Step::Return, ..self.action },
            Control::Skipped => Action::only(Step::ReturnTo, AFTER_SKIP, 0),
            _ => Action::only(Step::ReturnTo, AFTER_EMPTY, 0),
        })
    }
}
