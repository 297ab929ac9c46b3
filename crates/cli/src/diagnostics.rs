//! Prints diagnostics for people and for tools.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use macro_engine::{Diagnostic, Place};
use serde_json::{Value, json};

use crate::arguments::MessageFormat;

/// Of a longer line, this many bytes on either side of the place are shown.
const CONTEXT_BYTES: usize = 100;

pub(crate) fn print(diagnostic: &Diagnostic, format: MessageFormat, out: &mut impl Write) -> io::Result<()> {
    match format {
        MessageFormat::Human => writeln!(out, "{}\n", human(diagnostic)),
        MessageFormat::Short => writeln!(out, "{}", diagnostic.to_string().replace(char::is_control, " ")),
        MessageFormat::Json => writeln!(out, "{}", as_json(diagnostic)),
    }
}

fn human(diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let main = Group::with_title(level.primary_title(diagnostic.message()));
    let main = diagnostic.place().into_iter().fold(main, with_excerpt);
    let related = diagnostic
        .related()
        .map(|(place, text)| with_excerpt(Group::with_title(Level::NOTE.primary_title(text)), place));
    let notes = diagnostic.notes().map(|note| Level::NOTE.message(note.replace(char::is_control, " ")));
    let groups: Vec<Group<'_>> = [main.elements(notes)].into_iter().chain(related).collect();
    Renderer::styled().term_width(3 * CONTEXT_BYTES).render(&groups)
}

/// Adds the place and its first line, or the part of a long line that is near it.
fn with_excerpt<'a>(group: Group<'a>, place: &'a Place) -> Group<'a> {
    let (source, start, span) = (place.source(), place.start(), place.span());
    let (text, line) = (source.text(), source.line_span(start.line));
    let at = span.start.min(line.end);
    let from = text.floor_char_boundary(at.saturating_sub(CONTEXT_BYTES).max(line.start));
    let to = text.ceil_char_boundary((at + CONTEXT_BYTES).min(line.end));
    let marked = AnnotationKind::Primary.span(at - from..span.end.clamp(at, to) - from);
    let snippet = Snippet::source(&text[from..to]).line_start(start.line).annotation(marked);
    if from == line.start {
        group.element(snippet.path(source.name()))
    } else {
        group.element(Origin::path(source.name()).line(start.line).char_column(start.column)).element(snippet)
    }
}

fn as_json(diagnostic: &Diagnostic) -> Value {
    let located = |place: Option<&Place>, message: &str| {
        let (start, span) = (place.map(Place::start), place.map(Place::span));
        json!({
            "path": place.map(|place| place.source().name()),
            "line": start.map(|start| start.line),
            "column": start.map(|start| start.column),
            "start": span.as_ref().map(|span| span.start),
            "end": span.map(|span| span.end),
            "message": message,
        })
    };
    let mut object = located(diagnostic.place(), diagnostic.message());
    object["severity"] = if diagnostic.is_error() { "error" } else { "warning" }.into();
    object["related"] = diagnostic.related().map(|(place, text)| located(Some(place), text)).collect();
    object["notes"] = diagnostic.notes().collect();
    object
}
