//! Matches code against a pattern: parses its text anew, and then puts its own parts in the new tree.

use std::ops::Range;

use hashbrown::HashMap;
use peg_core::Expr;

use crate::code::{Diagnostic, DiagnosticKind, Match, Source};
use crate::definition::{Macro, Strategy};
use crate::host::Host;
use crate::language::{Language, Parsers};

/// The name of the macro that a pattern becomes, which no user can write.
const NAME: &str = "a pattern";
/// An engine keeps the grammars of this many patterns.
const MOST_PATTERNS: usize = 1024;

/// The text of some code, and its matches by the tokens that they span.
#[derive(Default)]
struct Original {
    text: String,
    /// Where each token starts.
    starts: Vec<usize>,
    /// The outermost for each run of tokens.
    matches: HashMap<Range<usize>, Match>,
}

#[derive(Default)]
pub(crate) struct Rematcher {
    /// For a language and a pattern: that language, and the same with the pattern as a macro.
    patterns: HashMap<(usize, String), (Language, Language)>,
}

impl Rematcher {
    pub(crate) fn rematch(
        &mut self,
        parsers: &mut Parsers,
        home: &Language,
        code: &Match,
        pattern: &str,
    ) -> Result<Option<Match>, Diagnostic> {
        let key = (home.identity(), pattern.to_owned());
        if !self.patterns.contains_key(&key) {
            let refuse = |message: &str| {
                Diagnostic::error(format!("in the pattern `{}`: {message}", pattern.trim()))
                    .with_kind(DiagnosticKind::Definition)
            };
            let expr = Expr::parse(pattern).map_err(|error| refuse(error.message()))?;
            let language = home.define(Macro::new(NAME, Strategy::Called, expr));
            let language = language
                .map_err(|error| refuse(&error.message().replace(&format!("macro `{NAME}`"), "it")))?;
            if self.patterns.len() == MOST_PATTERNS {
                self.patterns.clear();
            }
            self.patterns.insert(key.clone(), (home.clone(), language));
        }
        let language = self.patterns[&key].1.clone();
        Ok(reparsed(parsers, &language, language.start_with(NAME)?, code))
    }
}

/// All of `code` as a match of `rule`, made of the parts of `code`.
pub(crate) fn reparsed(
    parsers: &mut Parsers,
    language: &Language,
    rule: &str,
    code: &Match,
) -> Option<Match> {
    let original = Original::of(code, language.host());
    Some(original.graft(&parsers.parse(language, rule, &Source::new("", &original.text), true).ok()?))
}

impl Original {
    fn of(code: &Match, host: &dyn Host) -> Self {
        let (mut original, mut work) = (Self::default(), vec![(code.clone(), None)]);
        while let Some((code, first)) = work.pop() {
            if let Some(first) = first {
                original.matches.insert(first..original.starts.len(), code);
                continue;
            }
            let inner = code.innermost();
            work.push((code, Some(original.starts.len())));
            if !inner.is_token() && !inner.is_text() {
                work.extend(inner.parts().into_iter().rev().map(|part| (part, None)));
                continue;
            }
            let text = inner.original_text();
            let Some(first) = text.chars().next() else { continue };
            if original.text.chars().next_back().is_some_and(|last| host.would_join(last, first)) {
                original.text.push(' ');
            }
            original.starts.push(original.text.len());
            original.text.push_str(&text);
        }
        original
    }

    fn at(&self, span: Range<usize>) -> Option<&Match> {
        let token = |at: usize| {
            if at == self.text.len() { Some(self.starts.len()) } else { self.starts.binary_search(&at).ok() }
        };
        self.matches.get(&(token(span.start)?..token(span.end)?)).filter(|_| !span.is_empty())
    }

    /// `root`, which was parsed from the text, with the original in place of each node that has one.
    fn graft(&self, root: &Match) -> Match {
        let (mut work, mut results) = (vec![(root.clone(), None)], Vec::new());
        while let Some((code, count)) = work.pop() {
            let (original, rule) = (code.origin().and_then(|(_, span)| self.at(span)), code.rule_key());
            let parts =
                match (count, original.zip(rule).and_then(|(original, rule)| original.as_match_of(rule))) {
                    (Some(count), _) => results.split_off(results.len() - count),
                    (None, Some(same)) => {
                        results.push(same);
                        continue;
                    }
                    _ if code.is_text() => {
                        results.push(Match::verbatim(&code.original_text()));
                        continue;
                    }
                    _ if let Some(original) = original.filter(|_| code.is_token()) => {
                        vec![original.innermost()]
                    }
                    _ => {
                        let parts = code.raw_parts();
                        work.push((code, Some(parts.len())));
                        work.extend(parts.into_iter().rev().map(|part| (part, None)));
                        continue;
                    }
                };
            results.push(match rule {
                Some(rule) => Match::new(rule, parts),
                None => Match::new_capture(code.capture_name().unwrap_or_default(), parts),
            });
        }
        results.pop().unwrap_or_else(|| root.clone())
    }
}
