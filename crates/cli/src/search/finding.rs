//! `search`: prints each match.

use std::io::{self, Write};
use std::ops::Range;

use java_macros::Project;
use peg_core::LineIndex;
use peg_rewrite::Hit;
use serde_json::{Map, Value, json};

use super::job::{SearchJob, SearchedFile, at};
use crate::arguments::{SearchArguments, SearchFormat};
use crate::diagnostics::Console;

/// Of a longer line, only about this many bytes before and after the start of a match are printed.
const MOST_SHOWN: usize = 500;

pub(crate) fn search(
    project: &Project,
    pattern: &str,
    search: &SearchArguments,
    format: SearchFormat,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(job) = SearchJob::new(project, pattern, search, console) else { return Ok(()) };
    let print = |SearchedFile { source, tree, query, .. }: SearchedFile<'_>| {
        let (hits, mut text) = (query.find(tree).map_err(|error| at(&error, source))?, String::new());
        let Some(last) = hits.iter().map(|hit| hit.span().end).max() else { return Ok(Vec::new()) };
        let code = source.text();
        let lines =
            LineIndex::new(&code[..code[last..].find(['\n', '\r']).map_or(code.len(), |end| last + end)]);
        for hit in &hits {
            text += &match format {
                SearchFormat::Text => as_line(hit.span().start, source.name(), code, &lines),
                SearchFormat::Json => as_json(hit, source.name(), code, &lines).to_string(),
            };
            text.push('\n');
        }
        Ok(text.into_bytes())
    };
    job.run(print, console, out)
}

fn as_line(start: usize, path: &str, code: &str, lines: &LineIndex<'_>) -> String {
    let place = lines.line_column(start);
    let line = lines.line_span(place.line).unwrap_or_default();
    let from = code.floor_char_boundary(start.saturating_sub(MOST_SHOWN).max(line.start));
    let to = code.ceil_char_boundary((start + MOST_SHOWN).min(line.end));
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    format!("{path}:{place}: {}{}{}", cut(from > line.start), code[from..to].trim(), cut(to < line.end))
}

fn as_json(hit: &Hit<'_>, path: &str, code: &str, lines: &LineIndex<'_>) -> Value {
    let located = |span: Range<usize>| {
        let place = lines.line_column(span.start);
        json!({"line": place.line, "column": place.column, "start": span.start, "end": span.end, "text": code[span]})
    };
    let mut object = located(hit.span());
    object["path"] = path.into();
    object["captures"] =
        hit.captures().map(|(name, span)| (name.to_owned(), located(span))).collect::<Map<_, _>>().into();
    object
}
