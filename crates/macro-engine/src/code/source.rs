//! Users' files, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use peg_core::LineColumn;

/// To find a column in a long line, the characters are counted ahead of time in blocks of this many bytes.
const BLOCK: usize = 512;

/// The text of a file, and the name under which diagnostics show it. It is cheap to clone.
///
/// ```
/// let source = macro_engine::Source::new("Notes.txt", "one\r\ntwo\n");
/// assert_eq!(source.line_of(6), 2);
/// assert_eq!(&source.text()[source.line_span(2)], "two");
/// ```
#[derive(Clone)]
pub struct Source(Arc<Contents>);

struct Contents {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
    /// How many characters lie before each block.
    block_counts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A file called `name` that holds `text`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Arc::new(Contents {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
            block_counts: OnceLock::new(),
        }))
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The place of the bytes `span`. The span is cut to fit the text, and widened to whole characters.
    ///
    /// ```
    /// let source = macro_engine::Source::new("Notes.txt", "one\ntwo");
    /// assert_eq!(source.place(4..99).span(), 4..7);
    /// ```
    pub fn place(&self, span: Range<usize>) -> Place {
        let start = self.text().floor_char_boundary(span.start);
        Place { source: self.clone(), span: start..self.text().ceil_char_boundary(span.end).max(start) }
    }

    /// The bytes of a line, without its line break. Lines count from 1, and a number past the end gives the last line.
    pub fn line_span(&self, line: usize) -> Range<usize> {
        let starts = self.line_starts();
        let index = line.clamp(1, starts.len()) - 1;
        let (start, next) = (starts[index], starts.get(index + 1).copied().unwrap_or(self.text().len()));
        start..start + self.text()[start..next].trim_end_matches(['\r', '\n']).len()
    }

    /// The line that holds the byte at `offset`, counted from 1. A line ends with LF, CR or CR LF.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    pub(crate) fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let breaks = memchr::memchr2_iter(b'\n', b'\r', self.text().as_bytes());
            [0].into_iter()
                .chain(breaks.filter(|&at| !self.text()[at..].starts_with("\r\n")).map(|at| at + 1))
                .collect()
        })
    }

    /// How many characters `span` holds. It reads no more than two blocks, however long the span is.
    fn count_characters(&self, span: Range<usize>) -> usize {
        let text = self.text();
        if span.len() <= BLOCK {
            return text[span].chars().count();
        }
        let start_of = |block: usize| text.floor_char_boundary(block * BLOCK);
        let counts = self.0.block_counts.get_or_init(|| {
            let mut counts = vec![0];
            for block in 0..text.len() / BLOCK {
                counts.push(counts[block] + text[start_of(block)..start_of(block + 1)].chars().count());
            }
            counts
        });
        let before =
            |offset: usize| counts[offset / BLOCK] + text[start_of(offset / BLOCK)..offset].chars().count();
        before(span.end) - before(span.start)
    }
}

/// Two sources are equal when one is a clone of the other. Their names and texts are not compared.
impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Source {}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// A stretch of a [`Source`]. It displays as `name:line:column`.
///
/// ```
/// let place = macro_engine::Source::new("Notes.txt", "one\ntwo").place(5..7);
/// assert_eq!(place.to_string(), "Notes.txt:2:2");
/// assert_eq!(&place.source().text()[place.span()], "wo");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    source: Source,
    span: Range<usize>,
}

impl Place {
    /// The file that the place is in.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The bytes of the file's text that the place covers.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line and the column at which the place starts. Both count from 1, and columns count characters.
    pub fn line_column(&self) -> LineColumn {
        let line = self.source.line_of(self.span.start);
        let before = self.source.line_span(line).start..self.span.start;
        LineColumn { line, column: self.source.count_characters(before) + 1 }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.name(), self.line_column())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_right_in_lines_longer_than_a_block() {
        for text in [format!("é\r\n{0}\r{0}", "a€😀é".repeat(BLOCK / 3)), "a".repeat(2 * BLOCK)] {
            let source = Source::new("long", &text);
            for offset in 0..=text.len() {
                assert_eq!(source.place(offset..offset).line_column(), LineColumn::of(&text, offset));
            }
        }
    }
}
