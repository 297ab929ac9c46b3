//! Finds the children of a scanned token, when someone asks for them.

use smallvec::SmallVec;

use crate::grammar::Grammar;
use crate::rules::{Op, OpId, RuleId};

/// A rule with the start and the end of its match.
pub(super) type TokenPart = (RuleId, u32, u32);

/// The rules that `rule` matched directly when its scanner succeeded at `start`.
pub(super) fn parts(grammar: &Grammar, text: &str, rule: RuleId, start: u32) -> SmallVec<[TokenPart; 4]> {
    let mut replay = Replay { grammar, text, parts: SmallVec::new() };
    replay.run(grammar.def(rule).body, start as usize);
    replay.parts
}

struct Replay<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    parts: SmallVec<[TokenPart; 4]>,
}

impl Replay<'_> {
    /// The token's scanner did not bail, so whatever would bail here lies on a path that fails anyway.
    fn run(&mut self, op: OpId, at: usize) -> Option<usize> {
        let (ops, kept) = (self.grammar.ops(), self.parts.len());
        let end = match ops.get(op) {
            Op::Literal(text) => {
                self.text[at..].starts_with(ops.text(text)).then(|| at + ops.text(text).len())
            }
            Op::Class(class) => ops.class(class).step(self.text, at),
            Op::Call(rule) => {
                let end = self.grammar.lexicon().scanner(rule)?.scan(self.text, at).ok()?;
                self.parts.push((rule, at as u32, end as u32));
                Some(end)
            }
            Op::Sequence(parts) => ops.list(parts).iter().try_fold(at, |at, &part| self.run(part, at)),
            Op::Choice(alternatives) => ops.list(alternatives).iter().find_map(|&op| self.run(op, at)),
            Op::Optional(body) => self.run(body, at).or(Some(at)),
            Op::Loop { body, at_least_once } => {
                std::iter::successors(Some(at), |&at| self.run(body, at)).skip(at_least_once.into()).last()
            }
            Op::Look { body, negated } => {
                let matched = self.run(body, at).is_some();
                self.parts.truncate(kept);
                (matched != negated).then_some(at)
            }
            Op::Cut => Some(at),
            Op::Custom(custom) => ops.custom(custom).step(self.text, at),
            Op::Capture { .. } => None,
        };
        if end.is_none() {
            self.parts.truncate(kept);
        }
        end
    }
}
