//! Java's string literals, written and read.

use std::fmt::Write;

/// `text` as it must be written between the quotes of a Java literal.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '"' | '\\' => escaped.extend(['\\', c]),
            '\n' => escaped.push_str("\\n"),
            '\r' => escaped.push_str("\\r"),
            '\t' => escaped.push_str("\\t"),
            _ if c.is_ascii_control() => _ = write!(escaped, "\\{:03o}", u32::from(c)),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// An expression whose value is `text`. A class file holds no constant of more than 65,535 bytes.
pub(crate) fn string_expression(mut text: &str) -> String {
    let mut chunks = Vec::new();
    while chunks.is_empty() || !text.is_empty() {
        let chunk;
        (chunk, text) = text.split_at(text.floor_char_boundary(30_000));
        chunks.push(format!("\"{}\"", escape(chunk)));
    }
    if chunks.len() == 1 {
        chunks.concat()
    } else {
        format!("java.lang.String.join(\"\", {})", chunks.join(", "))
    }
}

/// The value of what stands between the quotes of a literal, unless that has a `\u` escape.
pub(crate) fn unescape(content: &str) -> Option<String> {
    let (mut value, mut chars) = (String::with_capacity(content.len()), content.chars().peekable());
    while let Some(c) = chars.next() {
        value.push(
            match if c == '\\' {
                chars.next()?
            } else {
                value.push(c);
                continue;
            } {
                'b' => '\u{8}',
                't' => '\t',
                'n' => '\n',
                'f' => '\u{c}',
                'r' => '\r',
                's' => ' ',
                first @ '0'..='7' => {
                    let more = std::iter::from_fn(|| chars.next_if(|c| c.is_digit(8)))
                        .take(if first <= '3' { 2 } else { 1 });
                    char::from(
                        [first]
                            .into_iter()
                            .chain(more)
                            .fold(0, |code, digit| code * 8 + (digit as u8 - b'0')),
                    )
                }
                quote @ ('"' | '\'' | '\\') => quote,
                _ => return None,
            },
        );
    }
    Some(value)
}
