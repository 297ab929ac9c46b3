//! Records where each word of a page came from.

use std::ops::Range;

use crate::code::{Origin, Piece, Place, Run, Source};

/// How much of a line is looked for, in the folded text or in its quotation.
const PROBE: usize = 24;

/// The origin of one word or sign of printed code. [`Engine::print_mapped`](crate::Engine::print_mapped) has an
/// example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mapping {
    /// The byte at which it starts.
    pub offset: usize,
    /// Where the user wrote it, or the call that led to it.
    pub place: Place,
    /// Whether the user did not write it.
    pub is_generated: bool,
    /// The name of the macro that wrote it, and the place in its quotation.
    pub template: Option<(String, Place)>,
}

/// The bytes of each word and each other character of `text`, but for white space.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start();
        let word = rest.len() - rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let start = text.len() - rest.len();
        at = start + word.max(rest.chars().next()?.len_utf8());
        Some(start..at)
    })
}

pub(super) struct Mapper<'a> {
    source: &'a Source,
    /// The pieces that the page has yet to fold.
    folding: Vec<Piece<'a>>,
    mappings: Vec<Mapping>,
}

impl<'a> Mapper<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self { source, folding: Vec::new(), mappings: Vec::new() }
    }

    pub(super) fn fold(&mut self, piece: Piece<'a>) {
        self.folding.push(piece);
    }

    pub(super) fn finish(self) -> Vec<Mapping> {
        debug_assert!(self.mappings.is_sorted_by_key(|mapping| mapping.offset));
        self.mappings
    }

    /// Records that the bytes `span` of `piece` stand at `offset` of the page, from `line` on.
    pub(super) fn map(&mut self, piece: &Piece<'_>, span: Range<usize>, offset: usize, line: usize) {
        let mappings = &mut self.mappings;
        let (text, line) = (&piece.text[span.clone()], self.source.line_span(line));
        let origin = piece.origin.map(|(unit, at)| (unit, at + span.start));
        let template = origin.and_then(|(unit, at)| match &unit.origin {
            Origin::Quotation(run) => Some((run, spot(run, unit.parsed.tree.text().get(at..)?)?)),
            Origin::File(_) => None,
        });
        for word in words(text) {
            let place = origin.and_then(|(unit, at)| match &unit.origin {
                Origin::File(source) => Some(source.place(at + word.start..at + word.end)),
                Origin::Quotation(run) => run.by.place.clone(),
            });
            // Text from nowhere goes with what is before it on its line.
            let before =
                || mappings.last().map(|last| last.place.clone()).filter(|it| it.span().end > line.start);
            let indented = line.end - self.source.text()[line.clone()].trim_start().len();
            let place = place.or_else(before).unwrap_or_else(|| self.source.place(indented..line.end));
            let is_generated = origin.is_none_or(|(unit, _)| !matches!(unit.origin, Origin::File(_)));
            let template = template.as_ref().map(|(run, spot)| {
                let start = spot.span().start;
                (run.by.callee.name.clone(), spot.source().place(start + word.start..start + word.end))
            });
            mappings.push(Mapping { offset: offset + word.start, place, is_generated, template });
        }
    }

    /// Finds each line of the pieces that were folded, in `page` from `at` on. One that folding has dropped or
    /// rewritten goes with what is before it.
    pub(super) fn map_folded(&mut self, page: &str, mut at: usize, page_line: usize) {
        for piece in std::mem::take(&mut self.folding) {
            let mut start = 0;
            for line in piece.text.split_inclusive(['\r', '\n']) {
                let (own, rest) = (line.trim(), page[at..].trim_start());
                let same = own.char_indices().zip(rest.chars()).find(|((_, one), other)| one != other);
                let same = same.map_or(own.len().min(rest.len()), |((len, _), _)| len);
                let found = match same {
                    0 if own.len() >= PROBE / 4 => page[at..].find(own).map(|skip| (at + skip, own.len())),
                    0 => None,
                    _ => Some((page.len() - rest.len(), same)),
                };
                if let Some((offset, len)) = found {
                    let first = start + line.len() - line.trim_start().len();
                    self.map(&piece, first..first + len, offset, page_line);
                    at = offset + len;
                }
                start += line.len();
            }
        }
    }
}

/// Where the quotation of `run` has the start of `text`: the first place that shares the most with it.
fn spot(run: &Run, text: &str) -> Option<Place> {
    let whole = run.written.as_ref().filter(|_| !run.by.callee.is_built_in())?;
    let (start, written) = (whole.span().start, &whole.source().text()[whole.span()]);
    let code = written.find('[').unwrap_or(0);
    let found = (1..=PROBE.min(text.len())).rev().find_map(|len| written[code..].find(text.get(..len)?));
    Some(found.map_or(whole.clone(), |at| whole.source().place(start + code + at..whole.span().end)))
}
