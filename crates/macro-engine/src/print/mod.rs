//! Writes a match out as text.

mod mappings;
mod pieces;

use peg_core::{ParseOptions, Tree};

pub use self::mappings::Mapping;
pub(crate) use self::pieces::{Piece, pieces, splice};
use crate::additions::with_additions;
use crate::expand::blame;
use crate::hygiene::{self, may_collide};
use crate::{Diagnostic, Engine, Expanded, Host, Language, Match, Source};

pub(crate) fn plain(code: &Match) -> String {
    pieces(code).0.iter().map(|piece| piece.text).collect()
}

impl Engine {
    /// The text of `expanded`, with hygiene and true lines.
    ///
    /// Names that would collide are renamed or qualified. What was written in `source` stands on the line
    /// that it had there, unless a macro moved it behind something that came later. All else is folded onto
    /// those lines.
    pub fn print(&mut self, expanded: &Expanded, source: &Source) -> Result<String, Diagnostic> {
        Ok(self.lay_out(expanded, source, None)?.0)
    }

    /// The same, with where each word and each sign of that text came from, in order.
    pub fn print_mapped(
        &mut self,
        expanded: &Expanded,
        source: &Source,
    ) -> Result<(String, Vec<Mapping>), Diagnostic> {
        self.lay_out(expanded, source, Some(Vec::new()))
    }

    fn lay_out(
        &mut self,
        expanded: &Expanded,
        source: &Source,
        mappings: Option<Vec<Mapping>>,
    ) -> Result<(String, Vec<Mapping>), Diagnostic> {
        let Expanded { code, additions } = expanded;
        let ((mut row, language), mut edits) = (pieces(code), Vec::new());
        if let Some((language, first)) = language.zip(additions.first()) {
            let unparsed = || {
                blame(
                    Diagnostic::error("what it adds has no place, since the result does not parse"),
                    &first.by,
                )
            };
            let tree = self.parse_pieces(language, code, &row).ok_or_else(unparsed)?;
            row = with_additions(&row, &tree, additions, language.host())?;
        }
        // What a macro put together unchecked may be no code at all, which is for the compiler to report.
        if let Some(language) = language.filter(|_| !self.unhygienic && may_collide(&row))
            && let Some(tree) = self.parse_pieces(language, code, &row)
        {
            edits = hygiene::edits(&row, &tree, language.host())?;
        }
        if !edits.is_empty() {
            row = splice(&row, &edits, |text, spot, row| row.push(Piece { text, generated: true, ..spot }));
        }
        let text = String::with_capacity(code.len().min(1 << 24));
        let mut page = Page {
            source,
            host: language.map(Language::host),
            text,
            line: 1,
            line_starts: source.line_starts(),
            to_fold: String::new(),
            folding: Vec::new(),
            mappings,
        };
        row.iter().for_each(|piece| page.add(piece));
        page.flush();
        Ok((page.text, page.mappings.unwrap_or_default()))
    }

    /// The pieces of `code` as the compiler will read them.
    fn parse_pieces(
        &mut self,
        language: &Language,
        code: &Match,
        row: &[Piece<'_>],
    ) -> Option<Tree<'static>> {
        let own_rule = code.rule_key().map(|rule| ParseOptions::new().rule(rule));
        own_rule.into_iter().chain([ParseOptions::new()]).find_map(|options| {
            let input = language.host().input(row.iter().map(|piece| piece.text).collect()).ok()?;
            self.base_parser(language).parse_with(input, options).ok()
        })
    }
}

struct Page<'a> {
    source: &'a Source,
    host: Option<&'a dyn Host>,
    text: String,
    line: usize,
    line_starts: &'a [usize],
    /// Text that must not start a new line. It is folded in one go, since a comment can span pieces.
    to_fold: String,
    /// Its pieces, if there are mappings to make.
    folding: Vec<Piece<'a>>,
    mappings: Option<Vec<Mapping>>,
}

impl<'a> Page<'a> {
    fn add(&mut self, piece: &Piece<'a>) {
        let source = self.source;
        let offset = piece.place().filter(|(written_in, _)| *written_in == source).map(|(_, offset)| offset);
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
        self.map(piece, 0..piece.text.len(), self.text.len());
        self.text.push_str(piece.text);
        self.line = self.line_of(offset + piece.text.len());
    }

    /// The line of `offset`, which is not before this one. The page only moves on, so each line is passed once.
    fn line_of(&self, offset: usize) -> usize {
        self.line + self.line_starts[self.line..].iter().take_while(|&&start| start <= offset).count()
    }

    fn fold(&mut self, piece: &Piece<'a>) {
        self.to_fold.push_str(piece.text);
        self.folding.extend(self.mappings.as_ref().map(|_| *piece));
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
        self.map_folded(start);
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
