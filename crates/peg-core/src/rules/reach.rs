//! Finds what each rule can lead to through calls, which decides where remembering a result can pay.

use super::cycles::components;
use super::ops::RuleId;
use super::table::Rules;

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
    pub(crate) fn of(rules: &Rules) -> Self {
        let (mut starts, mut edges) = (vec![0], Vec::new());
        let mut callers: Vec<Vec<RuleId>> = vec![Vec::new(); rules.ids().len()];
        for rule in rules.ids() {
            for callee in rules.callees(rule) {
                edges.push(callee);
                callers[callee.index()].push(rule);
            }
            starts.push(edges.len() as u32);
        }
        let component = components(&starts, &edges);
        let spread = |source: &dyn Fn(RuleId) -> bool, passes: &dyn Fn(RuleId) -> bool| {
            let mut marked: Vec<bool> = rules.ids().map(source).collect();
            let mut work: Vec<RuleId> = rules.ids().filter(|&rule| marked[rule.index()]).collect();
            while let Some(rule) = work.pop() {
                for &caller in callers[rule.index()].iter().filter(|&&caller| passes(caller)) {
                    if !std::mem::replace(&mut marked[caller.index()], true) {
                        work.push(caller);
                    }
                }
            }
            marked
        };
        let recursive = |rule: RuleId| {
            callers[rule.index()].iter().any(|&caller| component[caller.index()] == component[rule.index()])
        };
        Self {
            shared: callers.iter().map(|callers| callers.len() > 1).collect(),
            nests: spread(&recursive, &|_| true),
            leaks: spread(&|rule| rules.def(rule).traits.hook, &|rule| !rules.def(rule).traits.scope),
        }
    }
}
