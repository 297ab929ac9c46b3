//! What holds for a grammar on every input, and the checks that make every parse end.
//!
//! Each fact errs on one side only: an op that can match nothing is always `nullable`, and a rule that can
//! call itself without consuming is always in a cycle.

use super::cycles::components;
use super::{GrammarErrorKind, Op, OpId, RuleId, Rules};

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

pub(super) struct Fault {
    pub(super) kind: GrammarErrorKind,
    pub(super) message: String,
    pub(super) culprit: Culprit,
}

pub(super) enum Culprit {
    Op(OpId),
    Rule(RuleId),
}

impl Facts {
    /// `base` holds the facts of the grammar that `rules` extends. An alternative more never stops a rule
    /// from matching nothing, so they are a sound place to start from.
    pub(super) fn of(rules: &Rules, base: Option<&Facts>) -> (Self, Vec<Fault>) {
        let mut facts =
            Self { nullable: base.map(|base| base.nullable.clone()).unwrap_or_default(), cycles: vec![] };
        facts.find_nullable(rules);
        let mut faults = facts.check_progress(rules);
        faults.extend(facts.find_cycles(rules));
        (facts, faults)
    }

    pub(crate) fn nullable(&self, op: OpId) -> bool {
        self.nullable[op as usize]
    }

    pub(crate) fn cycle(&self, rule: RuleId) -> Option<Cycle> {
        self.cycles[rule as usize]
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
                    Op::Commit => true,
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

    fn check_progress(&self, rules: &Rules) -> Vec<Fault> {
        let is_empty_loop = |op: Op| matches!(op, Op::Loop { body, .. } if self.nullable(body));
        let (mut faults, has_one) = (Vec::new(), rules.ops.all().iter().copied().any(is_empty_loop));
        for (rule, def) in rules.ids().rev().map(|rule| (rule, rules.def(rule))) {
            let name = &def.name;
            for root in def.roots().filter(|_| has_one) {
                rules.ops.visit(root, &mut |id, op| {
                    faults.extend(is_empty_loop(op).then(|| Fault {
                        kind: GrammarErrorKind::EmptyLoop,
                        message: format!(
                            "a loop in `{name}` repeats something that can match nothing, so it would never end"
                        ),
                        culprit: Culprit::Op(id),
                    }));
                });
            }
            faults.extend((def.traits.hook && self.nullable(def.body)).then(|| Fault {
                kind: GrammarErrorKind::EmptyHook,
                message: format!("`{name}` calls the hook, so it must consume something"),
                culprit: Culprit::Rule(rule),
            }));
        }
        faults
    }

    fn find_cycles(&mut self, rules: &Rules) -> Option<Fault> {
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
        let id = |rule: RuleId| component[rule as usize];
        let cycle_of = |rule: RuleId| {
            let callees = &edges[starts[rule as usize] as usize..starts[rule as usize + 1] as usize];
            let indirect = callees.iter().any(|&callee| callee != rule && id(callee) == id(rule));
            (indirect || callees.contains(&rule)).then_some(Cycle { id: id(rule), indirect })
        };
        self.cycles = rules.ids().map(cycle_of).collect();
        let &(rule, op, callee) = hidden.iter().rfind(|&&(rule, _, callee)| id(rule) == id(callee))?;
        let (name, callee) = (&rules.def(rule).name, &rules.def(callee).name);
        Some(Fault {
            kind: GrammarErrorKind::HiddenLeftRecursion,
            message: format!(
                "`{name}` is left-recursive through `{callee}`, which must then come first in its \
                 alternative: not in a lookahead, nor after something that can match nothing"
            ),
            culprit: Culprit::Op(op),
        })
    }

    /// Reports each call that `op` can make before it consumes anything, and whether it is hidden.
    fn left_calls(&self, rules: &Rules, op: OpId, hidden: bool, report: &mut impl FnMut(OpId, RuleId, bool)) {
        match rules.ops.get(op) {
            Op::Literal(_) | Op::Class(_) | Op::Commit | Op::Custom(_) => {}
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

/// What each rule can lead to. Only the optimised matcher needs this.
pub(crate) struct Reach {
    /// It can reach a recursive rule, so the cost of matching it again can multiply with nesting.
    pub(crate) nests: Vec<bool>,
    /// It can reach a `@hook` rule outside any `@scope`, so matching it may change the grammar.
    pub(crate) leaks: Vec<bool>,
    /// It is called from several places, so it can be asked for twice at one position.
    pub(crate) shared: Vec<bool>,
}

impl Reach {
    pub(super) fn of(rules: &Rules) -> Self {
        let (mut starts, mut edges) = (vec![0], Vec::new());
        let mut callers: Vec<Vec<RuleId>> = vec![Vec::new(); rules.ids().len()];
        for rule in rules.ids() {
            for callee in rules.callees(rule) {
                edges.push(callee);
                callers[callee as usize].push(rule);
            }
            starts.push(edges.len() as u32);
        }
        let component = components(&starts, &edges);
        let spread = |source: &dyn Fn(RuleId) -> bool, passes: &dyn Fn(RuleId) -> bool| {
            let mut marked: Vec<bool> = rules.ids().map(source).collect();
            let mut work: Vec<RuleId> = rules.ids().filter(|&rule| marked[rule as usize]).collect();
            while let Some(rule) = work.pop() {
                for &caller in callers[rule as usize].iter().filter(|&&caller| passes(caller)) {
                    if !std::mem::replace(&mut marked[caller as usize], true) {
                        work.push(caller);
                    }
                }
            }
            marked
        };
        let recursive = |rule: RuleId| {
            callers[rule as usize]
                .iter()
                .any(|&caller| component[caller as usize] == component[rule as usize])
        };
        Self {
            shared: callers.iter().map(|callers| callers.len() > 1).collect(),
            nests: spread(&recursive, &|_| true),
            leaks: spread(&|rule| rules.def(rule).traits.hook, &|rule| !rules.def(rule).traits.scope),
        }
    }
}
