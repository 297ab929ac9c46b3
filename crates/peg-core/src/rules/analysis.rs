//! What holds for a grammar on every input, and the checks that make every parse end.
//!
//! Each fact errs on one side only: an op that can match nothing is always `nullable`, and a rule that can
//! call itself without consuming is always in a cycle.

use super::cycles::components;
use super::ops::{Op, OpId, Ops, RuleId};
use super::table::{RuleDef, Rules};
use crate::definition::GrammarErrorKind;

/// A table of rules together with its facts: all that is needed to match a text.
pub(crate) struct AnalysedRules {
    rules: Rules,
    facts: Facts,
}

impl AnalysedRules {
    /// Analyses `rules`, which extend `base`. If there is any error, a parse with them might never end.
    pub(crate) fn of(rules: Rules, base: Option<&Self>) -> (Self, Vec<AnalysisError>) {
        let (facts, errors) = Facts::of(&rules, base.map(Self::facts));
        (Self { rules, facts }, errors)
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.rules
    }

    pub(crate) fn ops(&self) -> &Ops {
        &self.rules.ops
    }

    pub(crate) fn def(&self, rule: RuleId) -> &RuleDef {
        self.rules.def(rule)
    }

    pub(crate) fn facts(&self) -> &Facts {
        &self.facts
    }
}

/// The facts that both matchers need.
pub(crate) struct Facts {
    nullable: Vec<bool>,
    cycles: Vec<Option<Cycle>>,
}

/// A set of rules that reach each other in first position: left recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cycle {
    id: u32,
    /// It has several rules, so what one of them matches depends on which others are in progress.
    pub(crate) indirect: bool,
}

pub(crate) struct AnalysisError {
    pub(crate) kind: GrammarErrorKind,
    pub(crate) message: String,
    pub(crate) culprit: Culprit,
}

pub(crate) enum Culprit {
    Op(OpId),
    Rule(RuleId),
}

impl Facts {
    /// `base` holds the facts of the grammar that `rules` extends. An alternative more never stops a rule
    /// from matching nothing, so they are a sound place to start from.
    pub(crate) fn of(rules: &Rules, base: Option<&Facts>) -> (Self, Vec<AnalysisError>) {
        let mut facts =
            Self { nullable: base.map(|base| base.nullable.clone()).unwrap_or_default(), cycles: vec![] };
        facts.find_nullable(rules);
        let mut errors = facts.check_progress(rules);
        errors.extend(facts.find_cycles(rules));
        (facts, errors)
    }

    pub(crate) fn nullable(&self, op: OpId) -> bool {
        self.nullable[op.index()]
    }

    pub(crate) fn cycle(&self, rule: RuleId) -> Option<Cycle> {
        self.cycles[rule.index()]
    }

    /// Whether `op` can start by calling a rule of the cycle of `seed`.
    pub(crate) fn opens_with_cycle(&self, rules: &Rules, op: OpId, seed: RuleId) -> bool {
        let mut opens = false;
        self.left_calls(rules, op, false, &mut |_, callee, _| {
            opens |= self.cycle(callee) == self.cycle(seed)
        });
        opens
    }

    fn find_nullable(&mut self, rules: &Rules) {
        let ops = &rules.ops;
        self.nullable.resize(ops.all().len(), false);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, op) in ops.all().iter().enumerate() {
                let nullable = match *op {
                    Op::Literal(text) => ops.text(text).is_empty(),
                    Op::Class(_) | Op::Custom(_) => false,
                    Op::Cut => true,
                    Op::Call(rule) => self.nullable(rules.def(rule).body),
                    Op::Sequence(items) => ops.list(items).iter().all(|&item| self.nullable(item)),
                    Op::Choice(items) => ops.list(items).iter().any(|&item| self.nullable(item)),
                    Op::Optional(_) | Op::Look { .. } | Op::Loop { at_least_once: false, .. } => true,
                    Op::Loop { body, .. } | Op::Capture { body, .. } => self.nullable(body),
                };
                if nullable && !self.nullable[id] {
                    self.nullable[id] = true;
                    changed = true;
                }
            }
        }
    }

    fn check_progress(&self, rules: &Rules) -> Vec<AnalysisError> {
        let is_empty_loop = |op: Op| matches!(op, Op::Loop { body, .. } if self.nullable(body));
        let (mut errors, has_one) = (Vec::new(), rules.ops.all().iter().copied().any(is_empty_loop));
        for (rule, def) in rules.ids().rev().map(|rule| (rule, rules.def(rule))) {
            let name = &def.name;
            for root in def.roots().filter(|_| has_one) {
                rules.ops.visit(root, &mut |id, op| {
                    errors.extend(is_empty_loop(op).then(|| AnalysisError {
                        kind: GrammarErrorKind::EmptyLoop,
                        message: format!(
                            "a loop in `{name}` repeats something that can match nothing, so it would never end"
                        ),
                        culprit: Culprit::Op(id),
                    }));
                });
            }
            errors.extend((def.traits.hook && self.nullable(def.body)).then(|| AnalysisError {
                kind: GrammarErrorKind::EmptyHook,
                message: format!("`{name}` calls the hook, so it must consume something"),
                culprit: Culprit::Rule(rule),
            }));
        }
        errors
    }

    fn find_cycles(&mut self, rules: &Rules) -> Option<AnalysisError> {
        let (mut starts, mut edges, mut hidden) = (vec![0], Vec::new(), Vec::new());
        for rule in rules.ids() {
            self.left_calls(rules, rules.def(rule).body, false, &mut |op, callee, is_hidden| {
                edges.push(callee);
                if is_hidden {
                    hidden.push((rule, op, callee));
                }
            });
            starts.push(edges.len() as u32);
        }
        let component = components(&starts, &edges);
        let id = |rule: RuleId| component[rule.index()];
        let cycle_of = |rule: RuleId| {
            let callees = &edges[starts[rule.index()] as usize..starts[rule.index() + 1] as usize];
            let indirect = callees.iter().any(|&callee| callee != rule && id(callee) == id(rule));
            (indirect || callees.contains(&rule)).then_some(Cycle { id: id(rule), indirect })
        };
        self.cycles = rules.ids().map(cycle_of).collect();
        let &(rule, op, callee) = hidden.iter().rfind(|&&(rule, _, callee)| id(rule) == id(callee))?;
        let (name, callee) = (&rules.def(rule).name, &rules.def(callee).name);
        Some(AnalysisError {
            kind: GrammarErrorKind::HiddenLeftRecursion,
            message: format!(
                "`{name}` is left-recursive through `{callee}`, which must then come first in its \
                 alternative: not in a lookahead, nor after something that can match nothing"
            ),
            culprit: Culprit::Op(op),
        })
    }

    /// Reports each call that `op` can make before it consumes anything, and whether it is hidden.
    pub(super) fn left_calls(
        &self,
        rules: &Rules,
        op: OpId,
        hidden: bool,
        report: &mut impl FnMut(OpId, RuleId, bool),
    ) {
        match rules.ops.get(op) {
            Op::Literal(_) | Op::Class(_) | Op::Cut | Op::Custom(_) => {}
            Op::Call(rule) => report(op, rule, hidden),
            Op::Sequence(items) => {
                for (index, &item) in rules.ops.list(items).iter().enumerate() {
                    self.left_calls(rules, item, hidden || index > 0, report);
                    if !self.nullable(item) {
                        break;
                    }
                }
            }
            Op::Choice(items) => {
                rules.ops.list(items).iter().for_each(|&item| self.left_calls(rules, item, hidden, report));
            }
            Op::Look { body, .. } => self.left_calls(rules, body, true, report),
            Op::Optional(body) | Op::Loop { body, .. } | Op::Capture { body, .. } => {
                self.left_calls(rules, body, hidden, report);
            }
        }
    }
}
