//! Reads a grammar in the notation of `pest`, into rules that give the same pairs.
//!
//! `pest_meta` reads, checks and optimises the text, after [`source`] has prepared it. The optimised rules are the ones
//! to [`translate`], because some of those optimisations change what a grammar matches.

mod built_in;
mod source;
mod translate;

pub(crate) use self::translate::draft;
