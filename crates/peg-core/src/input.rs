//! The text of a parse, and places in it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// Text to parse. A `&str` or a `String` converts into one.
///
/// Some languages translate their text before they parse it, as Java does with `\u0041`. The grammar then
/// sees the text with those [replacements](Self::replace), while trees and errors speak of the original.
///
/// ```
/// use peg_core::{Grammar, Input, Parser};
///
/// let mut input = Input::from("a&amp;b");
/// input.replace(1..6, '&');
/// let tree = Parser::new(&Grammar::new(r#"pair ::= "a&b""#)?).parse(input)?;
/// assert_eq!((tree.root().text(), tree.root().translated_text()), ("a&amp;b", "a&b"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Input<'s> {
    original: Cow<'s, str>,
    /// The text up to the last replacement; [`Input::finish`] adds the rest.
    translated: String,
    /// For each replacement, where it ends in the translated text and in the original.
    anchors: Vec<(u32, u32)>,
}

impl<'s> From<&'s str> for Input<'s> {
    fn from(text: &'s str) -> Self {
        Cow::Borrowed(text).into()
    }
}

impl<'s> From<&'s String> for Input<'s> {
    fn from(text: &'s String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Input<'_> {
    fn from(text: String) -> Self {
        Cow::<str>::Owned(text).into()
    }
}

impl<'s> From<Cow<'s, str>> for Input<'s> {
    fn from(original: Cow<'s, str>) -> Self {
        Self { original, translated: String::new(), anchors: Vec::new() }
    }
}

impl Input<'_> {
    /// The original text.
    pub fn text(&self) -> &str {
        &self.original
    }

    /// Lets the grammar see `with` in place of the bytes `span`. Does nothing and returns `false` unless
    /// `span` holds whole characters and lies after all earlier replacements. It may be empty.
    ///
    /// ```
    /// let mut input = peg_core::Input::from("one two");
    /// assert!(input.replace(4..7, '2'));
    /// assert!(!input.replace(0..3, '1'), "it lies before the last replacement");
    /// ```
    #[inline]
    pub fn replace(&mut self, span: Range<usize>, with: char) -> bool {
        let (kept, done) = self.anchors.last().map_or((0, 0), |&(kept, done)| (kept as usize, done as usize));
        let (Some(before), Some(_), Ok(end)) =
            (self.original.get(done..span.start), self.original.get(span.clone()), u32::try_from(span.end))
        else {
            return false;
        };
        if self.anchors.is_empty() {
            self.translated.reserve(self.original.len());
        }
        // Replacements often come in long rows, with nothing to do between two of them.
        if !before.is_empty() || self.translated.len() > kept {
            self.translated.truncate(kept);
            self.translated.push_str(before);
        }
        self.translated.push(with);
        self.anchors.push((self.translated.len() as u32, end));
        true
    }

    pub(crate) fn finish(&mut self) {
        if let Some(&(kept, done)) = self.anchors.last() {
            self.translated.truncate(kept as usize);
            self.translated.push_str(&self.original[done as usize..]);
        }
    }

    /// The text that the grammar sees.
    pub(crate) fn seen(&self) -> &str {
        if self.anchors.is_empty() { &self.original } else { &self.translated }
    }

    /// The offset in the original of an offset in the text that the grammar sees.
    #[inline]
    pub(crate) fn original_offset(&self, offset: u32) -> usize {
        if self.anchors.is_empty() { offset as usize } else { self.anchored_offset(offset) }
    }

    #[cold]
    fn anchored_offset(&self, offset: u32) -> usize {
        match self.anchors[..self.anchors.partition_point(|&(seen, _)| seen <= offset)].last() {
            Some(&(seen, original)) => (original + (offset - seen)) as usize,
            None => offset as usize,
        }
    }

    /// The input for `text`, which is this one's text with that of `part` in place of the bytes `old`. No replacement
    /// may cross an end of `old`.
    pub(crate) fn spliced<'t>(&self, old: Range<usize>, mut part: Input<'_>, text: &'t str) -> Input<'t> {
        part.finish();
        let [(head, start), (tail, end)] = [old.start, old.end].map(|offset| {
            let count = self.anchors.partition_point(|&(_, original)| original as usize <= offset);
            let (seen, original) = self.anchors[..count].last().copied().unwrap_or_default();
            (count, seen as usize + (offset - original as usize))
        });
        let moved = |by: [usize; 2]| {
            move |&(seen, original): &(u32, u32)| {
                (seen.wrapping_add(by[0] as u32), original.wrapping_add(by[1] as u32))
            }
        };
        let growth = [part.seen().len().wrapping_sub(end - start), part.text().len().wrapping_sub(old.len())];
        let mut anchors = Vec::with_capacity(self.anchors.len() + part.anchors.len());
        anchors.extend_from_slice(&self.anchors[..head]);
        anchors.extend(part.anchors.iter().map(moved([start, old.start])));
        anchors.extend(self.anchors[tail..].iter().map(moved(growth)));
        let pieces = [&self.seen()[..start], part.seen(), &self.seen()[end..]];
        Input {
            original: text.into(),
            translated: if anchors.is_empty() { String::new() } else { pieces.concat() },
            anchors,
        }
    }

    /// A copy that takes over the memory of `spare`, since memory that is already mapped is much faster to write to.
    pub(crate) fn copied_over(&self, spare: Input<'_>) -> Input<'static> {
        let Input { original, mut translated, mut anchors } = spare;
        let mut original = original.into_owned();
        self.text().clone_into(&mut original);
        translated.clone_from(&self.translated);
        anchors.clone_from(&self.anchors);
        Input { original: original.into(), translated, anchors }
    }

    pub(crate) fn into_owned(self) -> Input<'static> {
        Input {
            original: Cow::Owned(self.original.into_owned()),
            translated: self.translated,
            anchors: self.anchors,
        }
    }
}

/// A place as an editor shows it. Both numbers start at 1; LF, CRLF and CR end a line, and columns count
/// characters.
///
/// ```
/// let place = peg_core::LineColumn::of("one\ntwo", 5);
/// assert_eq!((place.line, place.column), (2, 2));
/// assert_eq!(place.to_string(), "2:2");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl LineColumn {
    /// The place of the byte `offset` in `text`.
    pub fn of(text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        // A CR ends a line unless an LF follows, which may lie past `offset`.
        let is_break = |&at: &usize| !text[at..].starts_with("\r\n");
        let lone = memchr::memchr_iter(b'\r', before.as_bytes()).filter(is_break).count();
        let line = 1 + lone + memchr::memchr_iter(b'\n', before.as_bytes()).count();
        let start =
            memchr::memrchr2_iter(b'\n', b'\r', before.as_bytes()).find(is_break).map_or(0, |at| at + 1);
        Self { line, column: before[start..].chars().count() + 1 }
    }
}

impl fmt::Display for LineColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
