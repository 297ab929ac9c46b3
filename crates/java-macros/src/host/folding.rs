//! Puts Java on one line without changing what it means, so that generated code does not shift the user's lines.
//!
//! Only two things in Java depend on a line break: a line comment ends at one, and a text block holds some. So line
//! comments are dropped, and each text block becomes the string literal with the same value.

use std::fmt::Write;

use crate::syntax::lexical::{Stretch, stretches, with_ascii_unescaped};

/// `text` on one line: line comments go, and text blocks become strings.
pub(super) fn fold(text: &str) -> String {
    let (text, mut folded) = (with_ascii_unescaped(text), String::with_capacity(text.len()));
    for (kind, stretch) in stretches(&text) {
        match kind {
            Stretch::LineComment => {}
            Stretch::TextBlock => folded.push_str(&text_block_as_string(stretch)),
            _ => {
                for (index, line) in stretch.split(['\r', '\n']).enumerate() {
                    if index > 0 && !folded.ends_with(' ') {
                        folded.push(' ');
                    }
                    folded.push_str(if index > 0 { line.trim_ascii_start() } else { line });
                }
            }
        }
    }
    folded
}

/// The string literal with the value of a text block (JLS 3.10.6).
fn text_block_as_string(block: &str) -> String {
    let content =
        block[3..].strip_suffix("\"\"\"").unwrap_or(&block[3..]).replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<&str> = content.split('\n').skip(1).collect();
    let is_space = |c: char| {
        matches!(c, '\u{1c}'..='\u{1f}') || c.is_whitespace() && !"\u{85}\u{a0}\u{2007}\u{202f}".contains(c)
    };
    let counts = |&(index, line): &(usize, &&str)| index + 1 == lines.len() || !line.chars().all(is_space);
    let indents = lines
        .iter()
        .enumerate()
        .filter(counts)
        .map(|(_, line)| line.chars().take_while(|&c| is_space(c)).count());
    let indent = indents.min().unwrap_or(0);
    let stripped: Vec<String> =
        lines.iter().map(|line| line.trim_end_matches(is_space).chars().skip(indent).collect()).collect();
    let (stripped, mut literal) = (stripped.join("\n"), String::from("\""));
    let mut chars = stripped.chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next() {
                // An octal escape before the break must not take a digit from after it.
                Some('\n') if literal.ends_with(|c: char| c.is_ascii_digit()) => {
                    if let Some(digit) = chars.clone().next().filter(char::is_ascii_digit) {
                        _ = write!(literal, "\\{:03o}", u32::from(digit));
                        chars.next();
                    }
                }
                Some('\n') | None => {}
                Some(escaped) => literal.extend(['\\', escaped]),
            },
            '\n' => literal.push_str("\\n"),
            '"' => literal.push_str("\\\""),
            c => literal.push(c),
        }
    }
    literal + "\""
}
