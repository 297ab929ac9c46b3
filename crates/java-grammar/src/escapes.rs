//! Unicode escapes (JLS 3.3), which Java translates before it reads tokens.

use std::borrow::Cow;
use std::ops::Range;

use peg_core::Input;

use crate::SyntaxError;

/// The input for a Java grammar: it sees `A` where `text` has `\u0041`, while trees and errors keep
/// speaking of `text`. Half a surrogate pair, which no `char` can hold, is seen as U+FFFD.
pub fn translate_escapes<'s>(text: impl Into<Cow<'s, str>>) -> Result<Input<'s>, SyntaxError> {
    let mut input = Input::from(text.into());
    let mut from = 0;
    while let Some(start) = next_escape(input.text().as_bytes(), from) {
        let text = input.text();
        let (unit, end) = escape_at(text, start).map_err(|span| {
            let message = "`\\u` starts a Unicode escape, even in a comment, and needs four hex digits";
            SyntaxError::new(message, text, span)
        })?;
        let pair =
            Some(end).filter(|_| text[end..].starts_with("\\u")).and_then(|next| escape_at(text, next).ok());
        let (c, end) = match (char::from_u32(unit.into()), pair) {
            (Some(c), _) => (c, end),
            (None, Some((low, both))) if let Some(Ok(c)) = char::decode_utf16([unit, low]).next() => {
                (c, both)
            }
            (None, _) => (char::REPLACEMENT_CHARACTER, end),
        };
        input.replace(start..end, c);
        from = end;
    }
    Ok(input)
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
fn escape_at(text: &str, start: usize) -> Result<(u16, usize), Range<usize>> {
    let bytes = text.as_bytes();
    let digits = start + 1 + bytes[start + 1..].iter().take_while(|&&byte| byte == b'u').count();
    let add = |unit: u16, &digit: &u8| Some(unit << 4 | char::from(digit).to_digit(16)? as u16);
    let unit = bytes.get(digits..digits + 4).and_then(|digits| digits.iter().try_fold(0, add));
    unit.map(|unit| (unit, digits + 4)).ok_or(start..digits)
}
