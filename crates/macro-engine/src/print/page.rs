//! Puts the pieces of a file on their lines.

use super::mappings::{Mapper, Mapping};
use super::order::claims;
use crate::code::{Piece, Source};
use crate::host::Host;

/// The text of `row`, with the lines of `source`, and if it is to be `mapped` the origin of each word.
pub(crate) fn lay_out(
    row: &[Piece<'_>],
    source: &Source,
    host: Option<&dyn Host>,
    mapped: bool,
) -> (String, Vec<Mapping>) {
    let mut page = Page {
        source,
        host,
        text: String::with_capacity(row.iter().map(|piece| piece.text.len()).sum()),
        line: 1,
        line_starts: source.line_starts(),
        to_fold: String::new(),
        mapper: mapped.then(|| Mapper::new(source)),
    };
    let claims = claims(row, source);
    for (index, piece) in row.iter().enumerate() {
        if claims.as_ref().is_none_or(|claims| claims[index]) { page.add(piece) } else { page.fold(piece) }
    }
    page.flush();
    (page.text, page.mapper.map_or_else(Vec::new, Mapper::finish))
}

struct Page<'a> {
    source: &'a Source,
    host: Option<&'a dyn Host>,
    text: String,
    /// The line that `text` ends on, counted from 1. It is also a line of `source`, and never goes back.
    line: usize,
    line_starts: &'a [usize],
    /// Text that must not start a new line. It is folded in one go, since a comment can span pieces.
    to_fold: String,
    mapper: Option<Mapper<'a>>,
}

impl<'a> Page<'a> {
    fn add(&mut self, piece: &Piece<'a>) {
        let source = self.source;
        let offset = piece.place().filter(|(written_in, _)| *written_in == source).map(|(_, offset)| offset);
        // Code that a macro has moved behind later code cannot have its line back.
        let Some(offset) = offset.filter(|&offset| self.line_starts[self.line - 1] <= offset) else {
            return self.fold(piece);
        };
        let line = self.line_of(offset);
        if line > self.line {
            self.flush();
            self.advance_to(line, if piece.text.starts_with(['\r', '\n']) { 0 } else { offset });
        }
        if piece.generated {
            return self.fold(piece);
        }
        self.flush();
        if let Some(mapper) = &mut self.mapper {
            mapper.map(piece, 0..piece.text.len(), self.text.len(), self.line);
        }
        self.text.push_str(piece.text);
        self.line = self.line_of(offset + piece.text.len());
    }

    /// The line of `offset`, which is not before this one. The page only moves on, so each line is passed once.
    fn line_of(&self, offset: usize) -> usize {
        self.line + self.line_starts[self.line..].iter().take_while(|&&start| start <= offset).count()
    }

    fn fold(&mut self, piece: &Piece<'a>) {
        self.to_fold.push_str(piece.text);
        if let Some(mapper) = &mut self.mapper {
            mapper.fold(*piece);
        }
    }

    #[inline]
    fn flush(&mut self) {
        if !self.to_fold.is_empty() {
            self.write_folded();
        }
    }

    fn write_folded(&mut self) {
        let start = self.text.len();
        match self.host.filter(|_| memchr::memchr2(b'\n', b'\r', self.to_fold.as_bytes()).is_some()) {
            Some(host) => self.text.push_str(&host.fold(&self.to_fold)),
            None => self.text.push_str(&self.to_fold),
        }
        self.to_fold.clear();
        if let Some(mapper) = &mut self.mapper {
            mapper.map_folded(&self.text, start, self.line);
        }
    }

    /// Adds the line breaks of the source up to `line`, and that line's indentation up to `offset`.
    fn advance_to(&mut self, line: usize, offset: usize) {
        let (source, text) = (self.source, self.source.text());
        self.text.truncate(self.text.trim_end_matches([' ', '\t']).len());
        for line in self.line..line {
            let line_break = &text[source.line_span(line).end..source.line_span(line + 1).start];
            // In a file of mixed line breaks, CR and then LF would read as one.
            if self.text.ends_with('\r') && line_break == "\n" {
                self.text.push(' ');
            }
            self.text.push_str(line_break);
        }
        self.line = line;
        let before = text.get(source.line_span(line).start..offset).unwrap_or_default();
        self.text.push_str(&before[..before.len() - before.trim_start_matches([' ', '\t']).len()]);
    }
}
