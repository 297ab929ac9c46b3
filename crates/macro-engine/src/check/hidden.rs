//! Warns of a pattern that an earlier alternative takes every call from.

use peg_core::{Expr, Node, ParseOptions};

use super::samples::{SampleOutcome, Samples};
use super::subject::Subject;
use crate::code::{Diagnostic, DiagnosticKind, short_name};

impl<'a> Subject<'_, 'a> {
    pub(super) fn hidden(&mut self, samples: &mut Samples<'a>) -> Option<Diagnostic> {
        let (resolved, case) = (self.resolved, self.case);
        let (definition, host) = (&resolved.definition, self.language.host());
        // Where `prioritary` would open another road to its rule, that road hides it too.
        let roads = |parent: &str, prioritary: bool| {
            host.other_roads(&Expr::rule(resolved.rule()), parent, prioritary)
        };
        let mut rules: Vec<&str> = resolved.parent().into_iter().collect();
        if let [parent] = rules[..]
            && !definition.prioritary
        {
            let open = roads(parent, false);
            let closed = roads(parent, true).into_iter().map(|(rule, _)| rule);
            rules.extend(closed.filter(|rule| open.iter().all(|(other, _)| other != rule)));
        }
        samples.refute(&resolved.patterns[case].expr, |text, _| {
            match self.call(text).map(|call| call.case()) {
                Some(earlier) if earlier < case => {
                    let warning = Diagnostic::warning(format!(
                        "{} can never match, since an earlier one hides it; put it first",
                        self.title()
                    ))
                    .with_kind(DiagnosticKind::HiddenMacro);
                    let warning = warning.at(definition.pattern_place(case).cloned());
                    SampleOutcome::Failed(
                        0,
                        warning
                            .with_related(definition.pattern_place(earlier).cloned(), "this matches first"),
                    )
                }
                Some(own) if own == case => {
                    let mut outcomes =
                        rules.iter().enumerate().map(|(index, rule)| self.reached_from(rule, index, text));
                    outcomes
                        .find(|outcome| !matches!(outcome, SampleOutcome::Passed))
                        .unwrap_or(SampleOutcome::Passed)
                }
                _ => SampleOutcome::Unfit,
            }
        })
    }

    pub(super) fn title(&self) -> String {
        let start = if self.resolved.patterns.len() > 1 { "this pattern of macro" } else { "macro" };
        format!("{start} `{}`", self.resolved.definition.name)
    }

    /// Whether `rule`, which lies `distance` rules outside the macro's own, reads `text` as a call.
    fn reached_from(&mut self, rule: &str, distance: usize, text: &str) -> SampleOutcome<Diagnostic> {
        let (definition, options) = (&self.resolved.definition, ParseOptions::new().prefix().rule(rule));
        let Ok(tree) = self.resources.parsers.of(self.language).parse_with(text, options) else {
            return SampleOutcome::Unfit;
        };
        if tree.indexed().iter().any(|node| node.name() == self.resolved.rule() && node.span().start == 0) {
            return SampleOutcome::Passed;
        }
        let winner = tree.root().children().next().map_or(rule, Node::name);
        let (title, alternative, rule) = (self.title(), short_name(winner), short_name(rule));
        let within = if distance > 0 { format!(" as a `{rule}`") } else { String::new() };
        let advice = match definition.prioritary {
            true => "the one that is required or defined last is tried first",
            false => "`prioritary` would fix that",
        };
        let warning = Diagnostic::warning(format!(
            "{title} can never match{within}, since `{alternative}`, an earlier alternative of `{rule}`, hides it; {advice}"
        )).with_kind(DiagnosticKind::HiddenMacro);
        let place = definition.pattern_place(self.case).filter(|_| definition.cases.len() > 1).cloned();
        let rival = self.language.entry(winner).and_then(|entry| entry.resolved.definition.place());
        let note = format!("in `{}`, that takes `{}`", text.trim(), tree.root().text().trim());
        SampleOutcome::Failed(
            1 + distance,
            warning
                .at(place)
                .at(definition.place())
                .with_related(rival, "this matches first")
                .with_note(note),
        )
    }
}
