//! What holds for a grammar on every input, and the checks that make every parse end.
//!
//! Each fact errs on one side only: an op that can match nothing is always `nullable`, and a rule that can
//! call itself without consuming is always in a cycle.

use hashbrown::{HashMap, HashSet};

use super::cycles::components;
use super::ops::{Op, OpId, Ops, RuleId};
use super::table::{RuleDef, Rules};
use crate::definition::GrammarErrorKind;
use crate::shared::SharedVec;

/// A table of rules together with its facts: all that is needed to match a text.
pub(crate) struct AnalysedRules {
    rules: Rules,
    facts: Facts,
}

impl AnalysedRules {
    /// Analyses `rules`, which are `base` with the rules `changed` added or edited. If there is any error, a parse with
    /// them might never end.
    pub(crate) fn of(rules: Rules, base: Option<&Self>, changed: &[RuleId]) -> (Self, Vec<AnalysisError>) {
        let (facts, errors) = Facts::of(&rules, base, changed);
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

    /// The other rules of the cycles that `rules` are in.
    fn cycle_mates(&self, rules: &[RuleId]) -> Vec<RuleId> {
        let (mut work, mut mates) = (rules.to_vec(), Vec::new());
        let mut seen: HashSet<RuleId> = rules.iter().copied().collect();
        while let Some(rule) = work.pop() {
            let Some(cycle) = self.facts.cycle(rule).filter(|cycle| cycle.indirect) else { continue };
            self.facts.left_calls(&self.rules, self.def(rule).body, false, &mut |_, callee, _| {
                if self.facts.cycle(callee) == Some(cycle) && seen.insert(callee) {
                    work.push(callee);
                    mates.push(callee);
                }
            });
        }
        mates
    }
}

/// The facts that both matchers need.
#[derive(Clone, Default)]
pub(crate) struct Facts {
    nullable: SharedVec<bool>,
    cycles: SharedVec<Option<Cycle>>,
}

/// A set of rules that reach each other in first position: left recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cycle {
    first: RuleId,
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
    /// An alternative more never stops a rule from matching nothing, so the facts of `base` are a sound place to start
    /// from. Only what is new is looked at, unless an older rule has come to match nothing.
    fn of(rules: &Rules, base: Option<&AnalysedRules>, changed: &[RuleId]) -> (Self, Vec<AnalysisError>) {
        let mut facts = base.map(|base| base.facts.clone()).unwrap_or_default();
        let (mut first_op, mut roots) = (facts.nullable.len(), changed.to_vec());
        facts.find_nullable(rules, first_op);
        if let Some(base) = base {
            let older = &changed[..changed.partition_point(|&rule| rule < base.rules.next_id())];
            if older.iter().any(|&rule| {
                facts.nullable(rules.def(rule).body) && !base.facts.nullable(base.def(rule).body)
            }) {
                (first_op, roots) = (0, rules.ids().collect());
                facts.find_nullable(rules, 0);
            } else {
                // A change may also break up a cycle.
                roots.extend(base.cycle_mates(older));
            }
        }
        let mut errors = facts.check_progress(rules, first_op, &roots);
        errors.extend(facts.find_cycles(rules, roots));
        (facts, errors)
    }

    /// Whether `rule` can match nothing, in a table that is not analysed yet.
    pub(crate) fn is_nullable_in(rules: &Rules, rule: RuleId) -> bool {
        let mut facts = Self::default();
        facts.find_nullable(rules, 0);
        facts.nullable(rules.def(rule).body)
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

    fn find_nullable(&mut self, rules: &Rules, first_op: usize) {
        let ops = &rules.ops;
        self.nullable.fill_to(ops.len(), false);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in first_op..ops.len() {
                let nullable = match ops.get(OpId::new(id)) {
                    Op::Literal(text) => ops.text(text).is_empty(),
                    Op::Class(_) | Op::Custom(_) => false,
                    Op::Cut => true,
                    Op::Effect { body, .. } => body.is_none_or(|body| self.nullable(body)),
                    Op::Call(rule) => self.nullable(rules.def(rule).body),
                    Op::Sequence(items) => ops.list(items).iter().all(|&item| self.nullable(item)),
                    Op::Choice(items) => ops.list(items).iter().any(|&item| self.nullable(item)),
                    Op::Optional(_) | Op::Look { .. } | Op::Loop { at_least_once: false, .. } => true,
                    Op::Loop { body, .. } | Op::Capture { body, .. } => self.nullable(body),
                };
                if nullable && !self.nullable[id] {
                    *self.nullable.edit(id) = true;
                    changed = true;
                }
            }
        }
    }

    fn check_progress(&self, rules: &Rules, first_op: usize, changed: &[RuleId]) -> Vec<AnalysisError> {
        let is_empty_loop = |op: Op| matches!(op, Op::Loop { body, .. } if self.nullable(body));
        let has_one = (first_op..rules.ops.len()).any(|op| is_empty_loop(rules.ops.get(OpId::new(op))));
        let mut errors = Vec::new();
        for (rule, def) in changed.iter().rev().map(|&rule| (rule, rules.def(rule))) {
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

    /// Finds the cycles among `reached` and the rules that those can start with. No other rule is in one of them.
    fn find_cycles(&mut self, rules: &Rules, mut reached: Vec<RuleId>) -> Option<AnalysisError> {
        let mut nodes: HashMap<RuleId, usize> = reached.iter().copied().zip(0..).collect();
        let (mut starts, mut edges, mut hidden) = (vec![0], Vec::new(), Vec::new());
        while let Some(&rule) = reached.get(starts.len() - 1) {
            self.left_calls(rules, rules.def(rule).body, false, &mut |op, callee, is_hidden| {
                edges.push(RuleId::new(*nodes.entry(callee).or_insert_with(|| {
                    reached.push(callee);
                    reached.len() - 1
                })));
                if is_hidden {
                    hidden.push((rule, op, callee));
                }
            });
            starts.push(edges.len() as u32);
        }
        let component = components(&starts, &edges);
        let mut firsts = vec![rules.next_id(); reached.len()];
        for (&rule, &component) in reached.iter().zip(&component) {
            firsts[component as usize] = firsts[component as usize].min(rule);
        }
        self.cycles.fill_to(rules.ids().len(), None);
        for (node, &rule) in reached.iter().enumerate() {
            let callees = &edges[starts[node] as usize..starts[node + 1] as usize];
            let indirect =
                callees.iter().any(|it| it.index() != node && component[it.index()] == component[node]);
            let cycle = Cycle { first: firsts[component[node] as usize], indirect };
            let cycle = (indirect || callees.contains(&RuleId::new(node))).then_some(cycle);
            if cycle != self.cycle(rule) {
                *self.cycles.edit(rule.index()) = cycle;
            }
        }
        let id = |rule: RuleId| component[nodes[&rule]];
        let &(rule, op, callee) = hidden.iter().rfind(|&&(rule, _, callee)| id(rule) == id(callee))?;
        let mut effects = "";
        rules.ops.visit(rules.def(rule).body, &mut |_, op| {
            if let Op::Effect { .. } = op {
                effects = ", nor inside `@push` or beside `@same` or `@test`";
            }
        });
        let (name, callee) = (&rules.def(rule).name, &rules.def(callee).name);
        Some(AnalysisError {
            kind: GrammarErrorKind::HiddenLeftRecursion,
            message: format!(
                "`{name}` is left-recursive through `{callee}`, which must then come first in its \
                 alternative: not in a lookahead, nor after something that can match nothing{effects}"
            ),
            culprit: Culprit::Op(op),
        })
    }

    /// Reports each call that `op` can make before it consumes anything, and whether it is hidden. It leaves out those
    /// behind a guard, which lead straight to literals.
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
            Op::Choice(_) if rules.guard(op).is_some() => {}
            Op::Choice(items) => {
                rules.ops.list(items).iter().for_each(|&item| self.left_calls(rules, item, hidden, report));
            }
            Op::Effect { body: None, .. } => {}
            Op::Look { body, .. } | Op::Effect { body: Some(body), .. } => {
                self.left_calls(rules, body, true, report)
            }
            Op::Optional(body) | Op::Loop { body, .. } | Op::Capture { body, .. } => {
                self.left_calls(rules, body, hidden, report);
            }
        }
    }
}
