//! Finds the comments at the end of text that recovery has skipped.
//!
//! The parse tree holds such text as one leaf, together with the spacing after it. In `int a = ; /** b */ int b;`
//! the comment is therefore inside the error, though it documents `b`.

use std::ops::Range;

/// Where the code of `text` ends, and the comments after that.
///
/// As in `recovery.peg`, a string that is not closed takes its line, and such a comment or text block takes the rest.
pub(super) fn split(text: &str) -> (usize, Vec<Range<usize>>) {
    let (mut at, mut code_end, mut comments) = (0, 0, Vec::new());
    while let Some(first) = text[at..].chars().next() {
        let (start, rest) = (at, &text[at..]);
        if first.is_ascii_whitespace() {
            at += 1;
        } else if rest.starts_with("//") {
            at += rest.find(['\r', '\n']).unwrap_or(rest.len());
            comments.push(start..at);
        } else if let Some(inside) = rest.strip_prefix("/*").and_then(|inside| inside.find("*/")) {
            at += inside + "/**/".len();
            comments.push(start..at);
        } else {
            at += match first {
                '/' if rest.starts_with("/*") => rest.len(),
                '"' if rest.starts_with(TEXT_BLOCK) => quoted_length(rest, TEXT_BLOCK),
                '"' | '\'' => quoted_length(rest, &rest[..1]),
                _ => first.len_utf8(),
            };
            code_end = text[..at].trim_ascii_end().len();
            comments.clear();
        }
    }
    (code_end, comments)
}

const TEXT_BLOCK: &str = "\"\"\"";

/// The length of the literal that `text` starts with, and that `quote` opens and closes.
fn quoted_length(text: &str, quote: &str) -> usize {
    let mut is_escaped = false;
    for (at, char) in text.char_indices().skip(quote.len()) {
        if quote != TEXT_BLOCK && matches!(char, '\r' | '\n') {
            return at;
        } else if !is_escaped && text[at..].starts_with(quote) {
            return at + quote.len();
        }
        is_escaped = !is_escaped && char == '\\';
    }
    text.len()
}
