//! Picks the documentation comment among the comments before a declaration, as javac does: the last one counts.
//! Unlike javac 25, it takes `/**/` for an ordinary comment.

use std::ops::Range;

use peg_core::Node;

use super::skipped;

/// The last `/** … */`, or the last run of `///` lines, among the comments after `token`.
pub(super) fn after(token: Node<'_>) -> Option<&str> {
    let text = token.tree().text();
    let mut found: Option<Range<usize>> = None;
    let mut is_in_lines = false;
    for (span, seen) in comments(token) {
        let (start, end) = (span.start, span.start + text.get(span)?.trim_ascii_end().len());
        let is_line = seen.starts_with("///");
        match &mut found {
            Some(lines) if is_line && is_in_lines && is_one_line_break(&text[lines.end..start]) => {
                lines.end = end
            }
            _ if is_line || seen.starts_with("/**") && seen != "/**/" => found = Some(start..end),
            _ => {}
        }
        is_in_lines = is_line;
    }
    text.get(found?)
}

/// The span and the translated text of each comment after `token`.
fn comments(token: Node<'_>) -> Vec<(Range<usize>, &str)> {
    if !token.is_error() {
        return token.comments().map(|comment| (comment.span(), comment.translated_text())).collect();
    }
    let (text, start) = (token.text(), token.span().start);
    let (_, comments) = skipped::split(text);
    comments.into_iter().map(|span| (start + span.start..start + span.end, &text[span])).collect()
}

fn is_one_line_break(space: &str) -> bool {
    matches!(space.trim_matches([' ', '\t', '\x0c']), "\n" | "\r" | "\r\n")
}
