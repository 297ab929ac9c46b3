//! Lays a match out as a row of pieces of text, each with its origin.
//!
//! Joined, the pieces are the match's code. Where code from two places meets, a space or a line break goes between if
//! the two would otherwise be read as one token, or if the second would fall into a comment. Placing, hygiene and
//! printing all work on this row.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;

use super::matches::{Assembly, Match, Repr};
use super::origin::{Origin, Unit};
use super::parsed::Dialect;
use super::source::Source;

#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub(crate) text: &'a str,
    /// The unit and the offset that the text is from, or that it stands in for.
    pub(crate) origin: Option<(&'a Unit, usize)>,
    /// The text is not what a user's file has at that origin.
    pub(crate) generated: bool,
    /// The number of the addition that it is part of. Such code has no claim to a line.
    pub(crate) addition: Option<NonZeroU32>,
}

impl<'a> Piece<'a> {
    pub(crate) fn placeless(text: &'a str) -> Self {
        Self { text, origin: None, generated: true, addition: None }
    }

    /// The file and the offset of the text, or of the call that generated it.
    pub(crate) fn place(&self) -> Option<(&'a Source, usize)> {
        let (unit, offset) = self.origin.filter(|_| self.addition.is_none())?;
        match &unit.origin {
            Origin::File(source) => Some((source, offset)),
            Origin::Quotation(run) => run.by.place.as_ref().map(|call| (call.source(), call.span().start)),
        }
    }

    /// Its bytes from `start` to `end`.
    pub(crate) fn slice(&self, start: usize, end: usize) -> Self {
        let origin = self.origin.map(|(unit, offset)| (unit, offset + start));
        Self { text: &self.text[start..end], origin, ..*self }
    }
}

/// `row` with each of `edits` in place of its bytes, counted as if the pieces were joined. `insert` is also given
/// an empty piece that has the origin of that spot.
pub(crate) fn splice<'a, 'e, T>(
    row: &[Piece<'a>],
    mut edits: &'e [(Range<usize>, T)],
    insert: impl Fn(&'e T, Piece<'a>, &mut Vec<Piece<'a>>),
) -> Vec<Piece<'a>> {
    debug_assert!(edits.is_sorted_by_key(|(span, _)| span.start));
    // The bytes before `done` are copied or replaced.
    let (mut result, mut start, mut done) = (Vec::with_capacity(row.len() + 2 * edits.len()), 0, 0);
    for piece in row {
        let end = start + piece.text.len();
        while let [(span, edit), rest @ ..] = edits
            && span.start < end
        {
            let at = span.start.max(done).min(end) - start;
            result.push(piece.slice(done.min(end) - start, at));
            insert(edit, piece.slice(at, at), &mut result);
            (done, edits) = (span.end.max(done), rest);
        }
        result.extend((done < end).then(|| piece.slice(done - start, end - start)));
        (start, done) = (end, done.max(end));
    }
    edits.iter().for_each(|(_, edit)| insert(edit, Piece::placeless(""), &mut result));
    result.retain(|piece| !piece.text.is_empty());
    result
}

enum RowTask<'a> {
    /// The parts that are left of a match, and whether they come from different places.
    Parts(&'a [Match], bool),
    /// Takes the white space off the end of the pieces from `from` on, and puts `spacing` there.
    Respace { from: usize, spacing: Option<&'a Match>, ends_cut: bool },
}

#[derive(Default)]
struct Row<'a> {
    pieces: Vec<Piece<'a>>,
    /// The language of the last parsed piece.
    dialect: Option<&'a Arc<dyn Dialect>>,
    /// The next piece does not continue the token that the last one ends in.
    boundary: bool,
    /// The last piece is known not to end in a line comment.
    closed: bool,
    /// The spacing after each call whose result is being laid out. It is written once, after the result,
    /// though the call's last argument owns it too.
    cuts: Vec<(&'a Arc<Unit>, Range<usize>)>,
}

/// The pieces of `root`, none of them empty, and its language unless it is all verbatim text.
pub(crate) fn pieces(root: &Match) -> (Vec<Piece<'_>>, Option<&Arc<dyn Dialect>>) {
    // Most of a large match that was rebuilt lies in a few long pieces.
    let expected = if matches!(root.0, Repr::Node(..)) { 1 } else { (root.len() / 4).min(1024) };
    let (mut row, mut tasks) = (Row { pieces: Vec::with_capacity(expected), ..Row::default() }, Vec::new());
    let mut next = Some(root);
    loop {
        while let Some(code) = next {
            next = row.enter(code, &mut tasks);
        }
        match tasks.last_mut() {
            Some(RowTask::Parts(parts, are_apart)) => {
                row.boundary |= *are_apart;
                next = parts.split_off_first();
                tasks.truncate(tasks.len() - usize::from(next.is_none()));
            }
            Some(&mut RowTask::Respace { from, spacing, ends_cut }) => {
                tasks.pop();
                row.cuts.truncate(row.cuts.len() - usize::from(ends_cut));
                row.trim(from);
                (row.boundary, next) = (true, spacing);
            }
            None => break,
        }
    }
    (row.pieces, row.dialect)
}

impl<'a> Row<'a> {
    /// Lays out a leaf. Of any other match it gives the first part, and leaves a task for the rest.
    fn enter(&mut self, code: &'a Match, tasks: &mut Vec<RowTask<'a>>) -> Option<&'a Match> {
        let piece = match &code.0 {
            Repr::Node(unit, id) => self.piece(unit, unit.parsed.tree.node(*id).span()),
            Repr::Text(unit, span) => self.piece(unit, span.clone()),
            Repr::Verbatim(text) => Piece::placeless(text),
            _ if let Some((inner, spacing, form)) = code.respacing() => {
                let cuts = self.cuts.len();
                if let Repr::Node(unit, id) = &spacing.0
                    && (form == Assembly::Cut
                        || form == Assembly::Expanded && matches!(unit.origin, Origin::File(_)))
                {
                    self.cuts.push((unit, unit.parsed.tree.node(*id).span()));
                }
                let (spacing, ends_cut) =
                    ((form != Assembly::Cut).then_some(spacing), self.cuts.len() > cuts);
                tasks.push(RowTask::Respace { from: self.pieces.len(), spacing, ends_cut });
                self.boundary = true;
                return Some(inner);
            }
            Repr::Built(built) | Repr::Wrapped(built, _) => {
                let (first, others) = built.parts.split_first()?;
                tasks.push(RowTask::Parts(others, built.form == Assembly::Assembled));
                return Some(first);
            }
        };
        self.push(piece);
        None
    }

    #[inline(always)]
    fn piece(&mut self, unit: &'a Arc<Unit>, mut span: Range<usize>) -> Piece<'a> {
        self.dialect = Some(&unit.parsed.dialect);
        if let Some((_, cut)) =
            self.cuts.last().filter(|(of, cut)| Arc::ptr_eq(of, unit) && cut.end == span.end)
        {
            span.end = cut.start.max(span.start);
        }
        let (origin, generated) = (Some((&**unit, span.start)), !matches!(unit.origin, Origin::File(_)));
        Piece { text: &unit.parsed.tree.text()[span], origin, generated, addition: None }
    }

    fn push(&mut self, piece: Piece<'a>) {
        let Some(first) = piece.text.chars().next() else { return };
        if let (true, Some(dialect), Some(last)) = (self.boundary, self.dialect, self.pieces.last()) {
            if !self.closed && !last.text.ends_with(['\n', '\r']) && dialect.ends_in_line_comment(last.text) {
                self.pieces.push(Piece::placeless("\n"));
            } else if last.text.chars().next_back().is_some_and(|last| dialect.would_join(last, first)) {
                self.pieces.push(Piece::placeless(" "));
            }
        }
        (self.boundary, self.closed) = (false, false);
        self.pieces.push(piece);
    }

    /// Takes the white space off the end of the pieces from the index `from` on.
    fn trim(&mut self, from: usize) {
        let mut count = self.pieces.len();
        while count > from && self.pieces[count - 1].text.trim_ascii_end().is_empty() {
            count -= 1;
        }
        self.closed &= count == self.pieces.len();
        let Some(last) = self.pieces[from..count].last_mut() else { return self.pieces.truncate(count) };
        let trimmed = last.text.trim_ascii_end();
        // The line break after a comment is part of it.
        if self.closed || !self.dialect.is_some_and(|it| it.ends_in_line_comment(trimmed)) {
            (last.text, self.closed) = (trimmed, true);
            self.pieces.truncate(count);
        }
    }
}
