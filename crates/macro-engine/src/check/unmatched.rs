//! Warns of a pattern in which one part always takes what the next part needs, as in `modifier* "@" "Data"`.
//!
//! Samples ignore lookaheads, so their failure alone proves nothing. The part that is to blame must be found too.

use peg_core::{Expr, ExprKind};

use super::samples::{SampleOutcome, Samples};
use super::subject::Subject;
use crate::code::{Diagnostic, DiagnosticKind, Source, short_name};

impl<'a> Subject<'_, 'a> {
    pub(super) fn unmatched(&mut self, samples: &mut Samples<'a>) -> Option<Diagnostic> {
        let (resolved, case) = (self.resolved, self.case);
        let pattern = &resolved.patterns[case].expr;
        samples.refute(pattern, |text, _| match self.call(text) {
            Some(_) => SampleOutcome::Passed,
            None => SampleOutcome::Failed(0, ()),
        })?;
        let rows = pattern.descendants().filter(|part| matches!(part.kind(), ExprKind::Sequence(_)));
        let mut splits = rows.flat_map(|row| (1..row.operands().len()).map(|at| row.operands().split_at(at)));
        let (rule, taken) = splits.find_map(|(before, after)| {
            let (rule, is_optional) = called_by(before.last()?)?;
            let own = if is_optional { String::new() } else { samples.shortest(before.last()?)? };
            let text =
                own.clone() + &after.iter().map(|part| samples.shortest(part)).collect::<Option<String>>()?;
            let read =
                self.resources.parsers.parse(self.language, rule, &Source::new("", &text), false).ok()?;
            Some((rule, text.get(own.len()..read.len())?.trim().to_owned()))
                .filter(|(_, taken)| !taken.is_empty())
        })?;
        let message = format!(
            "{} can never match, since `{}` takes the `{taken}` that is meant to come after it",
            self.title(),
            short_name(rule)
        );
        let advice =
            "nothing gives back what it has matched; stop it with a lookahead `!(…)`, or use a narrower rule";
        let warning = Diagnostic::warning(message).with_kind(DiagnosticKind::HiddenMacro).with_note(advice);
        Some(warning.at(resolved.definition.pattern_place(case).cloned()))
    }
}

/// The one rule that `part` matches, and whether it may match that rule once more than it must.
fn called_by(mut part: &Expr) -> Option<(&str, bool)> {
    let mut is_optional = false;
    loop {
        match part.kind() {
            ExprKind::Rule(rule) => return Some((rule, is_optional)),
            ExprKind::Optional(_) | ExprKind::ZeroOrMore(_) | ExprKind::OneOrMore(_) => is_optional = true,
            ExprKind::Capture(..) => {}
            _ => return None,
        }
        part = part.operands().first()?;
    }
}
