//! The eighth stage: puts what calls have added outside themselves in its place.
//!
//! That is done on the finished file, so the statement or the class around a call is the one that the compiler
//! will see, whatever other macros have made of it.

use hashbrown::HashMap;
use peg_core::{Node, Tree};

use crate::code::{Diagnostic, DiagnosticKind, Expansion, Origin, Piece, pieces, splice};
use crate::expand::Added;
use crate::host::{Addition, Host, Placement};

/// `row`, of which `tree` is the parse, with `additions` in it. `None` means that none of them is needed.
pub(crate) fn with_additions<'a>(
    row: &[Piece<'a>],
    tree: &Tree<'_>,
    additions: &'a [Added],
    host: &dyn Host,
) -> Result<Option<Vec<Piece<'a>>>, Diagnostic> {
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
        let placement = host
            .place(*kind, &text, &path)
            .map_err(|why| by.blame(Diagnostic::error(why).with_kind(DiagnosticKind::Expansion)))?;
        imports.extend((*kind == Addition::Import).then_some(text));
        let Some(Placement { offset, opening, closing }) = placement else { continue };
        // Folded where it is put, it keeps the code after it on its lines.
        let moved = pieces(code).0.into_iter().map(|piece| Piece { moved: true, generated: true, ..piece });
        let all = [Piece::placeless(opening)].into_iter().chain(moved).chain([Piece::placeless(" ")]);
        insertions.push((offset..offset, (true, all.collect())));
        insertions.extend(closing.map(|(end, text)| (end..end, (false, vec![Piece::placeless(text)]))));
    }
    // At one offset, the block of an earlier statement closes before the next addition starts.
    insertions.sort_by_key(|(span, (is_opening, _))| (span.start, *is_opening));
    Ok((!insertions.is_empty()).then(|| splice(row, &insertions, |(_, pieces), _, row| row.extend(pieces))))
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
