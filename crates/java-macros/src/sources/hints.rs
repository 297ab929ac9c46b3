//! Adds to an error the `require` that would mend it.

use macro_engine::{Diagnostic, DiagnosticKind, Place, Source};

use super::roots::Roots;
use crate::classes::Imports;
use crate::files::is_macro_file;
use crate::settings::Settings;
use crate::syntax::lexical::{Stretch, is_word_char, rough_tokens, stretches};

/// A call may start this many lines before the place where the parser gives up on it.
const LINES_BEFORE: usize = 2;
const MOST_HINTS: usize = 3;

struct Candidate {
    file: Source,
    module: String,
    name: String,
    /// Those of its first pattern.
    literals: Vec<String>,
}

/// The macros that a file could require. Their files are only scanned, since most have not been loaded, and some may have
/// errors of their own.
pub(crate) struct MacroHints(Vec<Candidate>);

impl MacroHints {
    pub(crate) fn of(roots: &Roots, settings: &Settings) -> Self {
        let mut candidates = Vec::new();
        for path in roots.names().filter(|name| is_macro_file(name)) {
            let Some(Ok(file)) = roots.read(path, settings) else { continue };
            let (imports, stem) =
                (Imports::read(file.text(), []), path.file_stem().unwrap_or_default().display());
            let module = format!("{}.{stem}", imports.package()).trim_start_matches('.').to_owned();
            candidates.extend(definitions_in(file.text()).into_iter().map(|(name, literals)| Candidate {
                file: file.clone(),
                module: module.clone(),
                name: name.into(),
                literals: literals.into_iter().map(String::from).collect(),
            }));
        }
        Self(candidates)
    }

    /// `error` with a note for each macro that is not in force, and whose pattern fits the text at the error.
    pub(crate) fn add_to(&self, error: Diagnostic, is_in_force: impl Fn(&str) -> bool) -> Diagnostic {
        let is_syntax = matches!(
            error.kind(),
            DiagnosticKind::Syntax | DiagnosticKind::Quotation | DiagnosticKind::Javac
        );
        let Some(place) = error.place().filter(|_| is_syntax && error.is_error()).cloned() else {
            return error;
        };
        let (before, after) = text_around(&place);
        let score = |it: &Candidate| -> usize {
            it.literals
                .iter()
                .filter(|literal| holds(before, literal) || holds(after, literal))
                .map(String::len)
                .sum()
        };
        // Signs alone say little, so they must stand close to the error.
        let last_line = before.rsplit('\n').next().unwrap_or(before);
        let found = self.0.iter().filter(|it| {
            it.literals.first().is_some_and(|first| holds(before, first))
                && it.literals.iter().find(|literal| literal.contains(is_word_char)).map_or_else(
                    || holds(last_line, &it.literals[0]),
                    |word| holds(before, word) || holds(after, word),
                )
                && it.file.name() != place.source().name()
                && !is_in_force(&it.name)
                && [it.require(), format!("require macro {}:*", it.module)]
                    .iter()
                    .all(|line| !place.source().text().contains(line))
        });
        let best = found.clone().map(score).max();
        found.filter(|it| Some(score(it)) == best).take(MOST_HINTS).fold(error, |error, it| {
            error.with_note(format!(
                "the macro `{}` may fit here; to use it, add `{}`",
                it.name,
                it.require()
            ))
        })
    }
}

impl Candidate {
    fn require(&self) -> String {
        match self.module.rsplit('.').next() == Some(&self.name) {
            true => format!("require macro {};", self.module),
            false => format!("require macro {}:{};", self.module, self.name),
        }
    }
}

/// The text of the statement or member at `place` up to the end of the word there, and the rest of that line.
fn text_around(place: &Place) -> (&str, &str) {
    let (source, start) = (place.source(), place.span().start);
    let (text, line) = (source.text(), source.line_of(start));
    let from = source.line_span(line.saturating_sub(LINES_BEFORE).max(1)).start.min(start);
    let from = from + text[from..start].rfind([';', '}']).map_or(0, |at| at + 1);
    let end = text[start..].find(char::is_whitespace).map_or(text.len(), |len| start + len);
    (&text[from..end], &text[end..source.line_span(line).end.max(end)])
}

/// Whether `text` has `literal`, other than inside a longer word.
fn holds(text: &str, literal: &str) -> bool {
    text.match_indices(literal).any(|(at, _)| {
        !(literal.starts_with(is_word_char) && text[..at].ends_with(is_word_char)
            || literal.ends_with(is_word_char) && text[at + literal.len()..].starts_with(is_word_char))
    })
}

/// The macros and operators of a macro file that other files can call, each with the literals of its first pattern.
fn definitions_in(text: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut found, mut last, mut is_open) = (Vec::<(&str, Vec<&str>)>::new(), [""; 6], false);
    for (kind, stretch) in stretches(text) {
        match (kind, found.last_mut().filter(|_| is_open)) {
            (Stretch::Quoted, Some((_, literals))) => {
                literals.extend(stretch.get(1..stretch.len() - 1).filter(|it| !it.is_empty()))
            }
            (Stretch::Code, _) => {
                for token in rough_tokens(stretch) {
                    last.rotate_left(1);
                    last[5] = token;
                    match last {
                        [first @ .., "macro", name, "as" | "under" | "replaces"]
                        | [first @ .., "operator", name, "infix" | "prefix" | "postfix"] => {
                            is_open = !first.contains(&"private");
                            found.extend(is_open.then(|| (name, Vec::new())));
                        }
                        [.., "{" | ";" | "above" | "below" | "like"] => is_open = false,
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }
    found
}
