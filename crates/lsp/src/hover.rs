//! Shows what the call under the cursor expands to.

use std::ops::Range;

use lsp_types::{Hover, MarkupContent, MarkupKind};

use crate::protocol::range_of;
use crate::shadow::Shadow;
use crate::workspace::OpenFile;

const MOST_BYTES: usize = 10_000;

pub(crate) fn hover(file: &OpenFile, offset: usize) -> Option<Hover> {
    let (revision, shadow) = (file.revision.as_ref()?, &file.shadow);
    let (span, definition) =
        revision.calls().filter(|(span, called)| span.contains(&offset) && !called.is_no_op()).last()?;
    let holds_call = |other: &Range<usize>| other.start <= span.start && span.start < other.end;
    let mut errors = revision.diagnostics.iter().filter(|it| it.is_error());
    let is_here = |place: &java_macros::macro_engine::Place| {
        *place.source() == file.source && span.contains(&place.span().start)
    };
    let failure = errors.find(|it| {
        shadow.is_unexpanded || it.place().into_iter().chain(it.related().map(|(at, _)| at)).any(is_here)
    });
    let result = match failure {
        _ if revision.not_run.iter().any(holds_call) => {
            "This runs a body in Java. Start `sakhar lsp` with `--run-bodies` to see its result.".into()
        }
        Some(error) => fenced("text", error.message()),
        None => fenced("java", &unindented(&result_of(shadow, &span), &file.source.text()[..span.start])),
    };
    let value = format!("{}\n{result}", fenced("java", &definition.to_string()));
    let contents = MarkupContent::new(MarkupKind::Markdown, value).into();
    Some(Hover { contents, range: Some(range_of(&file.source, span)) })
}

/// All the Java that comes of `call`. What it adds in another place, and each member of a class, starts a new line.
fn result_of(shadow: &Shadow, call: &Range<usize>) -> String {
    let (java, mut text, mut done, mut depth) = (shadow.java.text(), String::new(), None, 0_isize);
    let adds_members = shadow.source.text()[call.clone()].starts_with('@');
    for part in shadow.parts_of(call) {
        let gap = done.replace(part.end).map_or("", |done| &java[done..part.start]);
        let ends_member = adds_members && depth == 0 && text.ends_with(['}', ';']);
        text.push_str(if ends_member || !gap.trim().is_empty() { "\n" } else { gap });
        depth += java[part.clone()].matches('{').count() as isize
            - java[part.clone()].matches('}').count() as isize;
        text.push_str(&java[part]);
    }
    text.trim().into()
}

/// `text` without the indentation of the line that `before` ends in.
fn unindented(text: &str, before: &str) -> String {
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let indentation = &line[..line.len() - line.trim_start().len()];
    text.lines().map(|line| line.strip_prefix(indentation).unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// The fence is longer than any row of backticks in `text`, which so stays text.
fn fenced(language: &str, text: &str) -> String {
    let (shown, more) = text.split_at(text.floor_char_boundary(MOST_BYTES));
    let fence = "`".repeat(shown.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{shown}{}\n{fence}", if more.is_empty() { "" } else { "…" })
}
