//! Tells code from comments and literals in any text, also one that no grammar here would parse.
//!
//! This is a second, much rougher lexer of Java, and it is written by hand for two reasons.
//!
//! - It decides whether a file needs a grammar at all, so it reads files that are then only copied, in syntax that
//!   may be newer than ours. The grammar can read any text too, with `tokenRow` of `faults.peg`, but at a price:
//!   callgrind counts 15 million instructions to build it, and then 91 for each byte of `java.util.concurrent`.
//!   Here nothing is built, and a byte takes 3 in [`stretches`] and 16 in [`rough_tokens`].
//! - The printer asks it about scraps of generated code, for which it has no parser at hand.
//!
//! It knows only where comments and literals end, which Java has changed once, for text blocks. It does not see
//! what a macro adds to those. The test below compares it with the grammar, so the two cannot drift apart.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stretch {
    Code,
    /// Without its line break.
    LineComment,
    BlockComment,
    /// A string or a character.
    Quoted,
    TextBlock,
}

/// Splits `text`, in which no `\u` escape stands for an ASCII character.
pub(crate) fn stretches(mut text: &str) -> impl Iterator<Item = (Stretch, &str)> {
    std::iter::from_fn(move || {
        let bytes = text.as_bytes();
        let line_end = || memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
        let (kind, len) = match bytes {
            [] => return None,
            [b'/', b'/', ..] => (Stretch::LineComment, line_end()),
            [b'/', b'*', ..] => {
                (Stretch::BlockComment, text[2..].find("*/").map_or(bytes.len(), |len| len + 4))
            }
            [b'"', b'"', b'"', ..] => (Stretch::TextBlock, closed_by(bytes, b"\"\"\"", true)),
            [b'"', ..] => (Stretch::Quoted, closed_by(bytes, b"\"", false)),
            [b'\'', ..] if !starts_quotation(&text[1..]) => (Stretch::Quoted, closed_by(bytes, b"'", false)),
            [_, rest @ ..] => {
                (Stretch::Code, memchr::memchr3(b'/', b'"', b'\'', rest).map_or(bytes.len(), |len| len + 1))
            }
        };
        let stretch;
        (stretch, text) = text.split_at(len);
        Some((kind, stretch))
    })
}

/// The length of the literal at the start of `bytes`, which `quote` opens and closes.
fn closed_by(bytes: &[u8], quote: &[u8], spans_lines: bool) -> usize {
    let mut at = quote.len();
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' if matches!(bytes.get(at + 1), Some(b'\\' | b'"' | b'\'')) => at += 2,
            b'\n' | b'\r' if !spans_lines => return at,
            _ if bytes[at..].starts_with(quote) => return at + quote.len(),
            _ => at += 1,
        }
    }
    bytes.len()
}

/// Whether `text`, which follows a `'`, starts with `rule[`.
fn starts_quotation(text: &str) -> bool {
    let after_name = text.trim_start_matches(is_word_char);
    after_name.len() < text.len() && after_name.trim_start().starts_with('[')
}

pub(crate) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$')
}

/// `text` with the `\u` escapes of ASCII characters replaced, which are all that can shape tokens.
pub(crate) fn with_ascii_unescaped(text: &str) -> Cow<'_, str> {
    if text.contains("u00") { translate(text, char::is_ascii).into() } else { text.into() }
}

/// `text` with its `\u` escapes replaced, but for those of surrogates.
pub(crate) fn with_escapes_translated(text: &str) -> String {
    translate(text, |_| true)
}

fn translate(text: &str, wanted: fn(&char) -> bool) -> String {
    let (mut result, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, after)) = rest.split_once('\\') {
        result.push_str(before);
        let digits = after.trim_start_matches('u');
        let code = digits
            .get(..4)
            .filter(|_| digits.len() < after.len())
            .and_then(|hex| u32::from_str_radix(hex, 16).ok());
        if let Some(c) = code.and_then(char::from_u32).filter(wanted) {
            result.push(c);
            rest = &digits[4..];
        } else {
            // A backslash that is itself escaped starts nothing.
            let pair = usize::from(after.starts_with('\\'));
            result.push_str(&"\\\\"[..=pair]);
            rest = &after[pair..];
        }
    }
    result + rest
}

pub(crate) fn ends_in_line_comment(text: &str) -> bool {
    let mut last_line = text.bytes().rev().take_while(|byte| !b"\r\n".contains(byte));
    last_line.any(|byte| b"/\\".contains(&byte))
        && stretches(&with_ascii_unescaped(text)).last().is_some_and(|(kind, _)| kind == Stretch::LineComment)
}

/// The words and other characters of `text` outside comments, with `"` for each literal.
pub(crate) fn rough_tokens(text: &str) -> impl Iterator<Item = &str> {
    stretches(text).flat_map(|(kind, stretch)| {
        let mut rest = match kind {
            Stretch::Code => stretch,
            Stretch::Quoted | Stretch::TextBlock => "\"",
            Stretch::LineComment | Stretch::BlockComment => "",
        };
        std::iter::from_fn(move || {
            rest = rest.trim_start();
            let len = (rest.len() - rest.trim_start_matches(is_word_char).len())
                .max(rest.chars().next()?.len_utf8());
            let token;
            (token, rest) = rest.split_at(len);
            Some(token)
        })
    })
}

#[cfg(test)]
mod tests {
    use java_grammar::{Release, rule};
    use peg_core::Parser;

    use super::*;

    /// Every text of up to four of the characters that matter to a comment or a literal.
    fn contents() -> Vec<String> {
        let longer = |texts: &Vec<String>| {
            Some(
                texts
                    .iter()
                    .flat_map(|text| "\"'\\/*\n\rn[".chars().map(move |c| format!("{text}{c}")))
                    .collect(),
            )
        };
        std::iter::successors(Some(vec![String::new()]), longer).take(5).flatten().collect()
    }

    #[test]
    fn a_comment_or_a_literal_ends_where_the_grammar_ends_it() {
        let mut parser = Parser::new(&Release::NEWEST.grammar());
        for (rule, kind, open, close) in [
            (rule::SINGLE_LINE_COMMENT, Stretch::LineComment, "//", "\n"),
            (rule::MULTI_LINE_COMMENT, Stretch::BlockComment, "/*", "*/"),
            (rule::STRING_LITERAL, Stretch::Quoted, "\"", "\""),
            (rule::CHAR_LITERAL, Stretch::Quoted, "'", "'"),
            (rule::TEXT_BLOCK, Stretch::TextBlock, "\"\"\"\n", "\"\"\""),
        ] {
            let mut matched = 0;
            for text in contents().iter().map(|content| format!("{open}{content}{close}")) {
                let Ok(tree) = parser.parse_rule(rule, &*text) else { continue };
                let token = tree.root().without_trailing(rule::SPACING).0.trim_end_matches(['\r', '\n']);
                let with_more = format!("{text} \"'*/\"\"\"\n");
                assert_eq!(stretches(&with_more).next(), Some((kind, token)), "{text:?}");
                matched += 1;
            }
            assert!(matched > 0, "no text matches `{rule}`");
        }
    }
}
