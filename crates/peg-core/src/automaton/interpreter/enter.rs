//! Going down: what it takes to start on an expression or a rule.
//!
//! A round of growth first *wants its seed*: until it calls its own rule, and takes the match so far for that
//! call, nothing else can match in it.

use std::ops::ControlFlow::{Break, Continue};

use super::stepper::{Flow, Stepper, Tried};
use crate::automaton::action::Action;
use crate::automaton::classes::{Terminal, TerminalFit};
use crate::automaton::instruction::{Column, Instruction};
use crate::automaton::interner::WatchedCall;
use crate::automaton::mode::Memoised;
use crate::automaton::predictions::Prediction;
use crate::automaton::state::{Content, Continuation, Control};
use crate::rules::{Op, OpId, RuleId};
use crate::scan::TokenClass;
use crate::tree::kinds::{KindId, Symbol, TEXT, Under};

impl Stepper<'_> {
    pub(super) fn enter(&mut self, op: OpId, class: TokenClass) -> Flow {
        let ops = self.grammar.ops();
        let wants_seed = self.top.summary.wanted_seed().is_some();
        if let Some(round) = &mut self.top.summary.round {
            // If `op` fails and the round goes on, the frame goes back to its start, which clears this.
            round.moved |= !wants_seed && !self.grammar.facts().nullable(op);
        }
        if let Some(terminal) = self.predictions.classes.text_terminal(op) {
            if wants_seed {
                return self.go(Control::Failed);
            }
            self.note(Tried::Op(op));
            return self.shift(terminal, TEXT, class);
        }
        match ops.get(op) {
            Op::Call(rule) if self.closes_cycle(op) => self.go(Control::Recurse(rule)),
            Op::Call(rule) => self.go(Control::Call(rule)),
            Op::Choice(_) => match self.predictions.guard_of(op).filter(|_| !wants_seed) {
                Some(guard) if self.predictions.classes.fit(guard, class) == TerminalFit::Unknown => {
                    self.catch_up()?;
                    self.note(Tried::Op(op));
                    self.control = Control::Guarded(op);
                    self.emit(Instruction::Guard(op))
                }
                Some(_) if self.predict(op, class) == Prediction::Fails => self.go(Control::Failed),
                _ => self.choose(op, 0, class),
            },
            Op::Sequence(parts) if !ops.list(parts).is_empty() => self.enter_part(op, 0),
            Op::Capture { body, .. } => {
                self.open()?;
                self.enter_under(Continuation::Capture(op), body)
            }
            // A part that must take the seed is not optional.
            Op::Loop { body, at_least_once } if at_least_once || wants_seed => {
                self.enter_under(Continuation::Loop { body }, body)
            }
            // Going on as if the body had just matched leaves all the repeating to one place, `repeat`.
            Op::Loop { body, .. } => {
                self.top.stack.push(Continuation::Loop { body });
                self.go(Control::Matched)
            }
            Op::Optional(body) if wants_seed => self.go(Control::Enter(body)),
            Op::Optional(body) => match self.predict(body, class) {
                Prediction::Fails => self.go(Control::Matched),
                // The body cannot fail, so it needs no choice point.
                Prediction::MatchesEmpty | Prediction::MatchesGap | Prediction::Matches => {
                    self.go(Control::Enter(body))
                }
                Prediction::Unknown if self.is_dead_end(0, class) => self.go(Control::Enter(body)),
                Prediction::Unknown => {
                    self.open()?;
                    self.top.stack.push(Continuation::Optional);
                    self.enter_under(Continuation::Attempt, body)
                }
            },
            _ if wants_seed => self.go(Control::Failed),
            Op::Look { body, negated } => self.look(op, body, negated, class),
            Op::Effect { effect, body: Some(body) } => {
                self.open()?;
                self.enter_under(Continuation::Effect(effect), body)
            }
            Op::Effect { effect, body: None } => {
                self.catch_up()?;
                self.note(Tried::Op(op));
                self.control = Control::Waiting;
                self.emit(Instruction::Effect(effect))
            }
            Op::Cut if self.context.has_cuts => {
                self.control = Control::Matched;
                self.emit(Instruction::Cut)
            }
            Op::Literal(_) | Op::Class(_) | Op::Sequence(_) | Op::Cut | Op::Custom(_) => {
                self.go(Control::Matched)
            }
        }
    }

    /// What `op` does here. If it is passed over, it is noted for an error message.
    pub(super) fn predict(&mut self, op: OpId, class: TokenClass) -> Prediction {
        let innermost = self.top.stack.iter().rev().find_map(|continuation| {
            if let Continuation::Rule(rule) = *continuation { Some(rule) } else { None }
        });
        let prediction = self.predictions.of_op(
            self.grammar,
            op,
            class,
            innermost.filter(|_| self.top.summary.is_at_start()),
        );
        if matches!(prediction, Prediction::Fails | Prediction::MatchesEmpty) {
            self.note(Tried::Op(op));
        }
        prediction
    }

    pub(super) fn enter_under(&mut self, continuation: Continuation, op: OpId) -> Flow {
        self.top.stack.push(continuation);
        self.go(Control::Enter(op))
    }

    fn operands(&self, op: OpId) -> &[OpId] {
        match self.grammar.ops().get(op) {
            Op::Sequence(items) | Op::Choice(items) => self.grammar.ops().list(items),
            _ => &[],
        }
    }

    pub(super) fn enter_part(&mut self, op: OpId, index: u32) -> Flow {
        let (part, count) = (self.operands(op)[index as usize], self.operands(op).len() as u32);
        // Nothing is left to do after the last part, so it needs no continuation.
        if index + 1 < count {
            self.top.stack.push(Continuation::Sequence { op, next: index + 1 });
        }
        self.go(Control::Enter(part))
    }

    /// Enters the first alternative from `from` on that may match, with a choice point for the next such one.
    pub(super) fn choose(&mut self, op: OpId, from: u32, class: TokenClass) -> Flow {
        let Some((index, prediction)) = self.candidate(op, from, class) else {
            return self.go(Control::Failed);
        };
        let alternative = self.operands(op)[index as usize];
        // An alternative that surely matches needs no choice point, and nor does the last that may match.
        if prediction == Prediction::Unknown
            && let Some((next, _)) = self.candidate(op, index + 1, class)
        {
            self.open()?;
            self.top.stack.push(Continuation::Choice { op, next });
        }
        self.go(Control::Enter(alternative))
    }

    /// The first alternative from `from` on that is not sure to fail.
    fn candidate(&mut self, op: OpId, from: u32, class: TokenClass) -> Option<(u32, Prediction)> {
        (from..self.operands(op).len() as u32).find_map(|index| {
            let alternative = self.operands(op)[index as usize];
            let prediction = match self.top.summary.wanted_seed() {
                Some(seed) => self.predict_growth(alternative, seed, class),
                None => self.predict(alternative, class),
            };
            (prediction != Prediction::Fails).then_some((index, prediction))
        })
    }

    /// Whether `alternative` cannot take the seed, or fails on what follows it.
    /// Finding that out by entering it would store a node
    /// for each capture around the seed, at the end of every match of the rule.
    fn predict_growth(&mut self, alternative: OpId, seed: RuleId, class: TokenClass) -> Prediction {
        let rules = self.grammar.rules();
        if let Some(members) = rules.members(alternative) {
            // An error message needs to see each member.
            let key = (alternative, seed, class);
            if let Some(&known) =
                self.predictions.of_growing_groups.get(&key).filter(|_| self.tried.is_none())
            {
                return known;
            }
            let fails =
                members.iter().all(|&member| self.predict_growth(member, seed, class) == Prediction::Fails);
            return *self.predictions.of_growing_groups.entry(key).or_insert(if fails {
                Prediction::Fails
            } else {
                Prediction::Unknown
            });
        } else if !self.grammar.facts().opens_with_cycle(rules, alternative, seed) {
            return Prediction::Fails;
        }
        let Some(next) = rules.after_seed(alternative, seed) else { return Prediction::Unknown };
        if self.predictions.of_op(self.grammar, next, class, None) != Prediction::Fails {
            return Prediction::Unknown;
        }
        // No label speaks for it, since it is not the first thing in its rule.
        if let Some(tried) = self.tried.as_mut().filter(|_| self.spare.is_none()) {
            tried.push(Tried::Op(next));
        }
        Prediction::Fails
    }

    fn look(&mut self, op: OpId, body: OpId, negated: bool, class: TokenClass) -> Flow {
        // A lookahead leaves no node, so one whose result is known need not run.
        match self.predict(op, class) {
            Prediction::Fails => return self.go(Control::Failed),
            Prediction::MatchesEmpty => return self.go(Control::Matched),
            Prediction::MatchesGap | Prediction::Matches | Prediction::Unknown => {}
        }
        let suppresses = self.context.suppresses();
        if suppresses {
            self.catch_up()?;
        }
        self.open()?;
        self.top.stack.extend(suppresses.then_some(Continuation::Unsuppress));
        self.enter_under(Continuation::Look { negated }, body)?;
        if suppresses { self.emit(Instruction::Suppress) } else { Continue(()) }
    }

    /// Consumes `terminal` if the token class says that it is here, and asks for a probe if the class does not say.
    fn shift(&mut self, terminal: Terminal, kind: KindId, class: TokenClass) -> Flow {
        match self.predictions.classes.fit(terminal, class) {
            TerminalFit::Fails => return self.go(Control::Failed),
            TerminalFit::Empty => return self.mark(kind),
            TerminalFit::Lexeme => self.catch_up()?,
            _ => return self.probe(terminal, class),
        }
        let summary = &mut self.top.summary;
        if summary.content == Content::Empty {
            // The class multiplies the states, and saves nothing where the memo answers most calls anyway. Under a hook,
            // it may be one of another grammar by the time that it is needed.
            let mode = self.context.mode;
            let is_worth_keeping = !self.context.exhaustive && mode.memoises < Memoised::Many && !mode.hooks;
            (summary.content, summary.first_token) = (Content::One(kind), is_worth_keeping.then_some(class));
        } else {
            summary.content = Content::Many;
        }
        (self.shifted, self.class) = (Some(kind), None);
        self.go(Control::Matched)
    }

    /// Records a terminal that matches nothing, unless it leaves no node.
    fn mark(&mut self, kind: KindId) -> Flow {
        if kind == TEXT {
            return self.go(Control::Matched);
        }
        self.catch_up()?;
        let summary = &mut self.top.summary;
        summary.content = if summary.is_at_start() { Content::One(kind) } else { Content::Many };
        self.control = Control::Matched;
        self.emit(Instruction::Mark(kind))
    }

    /// Drops all that was worked out so far. The same state starts over with the refined class.
    fn probe(&mut self, terminal: Terminal, class: TokenClass) -> Flow {
        self.catch_up()?;
        debug_assert_eq!(
            self.column,
            Column::of(class),
            "a probe refines the class at the machine's position"
        );
        Break(Action::only(Instruction::Probe(self.predictions.classes.probe_for(terminal, class))))
    }

    pub(super) fn call(&mut self, rule: RuleId, class: TokenClass) -> Flow {
        let (facts, summary) = (self.grammar.facts(), self.top.summary);
        let cycle = facts.cycle(rule);
        if summary.wanted_seed() == Some(rule) {
            self.top.summary.content = Content::Seed;
            return self.go(Control::Matched);
        }
        let in_progress = |test: &dyn Fn(RuleId) -> bool| {
            let begun = |continuation: &Continuation| match *continuation {
                Continuation::Grow(other) | Continuation::Active(other) => test(other),
                _ => false,
            };
            cycle.is_some() && summary.content == Content::Empty && self.top.stack.iter().any(begun)
        };
        // A left-recursive call fails while its rule looks for a seed.
        if in_progress(&|other| other == rule) {
            return self.go(Control::Failed);
        }
        // Only a rule of the same cycle can lead to the call that takes the seed.
        if let Some(seed) = summary.wanted_seed() {
            return self.go(if cycle == facts.cycle(seed) { Control::Begin(rule) } else { Control::Failed });
        }
        // The result of such a call holds only while those rules are in progress, so it must not meet the
        // memo.
        let depends_on_caller = in_progress(&|other| facts.cycle(other) == cycle);
        if self.control != Control::Watched(rule) && self.predictions.is_watched(rule) {
            return self.watch(rule);
        }
        let (fails, traits) = (
            self.predictions.of_rule(self.grammar, rule, class) == Prediction::Fails,
            &self.grammar.def(rule).traits,
        );
        if fails || traits.token || traits.label.is_some() {
            self.note(Tried::Rule(rule));
        }
        if fails {
            return self.go(Control::Failed);
        }
        // What a rule of an indirect cycle matched for one caller need not hold for another.
        if !cycle.is_some_and(|cycle| cycle.indirect) && self.take_spare(rule) {
            return self.go(Control::Matched);
        }
        if let Some(token) = self.predictions.classes.token_terminal(rule)
            && self.predictions.classes.fit(token, class) != TerminalFit::Bails
        {
            let kind = self.kind(Symbol::Rule(rule), Under::Interior);
            return self.shift(token, kind, class);
        }
        if !depends_on_caller && self.memoises(rule) {
            self.recall(rule)
        } else {
            self.go(Control::Begin(rule))
        }
    }

    /// Reports a call of `rule`, and prepares the states for an error node or a failure in its place.
    fn watch(&mut self, rule: RuleId) -> Flow {
        self.catch_up()?;
        self.open()?;
        let error = self.kind(Symbol::Error, Under::Kind(TEXT));
        self.top.summary.content = Content::One(error);
        let skipped = self.state_with(Control::Matched);
        self.top.summary.content = Content::Empty;
        let failed = self.state_with(Control::Failed);
        let call = self.interner.watched_id(WatchedCall { rule, error, skipped, failed });
        self.top.stack.push(Continuation::Watch(call));
        self.control = Control::Watched(rule);
        self.emit(Instruction::Enter(call))
    }

    /// Takes the match of `rule` from the spare node, if that holds one.
    ///
    /// In `name "=" value | name`, the second alternative finds `name` still recorded. That is sound because all
    /// the nodes of a chain begin where the frame does, and a rule matches the same each time at one position.
    fn take_spare(&mut self, rule: RuleId) -> bool {
        let (kinds, symbol) = (&self.interner.kinds, Symbol::Rule(rule));
        // What matched inside a token has not counted for the position of an error, so it is matched again.
        let hides_inside = |id: KindId| self.context.mode.locates && kinds.is_token(id) == Some(true);
        let is_it = |spare| {
            let found = kinds.chain(spare).find(|&(id, kind)| kind.symbol == symbol || hides_inside(id));
            found.filter(|(_, kind)| kind.symbol == symbol)
        };
        let Some((kind, _)) = self.spare.and_then(is_it) else { return false };
        self.spare = None;
        // The interpreter is level with the machine again, so the column describes what comes next.
        self.class = self.column.token_class();
        self.retag(kind);
        true
    }

    /// Starts to match `rule` for real, in a frame that begins here.
    pub(super) fn begin(&mut self, rule: RuleId) -> Flow {
        let (traits, mode) = (&self.grammar.def(rule).traits, self.context.mode);
        let suppresses = self.context.suppresses() && traits.token;
        if suppresses {
            self.catch_up()?;
        }
        self.open()?;
        // Outermost first: the hook sees the match when it is fully grown, and after its scope has ended.
        let around = [
            (mode.hooks && traits.hook).then_some(Continuation::Hook),
            (mode.hooks && traits.scope).then_some(Continuation::Scope),
            suppresses.then_some(Continuation::Unsuppress),
            self.grammar.facts().cycle(rule).map(|_| Continuation::Grow(rule)),
            Some(Continuation::Rule(rule)),
        ];
        self.top.stack.extend(around.into_iter().flatten());
        self.control = Control::Body(rule);
        if suppresses { self.emit(Instruction::Suppress) } else { Continue(()) }
    }
}
