//! Going down: what it takes to start on an expression or a rule.

use std::ops::ControlFlow::{Break, Continue};

use super::super::keys::{Fit, Outlook, Terminal};
use super::super::state::{Content, Control, Item};
use super::super::{Action, Key, Recall, Step, Watched};
use super::{Flow, Stepper, Tried};
use crate::grammar::{Op, OpId, RuleId};
use crate::scan::Prediction;
use crate::tree::kinds::{KindId, LINK, Symbol, TEXT, Under};

impl Stepper<'_> {
    pub(super) fn enter(&mut self, op: OpId, key: Key) -> Flow {
        let ops = self.grammar.ops();
        let wants_seed = self.top.shape.wanted_seed().is_some();
        if let Some(round) = &mut self.top.shape.round {
            round.moved |= !wants_seed && !self.grammar.facts().nullable(op);
        }
        if let Some(terminal) = self.keys.text_terminal(op) {
            if wants_seed {
                return self.go(Control::Failed);
            }
            self.note(Tried::Op(op));
            return self.shift(terminal, TEXT, key);
        }
        match ops.get(op) {
            Op::Call(rule) => self.go(Control::Call(rule)),
            Op::Choice(_) => self.choose(op, 0, key),
            Op::Sequence(parts) if !ops.list(parts).is_empty() => self.enter_part(op, 0),
            Op::Capture { body, .. } => {
                self.open()?;
                self.enter_under(Item::Capture(op), body)
            }
            Op::Loop { body, at_least_once } if at_least_once || wants_seed => {
                self.enter_under(Item::Loop { body }, body)
            }
            Op::Loop { body, .. } => {
                self.top.items.push(Item::Loop { body });
                self.go(Control::Matched)
            }
            Op::Optional(body) if wants_seed => self.go(Control::Enter(body)),
            Op::Optional(body) => match self.outlook(body, key) {
                Outlook::Fails => self.go(Control::Matched),
                Outlook::Passes | Outlook::Matches => self.go(Control::Enter(body)),
                Outlook::Unknown => {
                    self.open()?;
                    self.top.items.push(Item::Optional);
                    self.enter_under(Item::Attempt, body)
                }
            },
            _ if wants_seed => self.go(Control::Failed),
            Op::Look { body, negated } => self.look(op, body, negated, key),
            Op::Commit if self.setting.commits => {
                self.control = Control::Matched;
                self.emit(Step::Commit, 0)
            }
            Op::Literal(_) | Op::Class(_) | Op::Sequence(_) | Op::Commit | Op::Custom(_) => {
                self.go(Control::Matched)
            }
        }
    }

    pub(super) fn outlook(&mut self, op: OpId, key: Key) -> Outlook {
        let innermost = self
            .top
            .items
            .iter()
            .rev()
            .find_map(|item| if let Item::Rule(rule) = *item { Some(rule) } else { None });
        let outlook = self.keys.op_outlook(
            self.grammar,
            op,
            key,
            innermost.filter(|_| self.top.shape.content == Content::Empty),
        );
        if matches!(outlook, Outlook::Fails | Outlook::Passes) {
            self.note(Tried::Op(op));
        }
        outlook
    }

    pub(super) fn enter_under(&mut self, item: Item, op: OpId) -> Flow {
        self.top.items.push(item);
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
        if index + 1 < count {
            self.top.items.push(Item::Sequence { op, next: index + 1 });
        }
        self.go(Control::Enter(part))
    }

    /// Enters the first alternative from `from` on that may match, and notes the next such one.
    pub(super) fn choose(&mut self, op: OpId, from: u32, key: Key) -> Flow {
        let Some((index, outlook)) = self.candidate(op, from, key) else { return self.go(Control::Failed) };
        let alternative = self.operands(op)[index as usize];
        if outlook == Outlook::Unknown
            && let Some((next, _)) = self.candidate(op, index + 1, key)
        {
            self.open()?;
            self.top.items.push(Item::Choice { op, next });
        }
        self.go(Control::Enter(alternative))
    }

    fn candidate(&mut self, op: OpId, from: u32, key: Key) -> Option<(u32, Outlook)> {
        (from..self.operands(op).len() as u32).find_map(|index| {
            let alternative = self.operands(op)[index as usize];
            let outlook = match self.top.shape.wanted_seed() {
                Some(seed)
                    if self.grammar.facts().opens_with_cycle(self.grammar.rules(), alternative, seed) =>
                {
                    self.growth_outlook(alternative, seed, key)
                }
                Some(_) => Outlook::Fails,
                None => self.outlook(alternative, key),
            };
            (outlook != Outlook::Fails).then_some((index, outlook))
        })
    }

    /// Whether `alternative` fails on what follows its seed. Finding that out by entering it would store a node
    /// for each capture around the seed, at the end of every match of the rule.
    fn growth_outlook(&mut self, alternative: OpId, seed: RuleId, key: Key) -> Outlook {
        let Some(next) = self.after_seed(alternative, seed) else { return Outlook::Unknown };
        if self.keys.op_outlook(self.grammar, next, key, None) != Outlook::Fails {
            return Outlook::Unknown;
        }
        // No label speaks for it, since it is not the first thing in its rule.
        if let Some(tried) = self.tried.as_mut().filter(|_| self.spare.is_none()) {
            tried.push(Tried::Op(next));
        }
        Outlook::Fails
    }

    /// What `op` matches right after `seed`, if it can only start with those two.
    fn after_seed(&self, mut op: OpId, seed: RuleId) -> Option<OpId> {
        let (ops, mut next, mut is_in_rule) = (self.grammar.ops(), None, false);
        loop {
            op = match ops.get(op) {
                Op::Call(rule) if rule == seed => return next,
                // One rule deep is enough for a rule that was added as an alternative. It may grow before it returns.
                Op::Call(rule) if !is_in_rule && !self.grammar.def(rule).traits.token => {
                    (next, is_in_rule) = (None, true);
                    self.grammar.def(rule).body
                }
                Op::Capture { body, .. } => body,
                Op::Sequence(parts) => {
                    let (&first, rest) = ops.list(parts).split_first()?;
                    next = rest.first().copied().or(next);
                    first
                }
                _ => return None,
            };
        }
    }

    fn look(&mut self, op: OpId, body: OpId, negated: bool, key: Key) -> Flow {
        match self.outlook(op, key) {
            Outlook::Fails => return self.go(Control::Failed),
            Outlook::Passes => return self.go(Control::Matched),
            Outlook::Matches | Outlook::Unknown => {}
        }
        let hushes = self.setting.hushes();
        if hushes {
            self.settle()?;
        }
        self.open()?;
        self.top.items.extend(hushes.then_some(Item::Quiet));
        self.enter_under(Item::Look { negated }, body)?;
        if hushes { self.emit(Step::Hush, 0) } else { Continue(()) }
    }

    /// Consumes `terminal` if the key says that it is here, and asks for a better key if it does not say.
    fn shift(&mut self, terminal: Terminal, kind: KindId, key: Key) -> Flow {
        let fit = self.keys.fit(terminal, key);
        if fit == Fit::Predicted(Prediction::Fails) {
            return self.go(Control::Failed);
        }
        self.settle()?;
        if fit != Fit::Predicted(Prediction::Lexeme) {
            return Break(Action::only(Step::Probe, self.keys.probe(terminal, key), self.origin.0));
        }
        let shape = &mut self.top.shape;
        if shape.content == Content::Empty {
            (shape.content, shape.first_key) = (Content::One(kind), Some(key));
        } else {
            shape.content = Content::Many;
        }
        (self.shifted, self.key, self.action.operand) = (true, None, kind);
        self.go(Control::Matched)
    }

    pub(super) fn call(&mut self, rule: RuleId, key: Key) -> Flow {
        let (facts, shape) = (self.grammar.facts(), self.top.shape);
        let cycle = facts.cycle(rule);
        if shape.wanted_seed() == Some(rule) {
            self.top.shape.content = Content::Seed;
            return self.go(Control::Matched);
        }
        let in_progress = |test: &dyn Fn(RuleId) -> bool| {
            let begun = |item: &Item| matches!(*item, Item::Grow(other) | Item::Active(other) if test(other));
            cycle.is_some() && shape.content == Content::Empty && self.top.items.iter().any(begun)
        };
        if in_progress(&|other| other == rule) {
            return self.go(Control::Failed);
        }
        if let Some(seed) = shape.wanted_seed() {
            return self.go(if cycle == facts.cycle(seed) { Control::Begin(rule) } else { Control::Failed });
        }
        let depends_on_caller = in_progress(&|other| facts.cycle(other) == cycle);
        if self.control == Control::Call(rule) && self.keys.is_watched(rule) {
            return self.watch(rule);
        }
        let (fails, traits) = (
            self.keys.rule_outlook(self.grammar, rule, key) == Outlook::Fails,
            &self.grammar.def(rule).traits,
        );
        if fails || traits.token || traits.label.is_some() {
            self.note(Tried::Rule(rule));
        }
        if fails {
            return self.go(Control::Failed);
        }
        if !cycle.is_some_and(|cycle| cycle.indirect) && self.take_spare(rule) {
            return self.go(Control::Matched);
        }
        if let Some(token) = self.keys.token_terminal(rule)
            && self.keys.fit(token, key) != Fit::Bails
        {
            let kind = self.kind(Symbol::Rule(rule), Under::Interior);
            return self.shift(token, kind, key);
        }
        if !depends_on_caller && self.memoises(rule) {
            self.recall(rule)
        } else {
            self.go(Control::Begin(rule))
        }
    }

    fn watch(&mut self, rule: RuleId) -> Flow {
        self.settle()?;
        self.open()?;
        let error = self.kind(Symbol::Error, Under::Kind(TEXT));
        self.top.shape.content = Content::One(error);
        let skipped = self.state_with(Control::Matched);
        self.top.shape.content = Content::Empty;
        self.names.watched.push(Watched { rule, error, skipped });
        self.top.items.push(Item::Watch);
        self.control = Control::Watched(rule);
        self.emit(Step::Enter, self.names.watched.len() as u32 - 1)
    }

    /// Takes the match of `rule` from the spare node, if that holds one.
    fn take_spare(&mut self, rule: RuleId) -> bool {
        // What matched inside a token has not counted for the position of an error.
        let (kinds, symbol) = (&self.names.kinds, Symbol::Rule(rule));
        let is_wall = |id: KindId| self.setting.mode.locates && kinds.is_token(id) == Some(true);
        let is_it = |spare| {
            let found = kinds.chain(spare).find(|&(id, kind)| kind.symbol == symbol || is_wall(id));
            found.filter(|(_, kind)| kind.symbol == symbol)
        };
        let Some((kind, _)) = self.spare.and_then(is_it) else { return false };
        self.spare = None;
        self.key = Some(self.origin.1).filter(|&key| key >= super::FIRST_KEY);
        self.retag(kind);
        true
    }

    fn memoises(&self, rule: RuleId) -> bool {
        let (mode, rule) = (self.setting.mode, rule as usize);
        mode.memoises
            && (self.setting.exhaustive || self.grammar.reach().nests[rule])
            && !(mode.hooks && self.grammar.reach().leaks[rule])
    }

    pub(super) fn memo_rule(&self, rule: RuleId) -> u32 {
        self.setting.memo_base + 2 * rule
    }

    fn recall(&mut self, rule: RuleId) -> Flow {
        // The spare node may hold a rule further down, but the memo is there to avoid going down.
        self.settle()?;
        self.open()?;
        let failed = self.state_with(Control::Failed);
        self.top.shape.content = Content::One(LINK);
        let matched = self.state_with(Control::Matched);
        self.top.shape.content = Content::Empty;
        self.names.recalls.push(Recall { rule: self.memo_rule(rule), matched, failed });
        self.top.items.push(Item::Store(rule));
        self.control = Control::Begin(rule);
        self.emit(Step::Recall, self.names.recalls.len() as u32 - 1)
    }

    pub(super) fn begin(&mut self, rule: RuleId) -> Flow {
        let (traits, mode) = (&self.grammar.def(rule).traits, self.setting.mode);
        let hushes = self.setting.hushes() && traits.token;
        if hushes {
            self.settle()?;
        }
        self.open()?;
        let around = [
            (mode.hooks && traits.hook).then_some(Item::Hook),
            (mode.hooks && traits.scope).then_some(Item::Scope),
            hushes.then_some(Item::Quiet),
            self.grammar.facts().cycle(rule).map(|_| Item::Grow(rule)),
            Some(Item::Rule(rule)),
        ];
        self.top.items.extend(around.into_iter().flatten());
        self.control = Control::Body(rule);
        if hushes { self.emit(Step::Hush, 0) } else { Continue(()) }
    }
}
