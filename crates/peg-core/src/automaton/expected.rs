//! Finds what could have come next where a parse stopped, for an error message.
//!
//! An action does not keep the alternatives that it ruled out. So the actions that the machine took at that place
//! are worked out again, and this time the interpreter notes all that it looks for.

use hashbrown::HashSet;

use super::interpreter::Tried;
use super::lazy::{Automaton, TableCell};
use super::mode::{Memoised, Mode};
use crate::definition::CharClass;
use crate::error::{Expected, visible};
use crate::grammar::Grammar;
use crate::rules::{Op, OpId, RuleId, RuleOrigin};

/// What was looked for in the actions of `cells`, in a parse with or without `hooks`.
pub(crate) fn expected(automaton: &mut Automaton, cells: &[TableCell], hooks: bool) -> Vec<Expected> {
    let mut found = Vec::new();
    for &cell in cells {
        if !automaton.expectations.contains_key(&(cell, hooks)) {
            let own = expected_in(automaton, cell, hooks);
            automaton.expectations.insert((cell, hooks), own);
        }
        found.extend_from_slice(&automaton.expectations[&(cell, hooks)]);
    }
    without_repeats(found)
}

fn without_repeats(mut all: Vec<Expected>) -> Vec<Expected> {
    let mut seen = HashSet::with_capacity(all.len());
    let mut is_new = Vec::from_iter(all.iter().map(|expected| seen.insert(expected))).into_iter();
    drop(seen);
    all.retain(|_| is_new.next() == Some(true));
    all
}

fn expected_in(automaton: &mut Automaton, cell: TableCell, hooks: bool) -> Vec<Expected> {
    // Without the memo, which would end the action before it has looked for anything.
    let (mut tried, mode) = (Vec::new(), Mode { memoises: Memoised::Nothing, locates: true, hooks });
    _ = automaton.work_out(cell, mode, Some(&mut tried));
    let (grammar, mut found) = (automaton.grammar(cell.layer), Vec::new());
    let mut walk = ExpectedWalk { grammar, found: &mut found, seen: HashSet::new() };
    for tried in tried {
        _ = match tried {
            Tried::Op(op) => walk.op(op, 0),
            Tried::Rule(rule) => walk.rule(rule, 0),
        };
    }
    without_repeats(found)
}

const MAX_DEPTH: u32 = 200;

struct ExpectedWalk<'a> {
    grammar: &'a Grammar,
    found: &'a mut Vec<Expected>,
    seen: HashSet<RuleId>,
}

/// Each method notes what its part can start with, and says whether that part can be passed over.
impl ExpectedWalk<'_> {
    fn note(&mut self, expected: Expected) {
        self.found.push(expected);
    }

    fn op(&mut self, op: OpId, depth: u32) -> bool {
        let ops = self.grammar.ops();
        match ops.get(op) {
            _ if depth > MAX_DEPTH => {}
            Op::Literal(text) if ops.text(text).is_empty() => {}
            Op::Literal(text) => self.note(Expected::Text(ops.text(text).into())),
            Op::Class(class) => self.note(Expected::Label(describe(ops.class(class)))),
            Op::Cut => {}
            Op::Custom(custom) => self.note(Expected::Label(ops.custom(custom).label().into())),
            Op::Call(rule) => _ = self.rule(rule, depth + 1),
            Op::Sequence(parts) => return ops.list(parts).iter().all(|&part| self.op(part, depth + 1)),
            Op::Choice(alternatives) => {
                ops.list(alternatives).iter().for_each(|&op| _ = self.op(op, depth + 1))
            }
            Op::Optional(body) | Op::Loop { body, .. } | Op::Capture { body, .. } => {
                _ = self.op(body, depth + 1)
            }
            Op::Look { body, negated: true } => {
                if matches!(ops.get(body), Op::Class(class) if *ops.class(class) == CharClass::all()) {
                    self.note(Expected::End);
                }
            }
            Op::Look { body, .. } => return self.op(body, depth + 1),
        }
        self.grammar.facts().nullable(op)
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
            None if def.origin == RuleOrigin::Helper => _ = self.op(def.body, depth),
            None => self.note(match self.grammar.fixed_text(rule) {
                Some(text) => Expected::Text(text.into()),
                None => Expected::Label(def.name.to_string()),
            }),
        }
        nullable
    }
}

fn describe(class: &CharClass) -> String {
    let written = |class: &CharClass| {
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
