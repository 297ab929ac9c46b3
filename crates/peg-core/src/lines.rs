//! Turns many offsets into lines and columns.

use std::ops::Range;

use crate::input::LineColumn;

/// The characters are counted ahead of time up to every multiple of this many bytes.
const BLOCK: usize = 128;

/// The lines of a text. It is made in one pass, and then finds a [`LineColumn`] in logarithmic time, however long the
/// line is. For a single place, [`LineColumn::of`] is cheaper.
///
/// ```
/// use peg_core::{LineColumn, LineIndex};
///
/// let text = "one\r\ntwö three";
/// let lines = LineIndex::new(text);
/// assert_eq!(lines.line_column(10).to_string(), "2:5");
/// assert_eq!(lines.offset(LineColumn { line: 2, column: 5 }), Some(10));
/// assert_eq!(lines.line_span(1).map(|span| &text[span]), Some("one"));
/// ```
#[derive(Clone, Debug)]
pub struct LineIndex<'t> {
    text: &'t str,
    starts: Vec<usize>,
    /// How many characters start before each block.
    counts: Vec<usize>,
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

impl<'t> LineIndex<'t> {
    /// Indexes `text`, in which LF, CRLF and CR each end a line.
    pub fn new(text: &'t str) -> Self {
        let breaks = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
        let starts = breaks.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1);
        let counts = text.as_bytes().chunks(BLOCK).scan(0, |count, block| {
            *count += count_characters(block);
            Some(*count)
        });
        Self {
            text,
            starts: [0].into_iter().chain(starts).collect(),
            counts: [0].into_iter().chain(counts).collect(),
        }
    }

    /// The place of the byte `offset`. An offset past the end gives the end.
    pub fn line_column(&self, offset: usize) -> LineColumn {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset);
        LineColumn {
            line,
            column: self.characters_before(offset) - self.characters_before(self.starts[line - 1]) + 1,
        }
    }

    /// The offset of `place`, if the text has that line and the line has that column or ends right before it.
    pub fn offset(&self, place: LineColumn) -> Option<usize> {
        let line = self.line_span(place.line)?;
        let wanted = self.characters_before(line.start).checked_add(place.column.checked_sub(1)?)?;
        let block = self.counts.partition_point(|&count| count <= wanted) - 1;
        let from = self.text.ceil_char_boundary(block * BLOCK);
        let mut offsets = self.text[from..].char_indices().map(|(at, _)| from + at).chain([self.text.len()]);
        offsets.nth(wanted - self.counts[block]).filter(|&offset| offset <= line.end)
    }

    /// The bytes of a line without its line break, if the text has that line. Lines count from 1.
    pub fn line_span(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.starts.get(line.checked_sub(1)?)?;
        let next = self.starts.get(line).copied().unwrap_or(self.text.len());
        Some(start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len())
    }

    fn characters_before(&self, offset: usize) -> usize {
        self.counts[offset / BLOCK] + count_characters(&self.text.as_bytes()[offset - offset % BLOCK..offset])
    }
}
