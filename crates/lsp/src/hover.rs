//! Shows what the call under the cursor expands to.

use lsp_types::{Hover, MarkupContent, MarkupKind};

use crate::protocol::range_of;
use crate::workspace::{OpenFile, Workspace};

const MOST_BYTES: usize = 10_000;

pub(crate) fn hover(workspace: &Workspace, file: &OpenFile, offset: usize) -> Option<Hover> {
    let calls = file.current()?.document().calls().filter(|(_, definition)| !definition.is_no_op());
    let placed = calls.filter_map(|(call, definition)| Some((call.place()?.span(), definition)));
    let (span, definition) = placed.filter(|(span, _)| span.contains(&offset)).last()?;
    let (found, report) = workspace.with_unsaved().expand_call(&file.path, offset);
    let result = match (found, report.diagnostics().iter().find(|it| it.is_error())) {
        (Some((_, text)), _) => fenced("java", &unindented(&text, &file.source.text()[..span.start])),
        (None, Some(error)) if !workspace.runs_bodies && error.message().contains("--no-jvm") => {
            "This runs a body in Java. Start `sakhar lsp` with `--run-bodies` to see its result.".into()
        }
        (None, error) => fenced("text", error?.message()),
    };
    let value = format!("{}\n{result}", fenced("java", &definition.to_string()));
    let contents = MarkupContent::new(MarkupKind::Markdown, value).into();
    Some(Hover { contents, range: Some(range_of(&file.source, span)) })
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
