//! Prints diagnostics for people and for tools.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use clap::ColorChoice;
use java_macros::Report;
use macro_engine::{Diagnostic, DiagnosticKind, Place, Severity};
use serde_json::{Value, json};

use crate::arguments::{Common, MessageFormat};
use crate::progress::ProgressDisplay;

/// Of a longer line, this many bytes on either side of the place are shown.
const CONTEXT_BYTES: usize = 100;

const FAULT_IN_INPUT: u8 = 1;
pub(crate) const WRONG_USE: u8 = 2;

/// Shows diagnostics, and keeps the exit status that they call for.
pub(crate) struct Console<'a> {
    pub(crate) common: &'a Common,
    pub(crate) progress: ProgressDisplay,
    pub(crate) status: u8,
}

impl Console<'_> {
    /// Shows the outcome of a run, which replaces that of any before it, and says whether all is well.
    pub(crate) fn tell(&mut self, report: &Report) -> bool {
        self.status = 0;
        self.show(report.diagnostics());
        if !report.is_ok() && report.is_misconfigured() {
            self.status = WRONG_USE;
        }
        report.is_ok()
    }

    pub(crate) fn refuse(&mut self, message: String) {
        self.refuse_as(DiagnosticKind::Usage, message);
    }

    pub(crate) fn refuse_as(&mut self, kind: DiagnosticKind, message: String) {
        self.show(&[Diagnostic::error(message).with_kind(kind)]);
        self.status = WRONG_USE;
    }

    /// Refuses the first of `paths` that does not exist, and then gives `None`.
    pub(crate) fn require_paths(&mut self, paths: &[std::path::PathBuf]) -> Option<()> {
        let Some(missing) = paths.iter().find(|path| !path.exists()) else { return Some(()) };
        self.refuse_as(DiagnosticKind::File, format!("{} does not exist", missing.display()));
        None
    }

    pub(crate) fn show(&mut self, diagnostics: &[Diagnostic]) {
        self.progress.clear();
        if diagnostics.iter().any(Diagnostic::is_error) {
            self.status = self.status.max(FAULT_IN_INPUT);
        }
        let color = match self.common.color {
            ColorChoice::Auto => anstream::ColorChoice::Auto,
            ColorChoice::Always => anstream::ColorChoice::Always,
            ColorChoice::Never => anstream::ColorChoice::Never,
        };
        let mut err = anstream::AutoStream::new(io::stderr().lock(), color);
        // With nowhere to report to, the exit status still tells.
        _ = diagnostics
            .iter()
            .try_for_each(|diagnostic| print(diagnostic, self.common.message_format, &mut err));
    }
}

fn print(diagnostic: &Diagnostic, format: MessageFormat, out: &mut impl Write) -> io::Result<()> {
    match format {
        MessageFormat::Human => writeln!(out, "{}\n", human(diagnostic)),
        MessageFormat::Short => {
            // A trace is of no use without its notes.
            let notes = diagnostic.notes().filter(|_| diagnostic.severity() == Severity::Note);
            let line = notes.fold(diagnostic.to_string(), |line, note| format!("{line}; {note}"));
            writeln!(out, "{}", line.replace(char::is_control, " "))
        }
        // Standard error has no buffer, and a JSON value displays in many small pieces.
        MessageFormat::Json => out.write_all(format!("{}\n", as_json(diagnostic)).as_bytes()),
    }
}

fn human(diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        _ => Level::NOTE,
    };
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
    let (source, start, span) = (place.source(), place.line_column(), place.span());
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
        let (start, span) = (place.map(Place::line_column), place.map(Place::span));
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
    object["kind"] = diagnostic.kind().name().into();
    object["severity"] = diagnostic.severity().to_string().into();
    object["related"] = diagnostic.related().map(|(place, text)| located(Some(place), text)).collect();
    object["notes"] = diagnostic.notes().collect();
    object
}
