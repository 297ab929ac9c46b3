//! Keeps the names of a macro and those of its callers apart.
//!
//! Every byte of an expanded file has an author: the user, or one expansion. The file is parsed once more, as
//! the compiler will read it, and the host describes its scopes. A reference *means* the nearest binder by its
//! own author. Where the compiler would *read* another, one of the two is renamed.

mod scopes;

use std::ops::Range;

use hashbrown::HashSet;
use peg_core::Tree;

pub use self::scopes::{Binding, Home, Meaning, Scopes};
use crate::origin::{Origin, Parsed};
use crate::print::Piece;
use crate::quote::Holes;
use crate::{Diagnostic, Host};

/// Text to put in place of some bytes of the pieces, counted as if they were joined.
pub(crate) type Edit = (Range<usize>, String);

/// Whether a quotation wrote a name.
pub(crate) fn may_collide(row: &[Piece<'_>]) -> bool {
    let mut units = row.iter().filter_map(|piece| Some(piece.origin?.0));
    units.any(|unit| matches!(unit.origin, Origin::Quotation(_)) && unit.parsed.has_names())
}

/// The edits that `row` needs, in order. `tree` is its parse.
pub(crate) fn edits(row: &[Piece<'_>], tree: &Tree<'_>, host: &dyn Host) -> Result<Vec<Edit>, Diagnostic> {
    let mut scopes = Scopes::new(row);
    host.scopes(tree.root(), &mut scopes);
    scopes.into_edits(tree.root().translated_text())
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
