//! Finds the children of a scanned token, when someone asks for them.

use super::kinds::Symbol;
use crate::grammar::Grammar;
use crate::rules::{Op, OpId, Ops};
use crate::scan::{Meter, Scanners};

/// Gives `add` each rule and capture that `symbol` matched directly in `start..end`, with its own start and end.
#[inline]
pub(super) fn parts(
    grammar: &Grammar,
    text: &str,
    symbol: Symbol,
    (start, end): (u32, u32),
    add: impl FnMut(Symbol, u32, u32),
) {
    let (ops, scanners) = (grammar.ops(), grammar.scanners());
    let body = match symbol {
        Symbol::Rule(rule) => grammar.def(rule).body,
        Symbol::Capture(op) if let Op::Capture { body, .. } = ops.get(op) => body,
        _ => return,
    };
    if scanners.op(body).is_some_and(|(_, leaves_nodes)| leaves_nodes) {
        let meter = Meter::for_bytes((end - start) as usize);
        Replay { ops, scanners, text, meter, add }.run(body, start as usize, Some(end as usize));
    }
}

struct Replay<'a, F> {
    ops: &'a Ops,
    scanners: &'a Scanners,
    text: &'a str,
    meter: Meter,
    add: F,
}

impl<F: FnMut(Symbol, u32, u32)> Replay<'_, F> {
    /// The token's scanner did not bail, so whatever would bail here lies on a path that fails anyway.
    fn scan(&self, op: OpId, at: usize) -> Option<usize> {
        self.scanners.op(op)?.0.scan::<false>(self.text, at, &self.meter).ok()
    }

    /// Goes into `op` only if its scanner matches, so no part is ever taken back.
    fn attempt(&mut self, op: OpId, at: usize) -> Option<usize> {
        let end = self.scan(op, at)?;
        self.run(op, at, Some(end))
    }

    /// Adds the parts of `op`, which matches at `at`. Its end is worked out unless it is given.
    fn run(&mut self, op: OpId, at: usize, end: Option<usize>) -> Option<usize> {
        let ops = self.ops;
        let symbol = match ops.get(op) {
            _ if !self.scanners.op(op)?.1 => return end.or_else(|| self.scan(op, at)),
            Op::Call(rule) => Symbol::Rule(rule),
            Op::Sequence(parts) => {
                let (&last, others) = ops.list(parts).split_last()?;
                let at = others.iter().try_fold(at, |at, &part| self.run(part, at, None))?;
                return self.run(last, at, end);
            }
            Op::Choice(alternatives) => {
                return ops.list(alternatives).iter().find_map(|&op| self.attempt(op, at));
            }
            Op::Optional(body) => return self.attempt(body, at).or(Some(at)),
            Op::Loop { body, .. } => {
                return std::iter::successors(Some(at), |&at| self.attempt(body, at)).last();
            }
            _ => Symbol::Capture(op),
        };
        let end = end.or_else(|| self.scan(op, at))?;
        (self.add)(symbol, at as u32, end as u32);
        Some(end)
    }
}
