//! The name that an identifier spells.

use std::borrow::Cow;

/// `word` without the characters that Java ignores when it compares identifiers (JLS 3.8).
pub(super) fn name(word: &str) -> Cow<'_, str> {
    if word.contains(is_ignorable) { word.replace(is_ignorable, "").into() } else { word.into() }
}

/// `Character.isIdentifierIgnorable` in Unicode 16: the controls that are not white space, and the category Cf.
fn is_ignorable(char: char) -> bool {
    matches!(
        u32::from(char),
        0..=0x8 | 0xe..=0x1b | 0x7f..=0x9f | 0xad | 0x600..=0x605 | 0x61c | 0x6dd | 0x70f | 0x890..=0x891 | 0x8e2
            | 0x180e | 0x200b..=0x200f | 0x202a..=0x202e | 0x2060..=0x2064 | 0x2066..=0x206f | 0xfeff
            | 0xfff9..=0xfffb | 0x110bd | 0x110cd | 0x13430..=0x1343f | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a
            | 0xe0001 | 0xe0020..=0xe007f
    )
}
