//! Puts added code into a row of pieces.
//!
//! The result of a call may itself lie in code that another call has added. So this goes in rounds, and each round
//! places the additions of the calls whose results can be found. What is left at the end belongs to dropped code.

use std::num::NonZeroU32;
use std::ops::Range;

use peg_core::{Node, Tree};

use super::results::{Results, Spot, path_to};
use crate::code::{Diagnostic, DiagnosticKind, Piece, pieces, splice};
use crate::expand::Added;
use crate::host::{AddedCode, Addition, Arrangement, Excerpt, Host, Placement, Writer};

/// Each round parses the file.
const MOST_ROUNDS: usize = 256;

pub(crate) struct Placing<'a> {
    pending: Vec<&'a Added>,
    /// Each with a spot in the result of its call. [`Piece::addition`] counts these from 1.
    placed: Vec<(&'a Added, Spot)>,
    imports: Vec<String>,
    rounds: usize,
    warnings: Vec<Diagnostic>,
}

impl<'a> Placing<'a> {
    pub(crate) fn new(additions: &'a [Added]) -> Self {
        Self {
            pending: additions.iter().collect(),
            placed: Vec::new(),
            imports: Vec::new(),
            rounds: 0,
            warnings: Vec::new(),
        }
    }

    /// `row`, of which `tree` is the parse, with more additions in it. `None` means that no more are needed.
    pub(crate) fn round(
        &mut self,
        row: &[Piece<'a>],
        tree: &Tree<'_>,
        host: &dyn Host,
    ) -> Result<Option<Vec<Piece<'a>>>, Diagnostic> {
        if self.pending.is_empty() {
            return Ok(None);
        }
        let (results, mut insertions) = (Results::of(row), Vec::new());
        self.rounds += 1;
        for added @ Added { kind, code, by, result } in std::mem::take(&mut self.pending) {
            let refuse = |why: String| by.blame(Diagnostic::error(why).with_kind(DiagnosticKind::Expansion));
            let mut copies = results.copies(by, result, tree.root());
            self.pending.extend(copies.is_empty().then_some(added));
            copies.truncate(if matches!(kind, Addition::Statement | Addition::After) {
                usize::MAX
            } else {
                1
            });
            let (text, mut last) = (code.text(), None);
            for spot in copies {
                if self.rounds > MOST_ROUNDS {
                    return Err(refuse(format!("added code is nested more than {MOST_ROUNDS} deep")));
                } else if *kind == Addition::Import && self.imports.contains(&text) {
                    continue;
                }
                let path: Vec<Node<'_>> =
                    path_to(tree.root(), results.offset_of(spot).unwrap_or(0)).collect();
                let placement = host.place(*kind, &text, &path).map_err(refuse)?;
                self.imports.extend((*kind == Addition::Import).then(|| text.clone()));
                let Some(placement @ Placement { offset, opening, closing }) = placement else { continue };
                if last.replace(placement) == Some(placement) {
                    let message = "another macro repeats this call in one statement, but the statement that it adds runs only once";
                    self.warnings
                        .push(by.blame(Diagnostic::warning(message).with_kind(DiagnosticKind::Expansion)));
                    continue;
                }
                self.placed.push((added, spot));
                let addition = NonZeroU32::new(self.placed.len() as u32);
                // Folded where it is put, it keeps the code after it on its lines.
                let moved =
                    pieces(code).0.into_iter().map(|piece| Piece { addition, generated: true, ..piece });
                if let (Addition::After, Some((end, text))) = (kind, closing) {
                    let all =
                        [Piece::placeless(" ")].into_iter().chain(moved).chain([Piece::placeless(text)]);
                    insertions.push((offset..offset, (true, vec![Piece::placeless(opening)])));
                    insertions.push((end..end, (false, all.collect())));
                    continue;
                }
                let all = [Piece::placeless(opening)].into_iter().chain(moved).chain([Piece::placeless(" ")]);
                insertions.push((offset..offset, (true, all.collect::<Vec<_>>())));
                insertions
                    .extend(closing.map(|(end, text)| (end..end, (false, vec![Piece::placeless(text)]))));
            }
        }
        // At one offset, the block of an earlier statement closes before the next addition starts.
        insertions.sort_by_key(|(span, (is_opening, _))| (span.start, *is_opening));
        Ok((!insertions.is_empty())
            .then(|| splice(row, &insertions, |(_, pieces), _, row| row.extend(pieces))))
    }

    /// Where the additions and their calls are in `row`.
    pub(crate) fn located(&self, row: &[Piece<'_>]) -> Vec<AddedCode<'a>> {
        if self.placed.is_empty() {
            return Vec::new();
        }
        let (results, mut spans, mut at) =
            (Results::of(row), vec![None::<Range<usize>>; self.placed.len()], 0);
        for piece in row {
            let end = at + piece.text.len();
            if let Some(number) = piece.addition {
                spans[number.get() as usize - 1].get_or_insert(at..end).end = end;
            }
            at = end;
        }
        let locate = |(&(added, spot), span): (&(&'a Added, Spot), Option<Range<usize>>)| AddedCode {
            kind: added.kind,
            span: span.unwrap_or_default(),
            call: results.offset_of(spot).unwrap_or(0),
            by: Writer(Some(&added.by)),
        };
        self.placed.iter().zip(spans).map(locate).collect()
    }

    /// `row` with the rewrites of `arrangement`. Its first error is returned, and its warnings go to `reports`.
    pub(crate) fn rearranged(
        &self,
        row: &[Piece<'a>],
        arrangement: &'a Arrangement,
        reports: &mut Vec<Diagnostic>,
    ) -> Result<Option<Vec<Piece<'a>>>, Diagnostic> {
        reports.extend(self.warnings.iter().cloned());
        for (index, fault) in &arrangement.faults {
            let fault = self.placed[*index].0.by.blame(fault.clone().with_kind(DiagnosticKind::Expansion));
            if fault.is_error() {
                return Err(fault);
            }
            reports.push(fault);
        }
        let mut end = 0;
        let ends: Vec<usize> = row
            .iter()
            .map(|piece| {
                end += piece.text.len();
                end
            })
            .collect();
        let write = |excerpts: &'a Vec<Excerpt>, _: Piece<'a>, result: &mut Vec<Piece<'a>>| {
            for excerpt in excerpts {
                match excerpt {
                    Excerpt::Text(text) => result.push(Piece::placeless(text)),
                    Excerpt::Copy(span) => {
                        let first = ends.partition_point(|&end| end <= span.start);
                        let with_starts = row[first..]
                            .iter()
                            .zip(&ends[first..])
                            .map(|(it, end)| (it, end - it.text.len()));
                        result.extend(with_starts.take_while(|&(_, start)| start < span.end).map(
                            |(piece, start)| {
                                piece.slice(
                                    span.start.saturating_sub(start),
                                    piece.text.len().min(span.end - start),
                                )
                            },
                        ));
                    }
                }
            }
        };
        Ok((!arrangement.rewrites.is_empty()).then(|| splice(row, &arrangement.rewrites, write)))
    }
}
