//! Chooses a few calls to memoise, so that every cycle of the grammar has one.
//!
//! Backtracking multiplies with the nesting of a text only along a cycle of calls. If each cycle has a memoised call,
//! the work between two such calls is bounded by the grammar. The cheapest calls to choose are the rarest. A rule
//! that starts with a fixed token is called only where that token is, since predictions rule it out elsewhere. So the
//! cycles are cut in three passes, each of which looks only at those that are left:
//!
//! 1. at rules in brackets, such as `"(" sum ")"`
//! 2. at other rules that start with a fixed token, such as `"if" test statement`
//! 3. at single calls that follow some text, such as the last of `name "=" assignment`
//!
//! Every cycle has a call of the third kind, except left recursion, which grows a seed and calls nothing.

use hashbrown::HashSet;

use super::analysis::AnalysedRules;
use super::cycles::components;
use super::ops::{Op, OpId, RuleId};
use super::table::Rules;

/// The calls of [`Coverage::Sparse`](crate::Coverage::Sparse).
pub(crate) struct SparseCalls {
    /// For each rule, whether all its calls are memoised.
    pub(crate) rules: Vec<bool>,
    /// The other calls that are, and the rules that those call.
    pub(crate) calls: HashSet<OpId>,
    pub(crate) callees: HashSet<RuleId>,
}

/// One call in the body of a rule.
struct CallEdge {
    op: OpId,
    callee: RuleId,
    /// It can come before the caller has consumed anything.
    is_first: bool,
}

impl SparseCalls {
    pub(crate) fn of(grammar: &AnalysedRules) -> Self {
        let rules = grammar.rules();
        let edges: Vec<Vec<CallEdge>> = rules.ids().map(|rule| edges_of(grammar, rule)).collect();
        let by_hand = |rule: RuleId| rules.def(rule).traits.memo;
        let mut chosen: Vec<bool> = rules.ids().map(|rule| by_hand(rule) == Some(true)).collect();
        let is_sign = |text: &str| !text.starts_with(char::is_alphanumeric);
        let is_bracketed =
            |body: OpId| [false, true].iter().all(|&last| has_fixed(rules, body, last, &is_sign));
        let starts_fixed = |body: OpId| has_fixed(rules, body, false, &|_| true);
        for is_cheap in [&is_bracketed as &dyn Fn(OpId) -> bool, &starts_fixed] {
            for CallEdge { callee, .. } in on_cycles(grammar, &edges, &chosen) {
                chosen[callee.index()] |= by_hand(*callee).is_none() && is_cheap(rules.def(*callee).body);
            }
        }
        let mut rest = on_cycles(grammar, &edges, &chosen);
        rest.retain(|edge| !edge.is_first && by_hand(edge.callee) != Some(false));
        let (calls, callees) = rest.iter().map(|edge| (edge.op, edge.callee)).unzip();
        Self { rules: chosen, calls, callees }
    }
}

fn edges_of(grammar: &AnalysedRules, rule: RuleId) -> Vec<CallEdge> {
    let (body, mut firsts, mut edges) = (grammar.def(rule).body, HashSet::new(), Vec::new());
    grammar.facts().left_calls(grammar.rules(), body, false, &mut |op, _, _| _ = firsts.insert(op));
    let mut seen = HashSet::new();
    grammar.ops().visit(body, &mut |op, kind| {
        // A list such as `a +/ ","` has one op for both its first item and the later ones.
        let is_first = firsts.contains(&op) && seen.insert(op);
        if let Op::Call(callee) = kind
            && !(is_first && callee == rule)
        {
            edges.push(CallEdge { op, callee, is_first });
        }
    });
    edges
}

/// The calls that lie on a cycle with none of the `chosen` rules.
fn on_cycles<'e>(grammar: &AnalysedRules, edges: &'e [Vec<CallEdge>], chosen: &[bool]) -> Vec<&'e CallEdge> {
    // The memo is not asked about a rule of an indirect cycle while another rule of that cycle is in progress.
    let is_open = |edge: &&CallEdge| {
        !chosen[edge.callee.index()]
            || edge.is_first && grammar.facts().cycle(edge.callee).is_some_and(|cycle| cycle.indirect)
    };
    let (mut starts, mut callees) = (vec![0], Vec::new());
    for own in edges {
        callees.extend(own.iter().filter(is_open).map(|edge| edge.callee));
        starts.push(callees.len() as u32);
    }
    let component = &components(&starts, &callees);
    let closing = edges.iter().enumerate().flat_map(|(caller, own)| {
        own.iter().filter(move |edge| component[edge.callee.index()] == component[caller])
    });
    closing.filter(is_open).collect()
}

/// Whether the first or the `last` thing that `op` consumes is always a fixed token, with a text that `is_wanted`.
fn has_fixed(rules: &Rules, op: OpId, last: bool, is_wanted: &dyn Fn(&str) -> bool) -> bool {
    let ops = &rules.ops;
    match ops.get(op) {
        Op::Literal(text) => !ops.text(text).is_empty() && is_wanted(ops.text(text)),
        Op::Call(rule) if rules.def(rule).traits.token => {
            let first = ops.parts(&rules.def(rule).body).first().copied();
            first.is_some_and(|it| {
                matches!(ops.get(it), Op::Literal(_)) && has_fixed(rules, it, last, is_wanted)
            })
        }
        Op::Sequence(parts) => {
            let mut parts =
                ops.list(parts).iter().filter(|&&part| !matches!(ops.get(part), Op::Look { .. } | Op::Cut));
            let outer = if last { parts.next_back() } else { parts.next() };
            outer.is_some_and(|&part| has_fixed(rules, part, last, is_wanted))
        }
        Op::Choice(items) => ops.list(items).iter().all(|&item| has_fixed(rules, item, last, is_wanted)),
        Op::Capture { body, .. } => has_fixed(rules, body, last, is_wanted),
        _ => false,
    }
}
