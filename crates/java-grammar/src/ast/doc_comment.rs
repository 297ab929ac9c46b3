//! Picks the documentation comment among the comments before a declaration, as javac does: the last one counts.

use std::ops::Range;

use peg_core::Node;

/// The last `/** … */`, or the last run of `///` lines, among the comments after `token`.
pub(super) fn after(token: Node<'_>) -> Option<&str> {
    let text = token.tree().text();
    let mut found: Option<Range<usize>> = None;
    let mut is_in_lines = false;
    for comment in token.comments() {
        let (start, seen) = (comment.span().start, comment.translated_text());
        let end = start + comment.text().trim_ascii_end().len();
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

fn is_one_line_break(space: &str) -> bool {
    matches!(space.trim_matches([' ', '\t', '\x0c']), "\n" | "\r" | "\r\n")
}
