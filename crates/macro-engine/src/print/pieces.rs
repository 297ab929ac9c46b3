//! Lays a match out as a row of pieces of text, each with its origin.

use std::ops::Range;
use std::sync::Arc;

use crate::matches::{Form, Repr};
use crate::origin::{Origin, Unit};
use crate::{Language, Match, Source};

#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub(crate) text: &'a str,
    /// The unit and the offset that the text is from, or that it stands in for.
    pub(crate) origin: Option<(&'a Unit, usize)>,
    /// It is not what a file has there.
    pub(crate) generated: bool,
    /// A call has added it outside itself, so it has no claim to a line.
    pub(crate) moved: bool,
}

impl<'a> Piece<'a> {
    pub(crate) fn placeless(text: &'a str) -> Self {
        Self { text, origin: None, generated: true, moved: false }
    }

    /// The file and the offset of the text, or of the call that generated it.
    pub(super) fn place(&self) -> Option<(&'a Source, usize)> {
        let (unit, offset) = self.origin.filter(|_| !self.moved)?;
        match &unit.origin {
            Origin::File(source) => Some((source, offset)),
            Origin::Quotation(run) => run.by.place.as_ref().map(|call| (call.source(), call.span().start)),
        }
    }

    /// Its bytes from `start` to `end`.
    fn slice(&self, start: usize, end: usize) -> Self {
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

enum Task<'a> {
    Visit(&'a Match),
    /// Takes the white space off the end of the pieces from this one on.
    Trim(usize),
    Boundary,
    EndCut,
}

#[derive(Default)]
struct Row<'a> {
    pieces: Vec<Piece<'a>>,
    language: Option<&'a Language>,
    /// The next piece does not continue the token that the last one ends in.
    boundary: bool,
    /// The last piece is known not to end in a line comment.
    closed: bool,
    /// The spacing after each call whose result is being laid out. It is written once, after the result,
    /// though the call's last argument owns it too.
    cuts: Vec<(&'a Arc<Unit>, Range<usize>)>,
}

pub(crate) fn pieces(root: &Match) -> (Vec<Piece<'_>>, Option<&Language>) {
    // Most of a large match that was rebuilt lies in a few long pieces.
    let expected = if matches!(root.0, Repr::Node(..)) { 1 } else { (root.len() / 4).min(1024) };
    let (mut row, mut tasks) = (Row { pieces: Vec::with_capacity(expected), ..Row::default() }, Vec::new());
    row.visit(root, &mut tasks);
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(code) => row.visit(code, &mut tasks),
            Task::Trim(from) => row.trim(from),
            Task::Boundary => row.boundary = true,
            Task::EndCut => _ = row.cuts.pop(),
        }
    }
    (row.pieces, row.language)
}

impl<'a> Row<'a> {
    fn visit(&mut self, code: &'a Match, tasks: &mut Vec<Task<'a>>) {
        let built = match &code.0 {
            Repr::Node(unit, id) => return self.span(unit, unit.parsed.tree.node(*id).span()),
            Repr::Text(unit, span) => return self.span(unit, span.clone()),
            Repr::Verbatim(text) => return self.push(Piece::placeless(text)),
            Repr::Built(built) | Repr::Wrapped(built, _) => built,
        };
        match (built.form, &built.parts[..]) {
            (Form::Respaced | Form::Expanded | Form::Cut, [inner, spacing]) => {
                tasks.extend((built.form != Form::Cut).then_some(Task::Visit(spacing)));
                tasks.extend([Task::Boundary, Task::Trim(self.pieces.len())]);
                if let Repr::Node(unit, id) = &spacing.0
                    && (built.form == Form::Cut
                        || built.form == Form::Expanded && matches!(unit.origin, Origin::File(_)))
                {
                    self.cuts.push((unit, unit.parsed.tree.node(*id).span()));
                    tasks.push(Task::EndCut);
                }
                tasks.extend([Task::Visit(inner), Task::Boundary]);
            }
            (Form::Assembled, parts) => {
                tasks.extend(parts.iter().rev().flat_map(|part| [Task::Boundary, Task::Visit(part)]))
            }
            (_, parts) => tasks.extend(parts.iter().rev().map(Task::Visit)),
        }
    }

    fn span(&mut self, unit: &'a Arc<Unit>, mut span: Range<usize>) {
        self.language = Some(&unit.parsed.language);
        if let Some((_, cut)) =
            self.cuts.last().filter(|(of, cut)| Arc::ptr_eq(of, unit) && cut.end == span.end)
        {
            span.end = cut.start.max(span.start);
        }
        let (origin, generated) = (Some((&**unit, span.start)), !matches!(unit.origin, Origin::File(_)));
        self.push(Piece { text: &unit.parsed.tree.text()[span], origin, generated, moved: false });
    }

    fn push(&mut self, piece: Piece<'a>) {
        let Some(first) = piece.text.chars().next() else { return };
        if let (true, Some(host), Some(last)) =
            (self.boundary, self.language.map(Language::host), self.pieces.last())
        {
            if !self.closed && !last.text.ends_with(['\n', '\r']) && host.ends_in_line_comment(last.text) {
                self.pieces.push(Piece::placeless("\n"));
            } else if last.text.chars().next_back().is_some_and(|last| host.would_join(last, first)) {
                self.pieces.push(Piece::placeless(" "));
            }
        }
        (self.boundary, self.closed) = (false, false);
        self.pieces.push(piece);
    }

    fn trim(&mut self, from: usize) {
        let mut count = self.pieces.len();
        while count > from && self.pieces[count - 1].text.trim_ascii_end().is_empty() {
            count -= 1;
        }
        self.closed &= count == self.pieces.len();
        let Some(last) = self.pieces[from..count].last_mut() else { return self.pieces.truncate(count) };
        let trimmed = last.text.trim_ascii_end();
        // The line break after a comment is part of it.
        if self.closed || !self.language.is_some_and(|it| it.host().ends_in_line_comment(trimmed)) {
            (last.text, self.closed) = (trimmed, true);
            self.pieces.truncate(count);
        }
    }
}
