//! Chooses which pieces keep their lines, where a macro has changed their order.
//!
//! A page only moves on. So a copy of a later name, put before a long method, would pull all of that method onto the
//! name's line. The pieces that keep their lines are therefore the heaviest run of the user's pieces that is in order.

use std::cmp::Reverse;

use crate::code::{Piece, Source};

/// A line break counts as this many bytes of text.
const LINE_WEIGHT: usize = 64;

/// For each piece, whether it may move the page on to its line. `None` means that all may.
pub(super) fn claims(row: &[Piece<'_>], source: &Source) -> Option<Vec<bool>> {
    let offset =
        |piece: &Piece<'_>| piece.place().filter(|(file, _)| *file == source).map(|(_, offset)| offset);
    let mut reached = 0;
    let mut placed = row.iter().filter_map(|piece| Some((piece, offset(piece)?)));
    let is_out_of_order = placed.any(|(piece, start)| {
        let skipped = source.text().as_bytes().get(start..reached).filter(|_| !piece.generated);
        reached = reached.max(if piece.generated { start } else { start + piece.text.len() });
        skipped.is_some_and(|text| memchr::memchr2(b'\n', b'\r', text).is_some())
    });
    is_out_of_order.then_some(())?;

    // A Fenwick tree gives, for each line, the heaviest run that ends on it or before, with the last piece of that run.
    let line = |offset: usize| source.line_starts().partition_point(|&start| start <= offset);
    let (mut best, mut before) = (vec![None; source.line_starts().len() + 1], vec![None; row.len()]);
    let best_up_to = |best: &[Option<(usize, Reverse<usize>)>], line: usize| {
        std::iter::successors(Some(line), |line| Some(line & (line - 1)).filter(|&it| it > 0))
            .filter_map(|at| best[at])
            .max()
    };
    for (index, piece) in row.iter().enumerate().filter(|(_, piece)| !piece.generated) {
        let Some(start) = offset(piece) else { continue };
        let (first, mut last) = (line(start), line(start + piece.text.len()));
        let run = best_up_to(&best, first);
        before[index] = run.map(|(_, Reverse(previous))| previous);
        let weight = run.map_or(0, |(weight, _)| weight) + piece.text.len() + LINE_WEIGHT * (last - first);
        while last < best.len() {
            best[last] = best[last].max(Some((weight, Reverse(index))));
            last += 1 << last.trailing_zeros();
        }
    }
    let mut claims = vec![false; row.len()];
    let last = best_up_to(&best, best.len() - 1).map(|(_, Reverse(index))| index);
    std::iter::successors(last, |&index| before[index]).for_each(|index| claims[index] = true);
    let mut limit = usize::MAX;
    for (piece, claims) in row.iter().zip(&mut claims).rev() {
        let Some(line) = offset(piece).map(line) else { continue };
        limit = if *claims { line } else { limit };
        *claims |= piece.generated && line <= limit;
    }
    Some(claims)
}
