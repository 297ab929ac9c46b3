//! Finds the results of calls in a row of pieces. Another macro may have repeated a result, or dropped it.

use hashbrown::HashMap;
use peg_core::Node;

use crate::code::{Expansion, Match, Origin, Piece, Unit, pieces};

/// Where the text of a piece comes from.
type PieceKey = (*const Unit, usize);

/// A spot in a row, which can be found again after other code has been put in.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    key: PieceKey,
    /// Which of the pieces with that key it is in, and how far into that piece.
    copy: usize,
    offset: usize,
}

fn key_of(piece: &Piece<'_>) -> Option<PieceKey> {
    piece.origin.map(|(unit, offset)| (std::ptr::from_ref(unit), offset))
}

pub(super) struct Results<'r, 'a> {
    row: &'r [Piece<'a>],
    starts: HashMap<PieceKey, Vec<usize>>,
    /// The first piece that each expansion wrote, or one in its result.
    generated: HashMap<*const Expansion, PieceKey>,
    /// The pieces of the user's, in the order of the file.
    written: Vec<PieceKey>,
}

impl<'r, 'a> Results<'r, 'a> {
    pub(super) fn of(row: &'r [Piece<'a>]) -> Self {
        let (starts, generated, written) = Default::default();
        let (mut results, mut at) = (Self { row, starts, generated, written }, 0);
        for piece in row {
            if let Some(((unit, _), key)) = piece.origin.zip(key_of(piece)) {
                results.starts.entry(key).or_default().push(at);
                match &unit.origin {
                    Origin::File(_) => results.written.push(key),
                    Origin::Quotation(run) => {
                        let mut writers = [&*run.by].into_iter().chain(run.by.ancestors());
                        _ = writers.all(|by| results.generated.try_insert(by, key).is_ok())
                    }
                }
            }
            at += piece.text.len();
        }
        results.written.sort_unstable_by_key(|&(_, offset)| offset);
        results
    }

    pub(super) fn offset_of(&self, Spot { key, copy, offset }: Spot) -> Option<usize> {
        Some(self.starts.get(&key)?.get(copy)? + offset)
    }

    /// A spot in each copy of `result`, which is that of `expansion`. `root` is the parse of the row.
    pub(super) fn copies(&self, expansion: &Expansion, result: &Match, root: Node<'_>) -> Vec<Spot> {
        let generated = self.generated.get(&std::ptr::from_ref(expansion)).copied();
        if let Some(key) = generated.filter(|key| self.starts[key].len() == 1) {
            return vec![Spot { key, copy: 0, offset: 0 }];
        }
        let own = pieces(result).0;
        let own = own.iter().filter(|piece| !piece.text.trim_ascii().is_empty()).filter_map(key_of);
        let Some(key) = generated.or_else(|| own.clone().find(|key| self.starts.contains_key(key))) else {
            let spot = if own.count() == 0 {
                self.after_call(expansion)
            } else {
                self.as_text(expansion, result, root)
            };
            return spot.into_iter().collect();
        };
        let per_copy = own.filter(|&other| other == key).count().max(1);
        (0..self.starts[&key].len()).step_by(per_copy).map(|copy| Spot { key, copy, offset: 0 }).collect()
    }

    /// What stands for a result that is empty: the user's code after the call, or else the last of it.
    fn after_call(&self, expansion: &Expansion) -> Option<Spot> {
        let call = expansion.place.as_ref()?.span().start;
        let next = self.written.get(self.written.partition_point(|&(_, offset)| offset < call));
        Some(Spot { key: *next.or(self.written.last())?, copy: 0, offset: 0 })
    }

    /// Where a macro around the call has put the text of `result` as code, and not inside a string or a comment.
    fn as_text(&self, expansion: &Expansion, result: &Match, root: Node<'_>) -> Option<Spot> {
        let (call, text) = (expansion.place.as_ref()?.span(), result.text());
        self.row.iter().find_map(|piece| {
            let (unit, start) = piece.origin?;
            let Origin::Quotation(run) = &unit.origin else { return None };
            run.by.place.as_ref().filter(|outer| outer.span().contains(&call.start))?;
            let spot = Spot { key: key_of(piece)?, copy: 0, offset: piece.text.find(&text)? };
            let is_pasted = run.pasted.iter().any(|(span, _)| span.contains(&(start + spot.offset)));
            let at = self.offset_of(spot).filter(|_| is_pasted || run.written.is_none())?;
            path_to(root, at)
                .find(|node| node.is_token())
                .filter(|token| token.span().start == at)
                .map(|_| spot)
        })
    }
}

/// The nodes that hold the byte at `offset`, from `root` down.
pub(super) fn path_to(root: Node<'_>, offset: usize) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(root), move |node| node.children().find(|it| it.span().contains(&offset)))
}
