//! Puts what calls have added outside themselves in its place.
//!
//! That is done on the finished file, so the statement or the class around a call is the one that the compiler
//! will see, whatever other macros have made of it.

use std::sync::Arc;

use hashbrown::HashMap;
use peg_core::{Node, Tree};

use crate::expand::blame;
use crate::origin::{Expansion, Origin};
use crate::print::{Piece, pieces, splice};
use crate::{Diagnostic, Host, Match};

/// A change beyond the call, for [`Call::add`](crate::Call::add).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addition {
    /// A statement, before the one around the call.
    Statement,
    /// A member of the class around the call.
    Member,
    /// An import.
    Import,
}

/// Where a [`Host`] puts an addition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// The byte that it goes before.
    pub offset: usize,
    /// Text to write before it.
    pub opening: &'static str,
    /// Text to write further on, and where: the end of a block that `opening` starts.
    pub closing: Option<(usize, &'static str)>,
}

#[derive(Clone)]
pub(crate) struct Added {
    pub(crate) kind: Addition,
    pub(crate) code: Match,
    pub(crate) by: Arc<Expansion>,
}

/// `row`, of which `tree` is the parse, with `additions` in it.
pub(crate) fn with_additions<'a>(
    row: &[Piece<'a>],
    tree: &Tree<'_>,
    additions: &'a [Added],
    host: &dyn Host,
) -> Result<Vec<Piece<'a>>, Diagnostic> {
    let (starts, mut insertions, mut imports) = (Starts::of(row), Vec::new(), Vec::new());
    for Added { kind, code, by } in additions {
        let (at, text) = (starts.of_result(by).unwrap_or(tree.text().len().saturating_sub(1)), code.text());
        if *kind == Addition::Import && imports.contains(&text) {
            continue;
        }
        let path: Vec<Node<'_>> = std::iter::successors(Some(tree.root()), |node| {
            node.children().find(|it| it.span().contains(&at))
        })
        .collect();
        let placement = host.place(*kind, &text, &path).map_err(|why| blame(Diagnostic::error(why), by))?;
        imports.extend((*kind == Addition::Import).then_some(text));
        let Some(Placement { offset, opening, closing }) = placement else { continue };
        // Folded where it is put, it keeps the code after it on its lines.
        let moved = pieces(code).0.into_iter().map(|piece| Piece { moved: true, generated: true, ..piece });
        let all = [Piece::placeless(opening)].into_iter().chain(moved).chain([Piece::placeless(" ")]);
        insertions.push((offset..offset, (true, all.collect())));
        insertions.extend(closing.map(|(end, text)| (end..end, (false, vec![Piece::placeless(text)]))));
    }
    insertions.sort_by_key(|(span, (is_opening, _))| (span.start, *is_opening));
    Ok(splice(row, &insertions, |(_, pieces), _, row| row.extend(pieces)))
}

/// Finds the results of calls in a row of pieces.
struct Starts {
    /// The first byte that each expansion wrote, or one in its result.
    generated: HashMap<*const Expansion, usize>,
    /// Each piece of the user's, by its offset in the file.
    written: Vec<(usize, usize)>,
}

impl Starts {
    fn of(row: &[Piece<'_>]) -> Self {
        let (mut starts, mut at) = (Self { generated: HashMap::new(), written: Vec::new() }, 0);
        for piece in row {
            match piece.origin.map(|(unit, offset)| (&unit.origin, offset)) {
                Some((Origin::File(_), offset)) => starts.written.push((offset, at)),
                Some((Origin::Quotation(run), _)) => {
                    _ = [&*run.by]
                        .into_iter()
                        .chain(run.by.ancestors())
                        .all(|by| starts.generated.try_insert(by, at).is_ok())
                }
                None => {}
            }
            at += piece.text.len();
        }
        starts.written.sort_unstable();
        starts
    }

    fn of_result(&self, expansion: &Expansion) -> Option<usize> {
        self.generated.get(&std::ptr::from_ref(expansion)).copied().or_else(|| {
            let call = expansion.place.as_ref()?.span().start;
            self.written.get(self.written.partition_point(|&(offset, _)| offset < call)).map(|&(_, at)| at)
        })
    }
}
