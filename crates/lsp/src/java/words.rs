//! Splits Java into words, signs, literals and runs of white space, to compare two versions of it.

use std::ops::Range;

use crate::outline::is_letter;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Code,
    Literal,
    Space,
    /// A word or a sign in a comment.
    Comment,
}

pub(super) struct Word<'t> {
    pub(super) text: &'t str,
    pub(super) start: usize,
    pub(super) kind: Kind,
}

impl Word<'_> {
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// The length of the literal that `text` starts with. One that is not closed ends with its line.
fn literal_len(text: &str) -> Option<usize> {
    let quote = ["\"\"\"", "\"", "'"].into_iter().find(|quote| text.starts_with(quote))?;
    let mut chars = text.char_indices().skip(quote.len());
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => _ = chars.next(),
            '\n' | '\r' if quote.len() == 1 => return Some(at),
            _ if text[at..].starts_with(quote) => return Some(at + quote.len()),
            _ => {}
        }
    }
    Some(text.len())
}

fn comment_len(text: &str) -> Option<usize> {
    let line = || text.strip_prefix("//").map(|_| text.find(['\n', '\r']).unwrap_or(text.len()));
    line().or_else(|| Some(text.strip_prefix("/*")?.find("*/").map_or(text.len(), |at| at + 4)))
}

pub(super) fn words(text: &str) -> Vec<Word<'_>> {
    let (mut words, mut start, mut comment_end) = (Vec::new(), 0, 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        if start >= comment_end {
            comment_end = start + comment_len(rest).unwrap_or(0);
        }
        let kind = if start < comment_end { Kind::Comment } else { Kind::Code };
        let (len, kind) = match (kind == Kind::Code).then(|| literal_len(rest)).flatten() {
            Some(len) => (len, Kind::Literal),
            None if first.is_whitespace() => (rest.len() - rest.trim_start().len(), Kind::Space),
            None => (first.len_utf8().max(rest.len() - rest.trim_start_matches(is_letter).len()), kind),
        };
        words.push(Word { text: &rest[..len], start, kind });
        start += len;
    }
    words
}

/// Whether `name` is a whole word of `text`.
pub(super) fn has_word(text: &str, name: &str) -> bool {
    text.split(|c| !is_letter(c)).any(|word| word == name)
}
