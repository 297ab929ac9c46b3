//! The scanners of one grammar: those of its declared tokens, and of the rules that are [taken for](super::roles) tokens.

use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;

use super::compile::{self, Compiler};
use super::roles::{Role, Roles, spacing_candidates};
use super::scanner::{Scanner, ScannerForm};
use crate::rules::{AnalysedRules, CallGraph, Op, OpId, RuleId, Rules};

pub(crate) struct Scanners {
    /// For each rule that is scanned as a whole.
    tokens: Vec<Option<Arc<Scanner>>>,
    /// For each op inside those: its scanner, and whether it can leave a node.
    ops: Vec<Option<(Arc<Scanner>, bool)>>,
    /// The loops outside tokens that leave no node, and so can be scanned in one step.
    text_loops: HashSet<OpId>,
    /// The rule that skips the spacing, which is a loop.
    pub(super) spacing: Option<RuleId>,
    pub(super) roles: Vec<Role>,
    pub(super) graph: CallGraph,
    /// By rule, what [`own_scanner`](Self::own_scanner) gives.
    own_scanners: OnceLock<Vec<Option<Arc<Scanner>>>>,
}

impl Scanners {
    pub(crate) fn of(grammar: &AnalysedRules) -> Self {
        let (rules, mut compiler) = (grammar.rules(), Compiler::new(grammar));
        let graph = CallGraph::of(rules);
        let spacing = spacing_candidates(grammar, &graph)
            .into_iter()
            .take(4)
            .find(|&rule| matches!(compiler.rule(rule).form, ScannerForm::Loop { .. }));
        let roles = Roles::of(grammar, &graph, spacing);
        let (mut tokens, mut text_loops) = (vec![None; rules.ids().len()], HashSet::new());
        for &rule in &graph.callees_first {
            let is_called = rule.index() > 0 && !graph.callers(rule).is_empty();
            if grammar.def(rule).traits.token {
                // A left-recursive token is grown like any other rule.
                tokens[rule.index()] = grammar.facts().cycle(rule).is_none().then(|| compiler.rule(rule));
            } else if is_called && roles.is_token(rule) || spacing == Some(rule) {
                tokens[rule.index()] =
                    Some(compiler.rule(rule)).filter(|it| !matches!(it.form, ScannerForm::Bail));
            } else {
                rules.ops.visit(grammar.def(rule).body, &mut |id, op| {
                    let is_text = matches!(op, Op::Loop { .. })
                        && !leaves_nodes(rules, id)
                        && roles.of_op(id).obstacle.is_none();
                    text_loops.extend((is_text && !compiler.op(id).may_bail).then_some(id));
                });
            }
        }
        let mut ops = vec![None; rules.ops.len()];
        for (op, scanner) in compiler.finish() {
            ops[op.index()] = Some((scanner, leaves_nodes(rules, op)));
        }
        Self { tokens, ops, text_loops, spacing, roles: roles.by_rule, graph, own_scanners: OnceLock::new() }
    }

    /// The scanner of `rule`, if that is a token or is taken for one.
    pub(crate) fn token(&self, rule: RuleId) -> Option<&Arc<Scanner>> {
        self.tokens.get(rule.index())?.as_ref()
    }

    /// The scanner of an op that a token's scanner can run, and whether that op can leave a node.
    #[inline]
    pub(crate) fn op(&self, op: OpId) -> Option<(&Arc<Scanner>, bool)> {
        self.ops[op.index()].as_ref().map(|(scanner, leaves_nodes)| (scanner, *leaves_nodes))
    }

    pub(crate) fn text_loop(&self, op: OpId) -> Option<&Arc<Scanner>> {
        self.text_loops.contains(&op).then(|| Some(self.op(op)?.0))?
    }

    /// The rules of `own`, which these scanners are for, that may match otherwise in its extension `extended`.
    pub(crate) fn outdated(&self, own: &Rules, extended: &Rules) -> HashSet<RuleId> {
        let mut work: Vec<RuleId> =
            own.ids().filter(|&rule| own.def(rule).body != extended.def(rule).body).collect();
        let mut outdated: HashSet<RuleId> = work.iter().copied().collect();
        while let Some(rule) = work.pop() {
            work.extend(self.graph.callers(rule).iter().filter(|&&caller| outdated.insert(caller)));
        }
        outdated
    }

    /// The scanner of a token without its spacing, if the token has spacing at its end and nowhere else. It is much
    /// faster than finding the token's children.
    pub(crate) fn own_scanner(&self, rule: RuleId, rules: &Rules) -> Option<&Scanner> {
        let own = |rule: RuleId| {
            let (&last, others) =
                self.token(rule).and(rules.ops.parts(&rules.def(rule).body).split_last())?;
            matches!(rules.ops.get(last), Op::Call(spacing) if rules.is_spacing(spacing)).then_some(())?;
            let (mut work, mut seen) = (others.to_vec(), HashSet::new());
            while let Some(op) = work.pop() {
                for callee in rules.kept_callees(op).into_iter().filter(|&callee| seen.insert(callee)) {
                    (!rules.is_spacing(callee)).then_some(())?;
                    work.push(rules.def(callee).body);
                }
            }
            others
                .iter()
                .map(|&op| Some(self.op(op)?.0.clone()))
                .collect::<Option<_>>()
                .map(compile::sequence)
        };
        let all = || rules.ids().map(own).collect();
        self.own_scanners.get_or_init(all)[rule.index()].as_deref()
    }
}

fn leaves_nodes(rules: &Rules, op: OpId) -> bool {
    match rules.ops.get(op) {
        Op::Call(_) | Op::Capture { .. } => true,
        Op::Look { .. } => false,
        other => rules.ops.operands(&other).iter().any(|&operand| leaves_nodes(rules, operand)),
    }
}
