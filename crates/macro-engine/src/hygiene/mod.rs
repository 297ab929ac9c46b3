//! Keeps the names of a macro and those of its callers apart.
//!
//! Every byte of an expanded file has an author: the user, or one expansion. The file is parsed once more, as
//! the compiler will read it, and the host describes its scopes. A reference *means* the nearest binder by its
//! own author. Where the compiler would *read* another, one of the two is renamed.

mod scopes;

use std::ops::Range;

use hashbrown::HashSet;
use peg_core::ParseOptions;

pub use self::scopes::{Binding, Meaning, Scopes};
use crate::origin::{Origin, Parsed};
use crate::print::Piece;
use crate::quote::Holes;
use crate::{Diagnostic, Engine, Match};

/// Text to put in place of some bytes of the pieces, counted as if they were joined.
pub(crate) type Edit = (Range<usize>, String);

impl Engine {
    /// In order.
    pub(crate) fn edits_for_hygiene(
        &mut self,
        code: &Match,
        pieces: &[Piece<'_>],
    ) -> Result<Vec<Edit>, Diagnostic> {
        let mut units = pieces.iter().filter_map(|piece| Some(piece.origin?.0));
        let named = units.find(|unit| matches!(unit.origin, Origin::Quotation(_)) && unit.parsed.has_names());
        let Some(language) = named.filter(|_| !self.unhygienic).map(|unit| &unit.parsed.language) else {
            return Ok(Vec::new());
        };
        let parse = |options: ParseOptions<'_>| {
            let input = language.host().input(pieces.iter().map(|piece| piece.text).collect()).ok()?;
            self.base_parser(language).parse_with(input, options).ok()
        };
        let own_rule = code.rule_key().map(|rule| ParseOptions::new().rule(rule));
        // What a macro put together unchecked may be no code at all, which is for the compiler to report.
        let Some(tree) = own_rule.into_iter().chain([ParseOptions::new()]).find_map(parse) else {
            return Ok(Vec::new());
        };
        let mut scopes = Scopes::new(pieces);
        language.host().scopes(tree.root(), &mut scopes);
        scopes.into_edits(tree.root().translated_text())
    }
}

impl Parsed {
    fn has_names(&self) -> bool {
        *self.has_names.get_or_init(|| {
            let Some(rule) = self.language.host().name_rule() else { return false };
            let mut work = vec![self.tree.root()];
            while let Some(node) = work.pop().map(|node| node.innermost()) {
                if !node.is_token() {
                    work.extend(node.children());
                } else if node.name() == rule && !Holes::is_placeholder(node.text()) {
                    return true;
                }
            }
            false
        })
    }
}

/// Gives `each` the pieces, with `edits` made.
pub(crate) fn with_edits<'a>(pieces: &[Piece<'a>], mut edits: &'a [Edit], mut each: impl FnMut(&Piece<'a>)) {
    // The bytes before `done` are given out or replaced.
    let (mut start, mut done) = (0, 0);
    for piece in pieces {
        let end = start + piece.text.len();
        while let [(span, text), rest @ ..] = edits
            && span.start < end
        {
            let at = span.start.max(done).min(end) - start;
            each(&piece.slice(done.min(end) - start, at));
            each(&Piece { text, generated: true, ..piece.slice(at, at) });
            (done, edits) = (span.end.max(done), rest);
        }
        if done < end {
            each(&piece.slice(done - start, end - start));
        }
        (start, done) = (end, done.max(end));
    }
}

/// Hands out the names that bodies ask for while one file is expanded.
#[derive(Default)]
pub(crate) struct Fresh {
    count: usize,
    /// The numbers that follow an underscore in the file.
    taken: Option<HashSet<usize>>,
}

impl Fresh {
    pub(crate) fn name(&mut self, hint: &str, file: &str) -> String {
        let number = |after: &str| after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        let taken = self.taken.get_or_insert_with(|| file.split('_').skip(1).filter_map(number).collect());
        self.count += 1;
        while taken.contains(&self.count) {
            self.count += 1;
        }
        format!("{hint}_{}", self.count)
    }
}
