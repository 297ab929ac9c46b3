//! Finds what each rule can lead to through calls, which decides where remembering a result can pay.

use super::cycles::components;
use super::ops::{Op, RuleId};
use super::table::Rules;

/// What each rule can lead to. Only the optimised matcher needs this.
pub(crate) struct Reach {
    /// It can reach a recursive rule, so the cost of matching it again can multiply with nesting.
    pub(crate) nests: Vec<bool>,
    /// It is called from several places, so it can be asked for twice at one position.
    pub(crate) shared: Vec<bool>,
}

impl Reach {
    pub(crate) fn of(rules: &Rules) -> Self {
        let graph = CallGraph::of(rules);
        let mut nests = vec![false; rules.ids().len()];
        for &rule in &graph.callees_first {
            nests[rule.index()] |= graph.is_recursive(rule);
            if nests[rule.index()] {
                graph.callers(rule).iter().for_each(|caller| nests[caller.index()] = true);
            }
        }
        Self { shared: graph.callers.iter().map(|callers| callers.len() > 1).collect(), nests }
    }
}

/// Which rule calls which.
pub(crate) struct CallGraph {
    /// A rule comes after those that it calls, unless they call it too.
    pub(crate) callees_first: Vec<RuleId>,
    callers: Vec<Vec<RuleId>>,
    component: Vec<u32>,
}

impl CallGraph {
    pub(crate) fn of(rules: &Rules) -> Self {
        let (mut starts, mut edges) = (vec![0], Vec::new());
        let mut callers: Vec<Vec<RuleId>> = vec![Vec::new(); rules.ids().len()];
        for rule in rules.ids() {
            rules.ops.visit(rules.def(rule).body, &mut |_, op| {
                if let Op::Call(callee) = op {
                    edges.push(callee);
                    callers[callee.index()].push(rule);
                }
            });
            starts.push(edges.len() as u32);
        }
        let (component, mut callees_first) = (components(&starts, &edges), Vec::from_iter(rules.ids()));
        callees_first.sort_unstable_by_key(|rule| component[rule.index()]);
        Self { callees_first, callers, component }
    }

    /// A rule is listed once for each of its calls.
    pub(crate) fn callers(&self, rule: RuleId) -> &[RuleId] {
        &self.callers[rule.index()]
    }

    pub(crate) fn is_recursive(&self, rule: RuleId) -> bool {
        self.callers(rule).iter().any(|caller| self.component[caller.index()] == self.component[rule.index()])
    }
}
