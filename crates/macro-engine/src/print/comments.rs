//! Keeps each doc comment before the declaration that it documents.
//!
//! A token owns the spacing after it, so in a tree a doc comment belongs to the *previous* member. A macro that puts
//! other code between two members, or changes their order, would give the comment to the wrong one.

use std::cmp::Reverse;
use std::ops::Range;

use crate::code::{Origin, Piece, Source, splice};
use crate::host::{DocComment, Host};

/// `row` with each doc comment of `source` before its declaration, unless they all are.
pub(crate) fn with_doc_comments<'a>(
    row: &[Piece<'a>],
    source: &Source,
    host: &dyn Host,
) -> Option<Vec<Piece<'a>>> {
    let comments = Some(host.doc_comments(source.text())).filter(|all| !all.is_empty())?;
    let mut origins = row.iter().filter_map(|piece| Some(piece.origin?.0));
    let unit = origins.find(|unit| matches!(&unit.origin, Origin::File(file) if file == source))?;
    let layout = Layout::of(row, source, host);
    let (mut is_attached, mut dangling) = (vec![false; comments.len()], vec![Vec::new(); comments.len()]);
    for (index, span) in (0..row.len()).filter_map(|index| Some((index, layout.written(index)?))) {
        let first = comments.partition_point(|comment| comment.span.start < span.start);
        for (number, comment) in
            comments.iter().enumerate().skip(first).take_while(|(_, it)| it.span.end <= span.end)
        {
            is_attached[number] |= comment.head.start < span.end;
            dangling[number].extend((span.end <= comment.head.start).then_some((index, span.start)));
        }
    }
    let mut edits = Vec::new();
    for (number, comment) in comments.iter().enumerate() {
        let is_holder = |index: usize| dangling[number].iter().any(|&(holder, _)| holder == index);
        let start = (!is_attached[number]).then(|| layout.start_of(comment, is_holder)).flatten();
        for &(holder, offset) in
            dangling[number].iter().filter(|(holder, _)| start.is_none_or(|(index, _)| index != *holder))
        {
            let from = layout.starts[holder] + comment.span.start - offset;
            edits.push((from..layout.starts[holder + 1], None));
        }
        if let Some((_, at)) = start.filter(|&(index, _)| !is_holder(index)) {
            let (text, origin) = (
                &unit.parsed.tree.text()[comment.span.start..comment.head.start],
                Some((unit, comment.span.start)),
            );
            edits.push((at..at, Some(Piece { text, origin, generated: false, addition: None })));
        }
    }
    edits.sort_by_key(|(span, _)| span.start);
    let space = Piece::placeless(" ");
    let insert = |comment: &Option<Piece<'a>>, _, row: &mut Vec<Piece<'a>>| {
        row.extend(comment.iter().flat_map(|&it| [space, it]))
    };
    (!edits.is_empty()).then(|| splice(row, &edits, insert))
}

struct Layout<'r, 'a> {
    row: &'r [Piece<'a>],
    source: &'r Source,
    host: &'r dyn Host,
    /// Where each piece starts in the row, and where the last ends.
    starts: Vec<usize>,
    /// The offset in the source of each piece that is not blank, with its index, in the order of the source.
    by_offset: Vec<(usize, usize)>,
}

impl<'r, 'a> Layout<'r, 'a> {
    fn of(row: &'r [Piece<'a>], source: &'r Source, host: &'r dyn Host) -> Self {
        let mut starts = vec![0];
        row.iter().for_each(|piece| starts.push(starts[starts.len() - 1] + piece.text.len()));
        let filled = row.iter().enumerate().filter(|(_, piece)| !piece.text.trim_ascii().is_empty());
        let placed = filled
            .filter_map(|(index, piece)| Some((piece.place().filter(|(file, _)| *file == source)?.1, index)));
        let mut by_offset: Vec<(usize, usize)> = placed.collect();
        by_offset.sort_unstable();
        Self { row, source, host, starts, by_offset }
    }

    /// The bytes of the source that a piece holds, if it is the user's.
    fn written(&self, index: usize) -> Option<Range<usize>> {
        let piece = &self.row[index];
        let (_, start) = piece.place().filter(|(file, _)| *file == self.source && !piece.generated)?;
        Some(start..start + piece.text.len())
    }

    /// Where the declaration of `comment` starts in the row, with the piece that ends what comes before it.
    fn start_of(&self, comment: &DocComment, is_holder: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
        let from =
            &self.by_offset[self.by_offset.partition_point(|&(offset, _)| offset < comment.head.start)..];
        let in_head = from.iter().take_while(|(offset, _)| comment.head.contains(offset));
        let is_call =
            in_head.clone().any(|&(offset, index)| self.row[index].generated && offset == comment.head.start);
        let indices = in_head.map(|&(_, index)| index);
        // Other pieces of the head may be copies, such as the type of a field in its getter.
        let first = if is_call {
            indices.min()
        } else {
            indices.min_by_key(|&index| Reverse(self.kept_from(index, comment)))
        }?;
        (0..first).rev().find_map(|index| {
            let end = self.host.end_of_declaration(self.row[index].text, comment);
            match self.row[index].generated {
                true => Some((index, self.starts[index] + end?)),
                false => (is_holder(index) || end.is_some()).then(|| (index, self.starts[index + 1])),
            }
        })
    }

    /// How many bytes of the user's stand in one declaration from the piece at `index` on.
    fn kept_from(&self, index: usize, comment: &DocComment) -> usize {
        let mut is_over = false;
        let pieces = self.row[index..].iter().take_while(|piece| {
            !std::mem::replace(&mut is_over, self.host.end_of_declaration(piece.text, comment).is_some())
        });
        pieces.filter(|piece| !piece.generated).map(|piece| piece.text.len()).sum()
    }
}
