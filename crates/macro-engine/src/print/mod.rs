//! Writes a match out as text.

mod pieces;

pub(crate) use self::pieces::Piece;
use self::pieces::pieces;
use crate::hygiene::with_edits;
use crate::{Diagnostic, Engine, Host, Match, Source};

pub(crate) fn plain(code: &Match) -> String {
    pieces(code).0.iter().map(|piece| piece.text).collect()
}

impl Engine {
    /// The text of `code`, which is expanded, with hygiene and true lines.
    ///
    /// Names that would collide are renamed or qualified. What was written in `source` stands on the line
    /// that it had there, unless a macro moved it behind something that came later. All else is folded onto
    /// those lines.
    pub fn print(&mut self, code: &Match, source: &Source) -> Result<String, Diagnostic> {
        let (pieces, host) = pieces(code);
        let edits = self.edits_for_hygiene(code, &pieces)?;
        let text = String::with_capacity(code.len().min(1 << 24));
        let mut page = Page { source, host, text, line: 1, to_fold: String::new() };
        with_edits(&pieces, &edits, |piece| page.add(piece));
        page.flush();
        Ok(page.text)
    }
}

struct Page<'a> {
    source: &'a Source,
    host: Option<&'a dyn Host>,
    text: String,
    line: usize,
    /// Text that must not start a new line. It is folded in one go, since a comment can span pieces.
    to_fold: String,
}

impl Page<'_> {
    fn add(&mut self, piece: &Piece<'_>) {
        let source = self.source;
        let offset = piece.place().filter(|(written_in, _)| *written_in == source).map(|(_, offset)| offset);
        let Some((offset, line)) =
            offset.and_then(|offset| Some((offset, source.line_from(self.line, offset)?)))
        else {
            return self.to_fold.push_str(piece.text);
        };
        if line > self.line {
            self.flush();
            self.advance_to(line, offset);
        }
        if piece.generated {
            return self.to_fold.push_str(piece.text);
        }
        self.flush();
        self.text.push_str(piece.text);
        self.line = source.line_from(self.line, offset + piece.text.len()).unwrap_or(self.line);
    }

    fn flush(&mut self) {
        if self.to_fold.is_empty() {
            return;
        }
        match self.host.filter(|_| memchr::memchr2(b'\n', b'\r', self.to_fold.as_bytes()).is_some()) {
            Some(host) => self.text.push_str(&host.fold(&self.to_fold)),
            None => self.text.push_str(&self.to_fold),
        }
        self.to_fold.clear();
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
        let before = &text[source.line_span(line).start..offset];
        self.text.push_str(&before[..before.len() - before.trim_start_matches([' ', '\t']).len()]);
    }
}
