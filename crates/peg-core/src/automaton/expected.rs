//! Reads from a state what could have come next, for an error message.

use hashbrown::HashSet;

use super::state::{Control, Item};
use super::{Automaton, StateId};
use crate::Grammar;
use crate::error::{Expected, visible};
use crate::grammar::{Op, OpId, RuleId};

/// What the given states, each under the grammar of its layer, could have consumed next.
pub(crate) fn expected(automaton: &Automaton, states: &[(u32, StateId)]) -> Vec<Expected> {
    let mut found = Vec::new();
    for &(layer, state) in states {
        let state = &automaton.names.states[state as usize];
        let grammar = &automaton.layers[layer as usize].keys.grammar;
        let mut walk = Walk { grammar, found: &mut found, seen: HashSet::new() };
        let mut open = match state.control {
            Control::Enter(op) => walk.op(op, 0),
            Control::Call(rule) => walk.rule(rule, 0),
            Control::Matched | Control::Waiting => true,
            _ => false,
        };
        for item in state.items.iter().rev() {
            match (*item, open) {
                (_, false) => break,
                (Item::Sequence { op, next }, _) => open = walk.parts(op, next as usize, 0),
                (Item::Loop { body }, _) => _ = walk.op(body, 0),
                (Item::Grow(rule), _) => walk.growth(grammar.def(rule).body, rule),
                _ => {}
            }
        }
    }
    found
}

const MAX_DEPTH: u32 = 200;

struct Walk<'a> {
    grammar: &'a Grammar,
    found: &'a mut Vec<Expected>,
    seen: HashSet<RuleId>,
}

/// Each method notes what its part can start with, and says whether that part can be passed over.
impl Walk<'_> {
    fn note(&mut self, expected: Expected) {
        if !self.found.contains(&expected) {
            self.found.push(expected);
        }
    }

    fn op(&mut self, op: OpId, depth: u32) -> bool {
        let ops = self.grammar.ops();
        match ops.get(op) {
            _ if depth > MAX_DEPTH => {}
            Op::Literal(text) if ops.text(text).is_empty() => {}
            Op::Literal(text) => self.note(Expected::Text(ops.text(text).into())),
            Op::Class(class) => self.note(Expected::Label(describe(ops.class(class)))),
            Op::Call(rule) => _ = self.rule(rule, depth + 1),
            Op::Sequence(_) => return self.parts(op, 0, depth + 1),
            Op::Choice(alternatives) => {
                ops.list(alternatives).iter().for_each(|&op| _ = self.op(op, depth + 1))
            }
            Op::Optional(body) | Op::Loop { body, .. } | Op::Capture { body, .. } => {
                _ = self.op(body, depth + 1)
            }
            Op::Look { body, negated: true } => {
                if matches!(ops.get(body), Op::Class(class) if *ops.class(class) == crate::CharClass::all()) {
                    self.note(Expected::End);
                }
            }
            Op::Look { body, .. } => return self.op(body, depth + 1),
        }
        self.grammar.facts().nullable(op)
    }

    fn parts(&mut self, op: OpId, from: usize, depth: u32) -> bool {
        let ops = self.grammar.ops();
        let Op::Sequence(parts) = ops.get(op) else { return false };
        ops.list(parts)[from..].iter().all(|&part| self.op(part, depth))
    }

    fn rule(&mut self, rule: RuleId, depth: u32) -> bool {
        let def = self.grammar.def(rule);
        let nullable = self.grammar.facts().nullable(def.body);
        match &def.traits.label {
            _ if !self.seen.insert(rule) => {}
            Some(label) if label.is_empty() => {}
            Some(label) => self.note(Expected::Label(label.to_string())),
            None if !def.traits.token => _ = self.op(def.body, depth),
            // A token that can match nothing is spacing, which is never what is missing.
            None if nullable => {}
            None => self.note(match self.grammar.fixed_text(rule) {
                Some(text) => Expected::Text(text.into()),
                None => Expected::Label(def.name.to_string()),
            }),
        }
        nullable
    }

    /// Notes what can follow `rule` in those of its own alternatives that start with it.
    fn growth(&mut self, op: OpId, rule: RuleId) {
        let ops = self.grammar.ops();
        match ops.get(op) {
            Op::Choice(alternatives) => ops.list(alternatives).iter().for_each(|&op| self.growth(op, rule)),
            Op::Sequence(parts) => {
                if matches!(ops.list(parts).first().map(|&first| ops.get(first)), Some(Op::Call(first)) if first == rule)
                {
                    self.parts(op, 1, 0);
                }
            }
            _ => {}
        }
    }
}

fn describe(class: &crate::CharClass) -> String {
    let written = |class: &crate::CharClass| {
        let range = |range: std::ops::RangeInclusive<char>| match range.into_inner() {
            (low, high) if low == high => low.to_string(),
            (low, high) => format!("{low}-{high}"),
        };
        let more = if class.ranges().nth(8).is_some() { "…" } else { "" };
        visible(&class.ranges().take(8).map(range).collect::<String>()) + more
    };
    match class.clone().negate() {
        others if others.ranges().next().is_none() => "any character".into(),
        others if class.contains(char::MAX) => format!("a character other than [{}]", written(&others)),
        _ => format!("one of [{}]", written(class)),
    }
}
