//! Tells the printer where comments and literals are, and which comments document a member.

use std::ops::Range;

use macro_engine::DocComment;

use crate::syntax::lexical::{Stretch, stretches};

fn located(text: &str) -> impl Iterator<Item = (Stretch, Range<usize>)> {
    stretches(text)
        .scan(0, |at, (kind, stretch)| Some((kind, std::mem::replace(at, *at + stretch.len())..*at)))
}

/// See [`Host::code_in`](macro_engine::Host::code_in). The line break after a `//` comment counts as part of it.
pub(super) fn code_in(text: &str) -> Vec<Range<usize>> {
    let (mut code, mut last) = (Vec::<Range<usize>>::new(), Stretch::Quoted);
    // An escape may stand for a quote, and the offsets would not survive its translation.
    let has_escapes = [
        "u0022", "u0027", "u002f", "u002F", "u002a", "u002A", "u005c", "u005C", "u000a", "u000A", "u000d",
        "u000D",
    ];
    if text.contains("u00") && has_escapes.iter().any(|escape| text.contains(escape)) {
        return code;
    }
    for (kind, span) in located(text) {
        match (std::mem::replace(&mut last, kind), kind, code.last_mut()) {
            (Stretch::Code, Stretch::Code, Some(before)) => before.end = span.end,
            (before, Stretch::Code, _) => {
                let line_break = 1 + usize::from(text[span.clone()].starts_with("\r\n"));
                code.push(span.start + if before == Stretch::LineComment { line_break } else { 0 }..span.end)
            }
            _ => {}
        }
    }
    code
}

/// The comments in `/**` and the rows of comments in `///` that start a line, or stand where a member can start.
pub(super) fn doc_comments(text: &str) -> Vec<DocComment> {
    let mut found = Vec::new();
    if !text.contains("/**") && !text.contains("///") {
        return found;
    }
    let (mut before, mut comment) = (b';', None::<Range<usize>>);
    for (kind, span) in located(text) {
        let stretch = &text[span.clone()];
        match kind {
            Stretch::BlockComment if stretch.starts_with("/**") && stretch.len() > 4 => {
                comment = Some(comment.map_or(span.start, |earlier| earlier.start)..span.end)
            }
            Stretch::LineComment if stretch.starts_with("///") => {
                let end = span.end
                    + if text[span.end..].starts_with("\r\n") {
                        2
                    } else {
                        usize::from(span.end < text.len())
                    };
                comment = Some(
                    comment
                        .filter(|row| text[row.clone()].starts_with("///"))
                        .map_or(span.start, |row| row.start)..end,
                );
            }
            Stretch::BlockComment | Stretch::LineComment => {}
            _ => {
                let Some(&last) = stretch.trim_ascii_end().as_bytes().last() else { continue };
                let start = span.end - stretch.trim_ascii_start().len();
                let starts_line = |span: &Range<usize>| {
                    text[..span.start].trim_end_matches([' ', '\t']).ends_with(['\r', '\n'])
                };
                if let Some(span) =
                    comment.take().filter(|span| b";{},".contains(&before) || starts_line(span))
                {
                    let is_listed = before == b',';
                    let len = text[start..].find(|c: char| ";{}=".contains(c) || c == ',' && is_listed);
                    let head = start..len.map_or(text.len(), |len| start + len);
                    found.extend((!head.is_empty()).then_some(DocComment { span, head, is_listed }));
                }
                before = last;
            }
        }
    }
    found
}

/// See [`Host::end_of_declaration`](macro_engine::Host::end_of_declaration).
pub(super) fn end_of_declaration(code: &str, comment: &DocComment) -> Option<usize> {
    let is_end = |c: char| matches!(c, ';' | '{' | '}') || c == ',' && comment.is_listed;
    let stretches = located(code).filter(|(kind, _)| *kind == Stretch::Code);
    stretches.filter_map(|(_, span)| Some(span.start + code[span].rfind(is_end)? + 1)).last()
}
