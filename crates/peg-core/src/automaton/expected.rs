//! Finds what could have come next where a parse stopped, for an error message.
//!
//! An action does not keep the alternatives that it ruled out. So the actions that the machine took at that place
//! are worked out again, and this time the interpreter notes all that it looks for.

use std::hash::Hash;

use hashbrown::HashSet;

use super::interpreter::Tried;
use super::lazy::{Automaton, Expectations, TableCell};
use super::mode::{Memoised, Mode};
use crate::definition::{CharClass, EffectKind};
use crate::error::{Expected, visible};
use crate::grammar::Grammar;
use crate::rules::{Op, OpId, RuleId, RuleOrigin};

/// What was looked for in the actions of `cells`, in a parse with or without `hooks`.
pub(crate) fn expected(automaton: &mut Automaton, cells: &[TableCell], hooks: bool) -> Expectations {
    for &cell in cells {
        if !automaton.expectations.contains_key(&(cell, hooks)) {
            let own = expected_in(automaton, cell, hooks);
            automaton.expectations.insert((cell, hooks), own);
        }
    }
    let all = || cells.iter().map(|&cell| &automaton.expectations[&(cell, hooks)]);
    Expectations {
        named: distinct(all().flat_map(|it| &it.named)),
        tokens: distinct(all().flat_map(|it| &it.tokens)),
    }
}

fn distinct<'a, T: Clone + Eq + Hash + 'a>(items: impl Iterator<Item = &'a T>) -> Vec<T> {
    let mut seen = HashSet::with_capacity(64);
    items.filter(|&item| seen.insert(item)).cloned().collect()
}

fn expected_in(automaton: &mut Automaton, cell: TableCell, hooks: bool) -> Expectations {
    // Without the memo, which would end the action before it has looked for anything.
    let (mut tried, mode) = (Vec::new(), Mode { memoises: Memoised::Nothing, locates: true, hooks });
    _ = automaton.work_out(cell, mode, Some(&mut tried));
    let grammar = automaton.grammar(cell.layer);
    let mut walk = ExpectedWalk {
        grammar,
        found: Expectations::default(),
        seen: HashSet::new(),
        is_behind_label: false,
    };
    for tried in tried {
        _ = match tried {
            Tried::Op(op) => walk.op(op, 0),
            Tried::Rule(rule) => walk.rule(rule, 0),
        };
    }
    Expectations { named: distinct(walk.found.named.iter()), ..walk.found }
}

const MAX_DEPTH: u32 = 200;

struct ExpectedWalk<'a> {
    grammar: &'a Grammar,
    found: Expectations,
    seen: HashSet<(RuleId, bool)>,
    is_behind_label: bool,
}

/// Each method notes what its part can start with, and says whether that part can be passed over.
impl ExpectedWalk<'_> {
    fn note(&mut self, expected: Expected) {
        self.found.named.extend((!self.is_behind_label).then_some(expected));
    }

    fn op(&mut self, op: OpId, depth: u32) -> bool {
        let ops = self.grammar.ops();
        match ops.get(op) {
            _ if depth > MAX_DEPTH => {}
            Op::Literal(text) if ops.text(text).is_empty() => {}
            Op::Literal(text) => self.note(Expected::Text(ops.text(text).into())),
            Op::Class(class) => self.note(Expected::Label(describe(ops.class(class)))),
            Op::Cut => {}
            Op::Effect { body: Some(body), .. } => _ = self.op(body, depth + 1),
            Op::Effect { effect, .. } => {
                self.note(Expected::Label(match ops.effect(effect) {
                    EffectKind::Open | EffectKind::Close | EffectKind::PushText(_) => return true,
                    EffectKind::Start => "the start of the text".into(),
                    EffectKind::Same(name) => format!("the same text as `{name}`"),
                    EffectKind::Test(name) => format!("`{name}` to hold"),
                    _ => "the text that was pushed".into(),
                }));
                return false;
            }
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
        if !self.seen.insert((rule, self.is_behind_label)) {
            return nullable;
        } else if def.traits.token
            && def.origin != RuleOrigin::Helper
            && self.grammar.fixed_text(rule).is_none()
        {
            self.found.tokens.push(rule);
        }
        match &def.traits.label {
            Some(label) => {
                if !label.is_empty() {
                    self.note(Expected::Label(label.to_string()));
                }
                let was_behind_label = std::mem::replace(&mut self.is_behind_label, true);
                if !def.traits.token {
                    self.op(def.body, depth);
                }
                self.is_behind_label = was_behind_label;
            }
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
