//! Unicode escapes (JLS 3.3), which Java translates before it reads tokens.

use std::borrow::Cow;
use std::ops::Range;

use peg_core::Input;

use crate::error::SyntaxError;

/// The value of each hex digit, and -1 for every other byte.
const DIGITS: [i8; 256] = {
    let (mut table, mut byte) = ([-1; 256], 0u8);
    while byte < 128 {
        if let Some(digit) = (byte as char).to_digit(16) {
            table[byte as usize] = digit as i8;
        }
        byte += 1;
    }
    table
};

/// The input for a Java grammar: it sees `A` where `text` has `\u0041`, while trees and errors keep
/// speaking of `text`. Half a surrogate pair, which no `char` can hold, is seen as U+FFFD.
///
/// ```
/// let grammar = java_grammar::Release::NEWEST.grammar();
/// let input = java_grammar::translate_escapes(r"\u0041bc")?;
/// let tree = peg_core::Parser::new(&grammar).parse_rule("identifier", input)?;
/// assert_eq!(tree.root().translated_text(), "Abc");
/// assert_eq!(tree.root().text(), r"\u0041bc");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn translate_escapes<'s>(text: impl Into<Cow<'s, str>>) -> Result<Input<'s>, SyntaxError> {
    let mut input = Input::from(text.into());
    let mut from = 0;
    while let Some(start) = next_escape(input.text().as_bytes(), from) {
        let text = input.text();
        let (unit, end) = escape_at(text, start).map_err(|span| {
            let message = "`\\u` starts a Unicode escape, even in a comment, and needs four hex digits";
            SyntaxError::new(message, text, span)
        })?;
        let (c, end) = char::from_u32(unit.into()).map_or_else(|| surrogate(unit, text, end), |c| (c, end));
        input.replace(start..end, c);
        from = end;
    }
    Ok(input)
}

/// The character that `half` makes with an escape at `next`, or U+FFFD, and where the two or the one end.
fn surrogate(half: u16, text: &str, next: usize) -> (char, usize) {
    let other = text[next..].starts_with("\\u").then(|| escape_at(text, next).ok()).flatten();
    let pair = other.and_then(|(low, end)| Some((char::decode_utf16([half, low]).next()?.ok()?, end)));
    pair.unwrap_or((char::REPLACEMENT_CHARACTER, next))
}

/// The next `\u` whose backslash is not itself escaped.
fn next_escape(text: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let at =
            if text[from..].starts_with(b"\\") { from } else { from + memchr::memchr(b'\\', &text[from..])? };
        match text.get(at + 1)? {
            b'u' => return Some(at),
            _ => from = at + 2,
        }
    }
}

/// The UTF-16 unit of the escape at `start` and where it ends, or the place of what is wrong with it.
#[inline(always)]
fn escape_at(text: &str, start: usize) -> Result<(u16, usize), Range<usize>> {
    let bytes = text.as_bytes();
    let digits = start + 2 + bytes[start + 2..].iter().take_while(|&&byte| byte == b'u').count();
    // Whether a digit is a letter cannot be predicted, so nothing here branches on it. A -1 spreads to the sign.
    let value = |digits: &[u8; 4]| {
        digits.iter().fold(0, |unit, &digit| unit << 4 | i32::from(DIGITS[usize::from(digit)]))
    };
    let unit = bytes[digits..].first_chunk().and_then(|digits| u16::try_from(value(digits)).ok());
    unit.map(|unit| (unit, digits + 4)).ok_or(start..digits)
}
