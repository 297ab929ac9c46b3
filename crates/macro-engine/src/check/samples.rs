//! Searches for a call of a pattern that passes a test, by changing one decision at a time.

use hashbrown::HashMap;
use peg_core::{Expr, ExprKind};

use crate::language::{Language, SentenceWriter, piece_of_syntax};

/// A search that takes more samples than this proves nothing.
const MOST_SAMPLES: usize = 5_000;
/// No-op macros are written from their patterns down to this depth, and below it like any rule.
const MOST_DEPTH: usize = 3;

/// What a test says of one sample.
pub(super) enum SampleOutcome<T> {
    /// It is no fair sample.
    Unfit,
    /// With how far it got.
    Failed(usize, T),
    Passed,
}

pub(super) struct Samples<'a> {
    language: &'a Language,
    writer: SentenceWriter<'a>,
    varieties: HashMap<&'a str, Vec<String>>,
    /// The option that is taken at each part of the pattern. Where there is none it is the first.
    decisions: HashMap<*const Expr, usize>,
}

impl<'a> Samples<'a> {
    pub(super) fn new(language: &'a Language, writer: SentenceWriter<'a>) -> Self {
        Self { language, writer, varieties: HashMap::new(), decisions: HashMap::new() }
    }

    /// The failure that got farthest, unless a sample of `pattern` passes. `test` is also given the failure
    /// that is to be beaten.
    pub(super) fn refute<T>(
        &mut self,
        pattern: &'a Expr,
        mut test: impl FnMut(&str, Option<&T>) -> SampleOutcome<T>,
    ) -> Option<T> {
        self.decisions.clear();
        let (mut best, mut budget, mut trials) = (None, MOST_SAMPLES, vec![(pattern, 0)]);
        let mut is_first = true;
        while let Some((part, option)) = trials.pop() {
            budget = budget.checked_sub(1)?;
            let (before, mut parts) = (self.decisions.insert(part, option), Vec::new());
            let outcome = self
                .write(pattern, 0, &mut parts)
                .map_or(SampleOutcome::Unfit, |text| test(&text, best.as_ref().map(|(_, why)| why)));
            match outcome {
                SampleOutcome::Passed => return None,
                SampleOutcome::Failed(reach, why) if best.as_ref().is_none_or(|(far, _)| reach > *far) => {
                    best = Some((reach, why))
                }
                _ if is_first => {}
                _ => {
                    self.decisions.insert(part, before.unwrap_or(0));
                    continue;
                }
            }
            is_first = false;
            parts.sort_by_key(|&(order, part)| (std::ptr::from_ref(part), order));
            parts.dedup_by_key(|(_, part)| std::ptr::from_ref(*part));
            parts.sort_by_key(|&(order, _)| order);
            trials.clear();
            for (_, part) in parts.into_iter().rev() {
                trials.extend((0..self.options(part)).rev().map(|option| (part, option)));
            }
        }
        best.map(|(_, why)| why)
    }

    pub(super) fn shortest(&self, part: &Expr) -> Option<String> {
        self.writer.shortest(part)
    }

    fn options(&mut self, part: &'a Expr) -> usize {
        match part.kind() {
            ExprKind::Choice(alternatives) => alternatives.len(),
            ExprKind::Optional(_) | ExprKind::OneOrMore(_) => 2,
            ExprKind::ZeroOrMore(_) => 3,
            ExprKind::Rule(rule) if !self.language.grammar().is_token(rule) => {
                1 + self.varieties.entry(rule).or_insert_with(|| self.writer.variety(rule)).len()
            }
            _ => 0,
        }
    }

    /// Adds to `parts` those that were written, numbered in order.
    fn write(&self, expr: &'a Expr, depth: usize, parts: &mut Vec<(usize, &'a Expr)>) -> Option<String> {
        if let Some((_, pattern)) = piece_of_syntax(expr, self.language).filter(|_| depth < MOST_DEPTH) {
            return self.write(pattern, depth + 1, parts);
        }
        parts.push((parts.len(), expr));
        let option = self.decisions.get(&std::ptr::from_ref(expr)).copied().unwrap_or(0);
        let mut inner = |inner: &'a Expr| self.write(inner, depth, parts);
        let times = match expr.kind() {
            ExprKind::Rule(rule) if option > 0 => {
                return self.varieties.get(&**rule)?.get(option - 1).cloned();
            }
            ExprKind::Choice(alternatives) => return inner(alternatives.get(option)?),
            ExprKind::Sequence(_) | ExprKind::Capture(..) => 1,
            ExprKind::Optional(_) => [1, 0][option],
            ExprKind::OneOrMore(_) | ExprKind::ZeroOrMore(_) => [1, 2, 0][option],
            _ => return self.writer.shortest(expr),
        };
        Some(expr.operands().iter().map(inner).collect::<Option<String>>()?.repeat(times))
    }
}
