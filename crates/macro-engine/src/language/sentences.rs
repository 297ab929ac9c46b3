//! Writes short texts that a rule is likely to match. Lookaheads are ignored, so only a parse can tell.

use hashbrown::{HashMap, HashSet};
use peg_core::{Expr, ExprKind, Grammar};

use crate::code::SPACING;

/// A longer text is of no use as a sample, and rules that double each other would make endless ones.
const LONGEST: usize = 4096;

/// The rules of a grammar that its base lacks, each with its body and its shortest text.
pub(crate) struct Sentences(HashMap<String, (Expr, Option<String>)>);

/// How much of what is optional in an expression is written.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fill {
    Nothing,
    Options,
    Loops,
}

impl Sentences {
    pub(crate) fn of(grammar: &Grammar, base: Option<&Sentences>) -> Self {
        let is_new = |rule: &&str| base.is_none_or(|base| !base.0.contains_key(*rule));
        let rules: Vec<&str> = grammar.rule_names().filter(is_new).collect();
        let mut own =
            Self(rules.iter().filter_map(|&rule| Some((rule.into(), (grammar.body(rule)?, None)))).collect());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &rule in rules.iter().rev() {
                let (body, old) = &own.0[rule];
                let new = SentenceWriter { own: &own, base }.write(body, Fill::Nothing);
                if new.as_ref().is_some_and(|new| old.as_ref().is_none_or(|old| cost(new) < cost(old))) {
                    own.0.entry_ref(rule).and_modify(|(_, text)| *text = new);
                    changed = true;
                }
            }
        }
        own
    }
}

/// Of two short texts a name is better, since it fits in the most places.
fn cost(text: &str) -> (usize, bool) {
    (text.len(), !text.starts_with(char::is_alphabetic))
}

/// Writes the rules of the base without the alternatives that macros have added to them.
#[derive(Clone, Copy)]
pub(crate) struct SentenceWriter<'a> {
    pub(crate) own: &'a Sentences,
    pub(crate) base: Option<&'a Sentences>,
}

impl<'a> SentenceWriter<'a> {
    fn rule(self, name: &str) -> Option<&'a (Expr, Option<String>)> {
        self.own.0.get(name).or_else(|| self.base?.0.get(name))
    }

    pub(crate) fn shortest(self, expr: &Expr) -> Option<String> {
        self.write(expr, Fill::Nothing)
    }

    fn write(self, expr: &Expr, fill: Fill) -> Option<String> {
        let inner = expr.operands().iter().map(|inner| self.write(inner, fill));
        let text = match expr.kind() {
            ExprKind::Literal(text) | ExprKind::BareLiteral(text) => Some(text.clone()),
            ExprKind::Class(class) => {
                let mut chars = ['a', '0', ' '].into_iter().chain(class.ranges().map(|range| *range.start()));
                chars.find(|&c| class.contains(c)).map(String::from)
            }
            ExprKind::Rule(name) if name == SPACING => Some(" ".into()),
            ExprKind::Rule(name) => self.rule(name)?.1.clone(),
            ExprKind::Choice(_) => inner.flatten().min_by_key(|text| cost(text)),
            ExprKind::Optional(_) if fill >= Fill::Options => Some(inner.flatten().collect()),
            ExprKind::ZeroOrMore(_) if fill >= Fill::Loops => Some(inner.flatten().collect()),
            ExprKind::Sequence(_) | ExprKind::OneOrMore(_) | ExprKind::Capture(..) => inner.collect(),
            _ => Some(String::new()),
        };
        text.filter(|text| text.len() <= LONGEST)
    }

    /// Texts for each alternative of `rule`, and of the rules that it may only wrap.
    pub(crate) fn variety(self, rule: &str) -> Vec<String> {
        let (mut texts, mut entered) = (Vec::new(), HashSet::<&str>::from_iter([rule]));
        let mut work: Vec<&Expr> = self.rule(rule).map(|(body, _)| body).into_iter().collect();
        while let Some(expr) = work.pop() {
            texts.extend(
                [Fill::Nothing, Fill::Options, Fill::Loops]
                    .into_iter()
                    .filter_map(|fill| self.write(expr, fill)),
            );
            let needed = || {
                expr.operands().iter().filter(|inner| self.shortest(inner).is_none_or(|it| !it.is_empty()))
            };
            match expr.kind() {
                ExprKind::Rule(name) => {
                    work.extend(self.rule(name).filter(|_| entered.insert(name)).map(|(body, _)| body))
                }
                ExprKind::FollowedBy(_) | ExprKind::NotFollowedBy(_) => {}
                ExprKind::Sequence(_) if needed().count() > 0 => {
                    work.extend(needed().filter(|_| needed().count() == 1))
                }
                _ => work.extend(expr.operands()),
            }
        }
        texts.sort_by(|one, other| (cost(one), one).cmp(&(cost(other), other)));
        texts.dedup();
        texts
    }
}
