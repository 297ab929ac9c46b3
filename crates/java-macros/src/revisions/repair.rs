//! Patches a text that has syntax errors.
//!
//! The parser skips a whole statement for an error, with any call in it. So first a few tokens are tried at the cursor
//! and at the error, which may complete what is being typed. What is still skipped after that is masked.

use std::ops::Range;

use super::patches::{MISSING_NAME, Patch};
use crate::syntax::lexical::is_word_char;

/// What a half-typed piece of Java may lack, the likeliest first. `_` stands for a name.
const ENDINGS: [&str; 16] =
    ["_();", "_", "();", "_;", ";", ");", "_);", ")", "_)", "_()", "));", "_));", "{}", "_ {}", "_) {}", "}"];

/// The insertions to try at `offset`.
pub(super) fn completions(text: &str, offset: usize) -> impl Iterator<Item = Patch> {
    let space = |is_needed: bool| if is_needed { " " } else { "" };
    let (before, after) = text.split_at(offset);
    let name = [space(before.ends_with(is_word_char)), MISSING_NAME, space(after.starts_with(is_word_char))]
        .concat();
    let splits_word = before.ends_with(is_word_char) && after.starts_with(is_word_char);
    let mut endings = Vec::from_iter(ENDINGS.into_iter().filter(|_| !splits_word));
    // One name seldom follows another, or a bracket that closes.
    if before.ends_with(is_word_char) || before.ends_with([')', ']']) {
        endings.sort_by_key(|ending| ending.starts_with('_'));
    }
    endings.into_iter().map(move |ending| Patch::new(offset..offset, ending.replace('_', &name)))
}

/// Where to try them: at the cursor if the parser has skipped that, and after the last token before the first error.
pub(super) fn spots(
    text: &str,
    skipped: &[Range<usize>],
    cursor: Option<usize>,
    error: Option<usize>,
) -> Vec<usize> {
    let is_skipped = |at: &usize| skipped.iter().any(|span| (span.start..=span.end).contains(at));
    let word_end = |at: usize| Some(text.len() - text.get(at..)?.trim_start_matches(is_word_char).len());
    let cursor = cursor.filter(is_skipped).and_then(word_end);
    let mut spots = Vec::from_iter(cursor.into_iter().chain(error.map(|at| text[..at].trim_end().len())));
    spots.dedup();
    spots
}

/// Puts something harmless in the place of `skipped`, which is an import, a declaration or a statement.
pub(super) fn mask(text: &str, skipped: Range<usize>) -> Patch {
    let hidden = text[skipped.clone()].trim_end();
    // From Java 21 on, no semicolon may stand before an import.
    let is_import = ["import", "require"].iter().any(|word| hidden.starts_with(word));
    let mark = if is_import { "/**/" } else { ";" };
    Patch { is_mask: true, ..Patch::new(skipped.start..skipped.start + hidden.len(), mark) }
}
