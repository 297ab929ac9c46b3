//! Takes the spacing off the end of tokens, so that what is left can be compared with a word or a symbol.
//!
//! The *core* of `"0x" hex+ spacing | digit+ spacing` is `"0x" hex+ | digit+`. Where a core fails, so does its token.
//! Where it ends with the word or symbol that the lexer has found, the token then skips the same spacing as the lexer.
//! An alternative that does not end in the spacing bails in the core, which therefore proves nothing about it.

use std::sync::Arc;

use hashbrown::HashMap;

use super::compile::{choice, guarded, is_plain, sequence, then_bail};
use super::scanner::{Scanner, ScannerForm};
use super::scanners::Scanners;
use crate::rules::{AnalysedRules, Op, OpId, RuleId};

pub(super) type Cores = HashMap<RuleId, Arc<Scanner>>;

/// The core of each rule that has a scanner, and an alternative that ends in `spacing`.
pub(super) fn cores(grammar: &AnalysedRules, scanners: &Scanners, spacing: RuleId) -> Cores {
    let mut search = CoreSearch { grammar, scanners, spacing, cores: Cores::new() };
    for &rule in scanners.graph.callees_first.iter().filter(|&&rule| is_plain(grammar, rule)) {
        if let Some(core) = search.core(grammar.def(rule).body) {
            search.cores.insert(rule, core);
        }
    }
    search.cores
}

struct CoreSearch<'a> {
    grammar: &'a AnalysedRules,
    scanners: &'a Scanners,
    spacing: RuleId,
    cores: Cores,
}

impl CoreSearch<'_> {
    fn core(&self, op: OpId) -> Option<Arc<Scanner>> {
        let (ops, whole) = (self.grammar.ops(), |op: OpId| Some(self.scanners.op(op)?.0.clone()));
        // The token's own scanner must get as far as its core does, since that is what finds the nodes inside.
        let own = whole(op).filter(|own| !matches!(own.form, ScannerForm::Bail))?;
        match ops.get(op) {
            Op::Call(rule) if !Arc::ptr_eq(&own, &whole(self.grammar.def(rule).body)?) => None,
            Op::Call(rule) if rule == self.spacing => Some(sequence(Vec::new())),
            Op::Call(rule) => self.cores.get(&rule).cloned(),
            Op::Capture { body, .. } => self.core(body),
            Op::Sequence(parts) => {
                let (&last, others) = ops.list(parts).split_last()?;
                let last = self.core(last)?;
                others.iter().map(|&op| whole(op)).chain([Some(last)]).collect::<Option<_>>().map(sequence)
            }
            Op::Choice(alternatives) => {
                let cores: Vec<_> = ops.list(alternatives).iter().map(|&op| (op, self.core(op))).collect();
                cores.iter().any(|(_, core)| core.is_some()).then_some(())?;
                let all = cores.into_iter().map(|(op, core)| core.or_else(|| whole(op).map(then_bail)));
                Some(guarded(self.grammar, op, choice(all.collect::<Option<_>>()?)))
            }
            _ => None,
        }
    }
}

/// Whether at least three in four calls of `spacing` end a token.
pub(super) fn is_trailing(grammar: &AnalysedRules, scanners: &Scanners, spacing: RuleId) -> bool {
    fn at_end(grammar: &AnalysedRules, op: OpId, spacing: RuleId) -> usize {
        let ops = grammar.ops();
        match ops.get(op) {
            Op::Call(rule) => usize::from(rule == spacing),
            Op::Sequence(parts) => ops.list(parts).last().map_or(0, |&last| at_end(grammar, last, spacing)),
            op => ops.operands(&op).iter().map(|&operand| at_end(grammar, operand, spacing)).sum(),
        }
    }
    let tokens = grammar.rules().ids().filter(|&rule| scanners.token(rule).is_some());
    let count: usize = tokens.map(|rule| at_end(grammar, grammar.def(rule).body, spacing)).sum();
    4 * count >= 3 * scanners.graph.callers(spacing).len()
}
