//! Applies the edits that calls have made to the code around them.
//!
//! An edit names its place by a match, whose text is looked for among the pieces, so nothing need be parsed. That match
//! may lie in the code of another edit, so this goes in rounds.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use crate::code::{Diagnostic, DiagnosticKind, Match, Origin, Piece, Unit, pieces, splice};
use crate::host::Edit;

/// A piece of a row, by the bytes of one unit that it is, or that the call which generated it was.
struct Entry {
    bytes: Range<usize>,
    in_row: Range<usize>,
    is_own: bool,
    /// The greatest end of the bytes of this entry and of those before it.
    reach: usize,
}

struct Finder<'r, 'a> {
    row: &'r [Piece<'a>],
    by_unit: HashMap<*const Unit, Vec<Entry>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Start,
    End,
}

impl Finder<'_, '_> {
    fn entries(&mut self, unit: &Unit) -> &[Entry] {
        self.by_unit.entry(unit).or_insert_with(|| {
            let (mut entries, mut at) = (Vec::new(), 0);
            for piece in self.row {
                let in_row = at..at + piece.text.len();
                at = in_row.end;
                let found = piece.origin.and_then(|(own, offset)| match &own.origin {
                    _ if std::ptr::eq(own, unit) => Some((offset..offset + piece.text.len(), true)),
                    Origin::Quotation(run) => Some((run.by.call_in(unit)?, false)),
                    Origin::File(_) => None,
                });
                entries.extend(found.map(|(bytes, is_own)| Entry { bytes, in_row, is_own, reach: 0 }));
            }
            entries.sort_by_key(|entry| entry.bytes.start);
            entries.iter_mut().fold(0, |reach, entry| {
                entry.reach = entry.bytes.end.max(reach);
                entry.reach
            });
            entries
        })
    }

    /// Where one side of `anchor` is in the row, for each copy that macros have made of it.
    fn offsets(&mut self, anchor: &Match, side: Side) -> Vec<usize> {
        let bare = anchor.without_spacing().0;
        let parts = pieces(&bare).0;
        let placed = || {
            parts.iter().filter_map(|piece| piece.origin.map(|(unit, at)| (unit, at..at + piece.text.len())))
        };
        let Some((unit, edge)) = (if side == Side::Start { placed().next() } else { placed().next_back() })
        else {
            return Vec::new();
        };
        let same = placed().filter(|(other, _)| std::ptr::eq(*other, unit));
        let span =
            same.fold(edge.clone(), |span, (_, part)| span.start.min(part.start)..span.end.max(part.end));
        let (byte, past) = if side == Side::Start { (edge.start, 0) } else { (edge.end - 1, 1) };
        let entries = self.entries(unit);
        let earlier = entries[..entries.partition_point(|it| it.bytes.start <= byte)].iter().rev();
        let holding =
            earlier.take_while(|it| it.reach > byte).filter(|it| it.is_own && it.bytes.contains(&byte));
        let mut found: Vec<usize> =
            holding.map(|it| it.in_row.start + byte - it.bytes.start + past).collect();
        if found.is_empty() {
            // That token was part of a call, so the first or the last of what is left stands for it.
            let within = entries[entries.partition_point(|it| it.bytes.start < span.start)..].iter();
            let within = within.take_while(|it| it.bytes.start < span.end);
            let end_of = |it: &Entry| {
                it.in_row.end - if it.is_own { it.bytes.end.saturating_sub(span.end) } else { 0 }
            };
            found.extend(if side == Side::Start {
                within.map(|it| it.in_row.start).min()
            } else {
                within.map(end_of).max()
            });
        }
        found.sort_unstable();
        found
    }
}

/// The order of what goes to one offset. The numbers are those of the edits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    After(usize),
    Closing(Reverse<usize>),
    Before(usize),
    Replacing,
}

/// An edit that has found no place belongs to dropped code, unless a macro around it has pasted that code as text.
fn lost(edit: &Edit, row: &[Piece<'_>]) -> Option<Diagnostic> {
    let (Edit::Before(anchor)
    | Edit::After(anchor)
    | Edit::Replace(anchor)
    | Edit::Around { after: anchor, .. }) = edit;
    let place = anchor.place()?;
    row.iter().find_map(|piece| {
        let Origin::Quotation(run) = &piece.origin?.0.origin else { return None };
        run.by
            .place
            .as_ref()
            .filter(|call| !run.pasted.is_empty() && call.span().contains(&place.span().start))?;
        let message = "it takes code as text, and so loses what another macro has added here";
        let warning = Diagnostic::warning(message).with_kind(DiagnosticKind::Expansion).at(place.clone());
        Some(run.by.blame(warning.with_note("unquote the match itself, or make the macro `raw`")))
    })
}

pub(crate) fn with_edits<'a>(
    mut row: Vec<Piece<'a>>,
    edits: &'a [(Edit, Match)],
    reports: &mut Vec<Diagnostic>,
) -> Vec<Piece<'a>> {
    // Several calls may each ask for the same word, such as a modifier.
    let mut words = HashSet::new();
    let is_new = |(edit, code): &&'a (Edit, Match)| !matches!(edit, Edit::Before(anchor) if code.is_text() && !words.insert((anchor.clone(), code.text())));
    let mut pending: Vec<&(Edit, Match)> = edits.iter().filter(is_new).collect();
    while !pending.is_empty() {
        let (mut finder, mut changes, mut number) =
            (Finder { row: &row, by_unit: HashMap::new() }, Vec::new(), 0);
        pending.retain(|(edit, code)| {
            let (count, new) = (changes.len(), pieces(code).0);
            let mut put = |span: Range<usize>, turn: Turn, new: &[Piece<'a>]| {
                let (space, new) = ([Piece::placeless(" ")], new.iter().copied());
                let all: Vec<Piece<'a>> = match turn {
                    Turn::After(_) => space.into_iter().chain(new).collect(),
                    Turn::Replacing => new.collect(),
                    _ => new.chain(space).collect(),
                };
                changes.push((span, (turn, all)));
            };
            number += 1;
            match edit {
                Edit::Before(anchor) => finder
                    .offsets(anchor, Side::Start)
                    .into_iter()
                    .for_each(|at| put(at..at, Turn::Before(number), &new)),
                Edit::After(anchor) => finder
                    .offsets(anchor, Side::End)
                    .into_iter()
                    .for_each(|at| put(at..at, Turn::After(number), &new)),
                Edit::Replace(anchor) => {
                    let spans = finder
                        .offsets(anchor, Side::Start)
                        .into_iter()
                        .zip(finder.offsets(anchor, Side::End));
                    spans.for_each(|(start, end)| put(start..end.max(start), Turn::Replacing, &new));
                }
                Edit::Around { after, before, hole } => {
                    let hole = hole.origin().map(|(unit, _)| &**unit);
                    let is_hole = |piece: &Piece<'_>| {
                        piece.origin.zip(hole).is_some_and(|((own, _), hole)| std::ptr::eq(own, hole))
                    };
                    let first = new.iter().position(is_hole).unwrap_or(new.len());
                    let rest = new[first..]
                        .iter()
                        .position(|piece| !is_hole(piece))
                        .map_or(new.len(), |len| first + len);
                    for (start, end) in
                        finder.offsets(after, Side::End).into_iter().zip(finder.offsets(before, Side::Start))
                    {
                        put(start..start, Turn::After(number), &new[..first]);
                        put(end..end, Turn::Closing(Reverse(number)), &new[rest..]);
                    }
                }
            }
            changes.len() == count
        });
        if changes.is_empty() {
            reports.extend(pending.iter().filter_map(|(edit, _)| lost(edit, &row)));
            break;
        }
        changes.sort_by_key(|(span, (turn, _))| (span.start, *turn));
        row = splice(&row, &changes, |(_, new), _, row| row.extend(new));
    }
    row
}
