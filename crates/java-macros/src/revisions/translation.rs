//! The Java for a revision, and where each stretch of it is from.

use std::ops::Range;
use std::sync::Arc;

use macro_engine::{Mapping, Place, Source};

use super::patches::{MISSING_NAME, Patched, Provenance};

/// A stretch of the Java that is the user's text, byte for byte.
#[derive(Clone, Debug)]
pub struct Copied {
    /// Where it is in the Java.
    pub java: Range<usize>,
    /// Where it starts in the source. A macro may copy a stretch several times.
    pub source: usize,
}

/// A word or a sign of the Java that the user did not write.
#[derive(Clone, Debug)]
pub struct Generated {
    /// Where it is in the Java.
    pub java: Range<usize>,
    /// The call in the source that led to it.
    pub call: Range<usize>,
    /// The macro that wrote it, and the place in its quotation.
    pub template: Option<Arc<(String, Place)>>,
}

/// Plain Java that stands for a source.
#[derive(Clone, Debug)]
pub struct Translation {
    /// The text. It has the name of the source.
    pub java: Source,
    /// In the order of the Java. A stretch is empty where the user has yet to type a name.
    pub copied: Vec<Copied>,
    /// In the order of the Java.
    pub generated: Vec<Generated>,
}

impl Translation {
    /// The text of `source` as it is.
    pub fn unchanged(source: &Source) -> Self {
        let copied = vec![Copied { java: 0..source.text().len(), source: 0 }];
        Self { java: source.clone(), copied, generated: Vec::new() }
    }

    /// `printed` is the expansion of `patched`, which was made from `source`.
    pub(super) fn of(source: &Source, patched: &Patched, printed: &str, mappings: Vec<Mapping>) -> Self {
        let mut writer =
            Writer { source: source.text(), text: String::with_capacity(printed.len()), ..Writer::default() };
        let (mut done, mut last_mask, mut mappings) = (0, None, mappings.into_iter().peekable());
        while let Some(Mapping { offset, place, is_generated, template, .. }) = mappings.next() {
            writer.text.push_str(&printed[done..offset]);
            // A word is followed by white space, and by whatever else the printer could not trace.
            let rest = &printed[offset..mappings.peek().map_or(printed.len(), |next| next.offset)];
            let written = Some(&place).filter(|it| *it.source() == patched.source).map(Place::span);
            let own = written
                .clone()
                .filter(|span| !is_generated && rest.starts_with(&patched.source.text()[span.clone()]));
            let word = own.as_ref().map_or_else(|| rest.trim_end(), |span| &rest[..span.len()]);
            done = offset + word.len();
            match own.map(|span| patched.provenance(span.start)) {
                // Two words that a patch has joined are not the user's.
                Some(Provenance::Original(at)) if source.text()[at..].starts_with(word) => {
                    writer.copy(at..at + word.len())
                }
                Some(Provenance::Patch { span, is_mask: true })
                    if last_mask.replace(span.start) != Some(span.start) =>
                {
                    writer.copy(span)
                }
                Some(Provenance::Patch { is_mask: true, .. }) => {}
                Some(Provenance::Patch { span, .. }) if word == MISSING_NAME => {
                    writer.copy(span.start..span.start)
                }
                _ => {
                    let before = writer.copied.last().map_or(0, |last| last.source + last.java.len());
                    let call = written.map_or(before..before, |span| patched.original(span));
                    let java = writer.text.len()..writer.text.len() + word.len();
                    writer.generated.push(Generated { java, call, template: template.map(Arc::new) });
                    writer.text.push_str(word);
                }
            }
        }
        writer.text.push_str(&printed[done..]);
        writer.take_in_spacing();
        Self {
            java: Source::new(source.name(), writer.text),
            copied: writer.copied,
            generated: writer.generated,
        }
    }
}

#[derive(Default)]
struct Writer<'s> {
    source: &'s str,
    text: String,
    copied: Vec<Copied>,
    generated: Vec<Generated>,
}

impl Writer<'_> {
    fn copy(&mut self, span: Range<usize>) {
        let start = self.text.len();
        self.text.push_str(&self.source[span.clone()]);
        match self.copied.last_mut() {
            Some(last)
                if self.source.as_bytes().get(last.source + last.java.len()..span.start)
                    == Some(&self.text.as_bytes()[last.java.end..start]) =>
            {
                last.java.end = self.text.len()
            }
            _ => self.copied.push(Copied { java: start..self.text.len(), source: span.start }),
        }
    }

    /// Widens each stretch over the white space that both texts have beside it.
    fn take_in_spacing(&mut self) {
        let (java, source) = (self.text.as_bytes(), self.source.as_bytes());
        let is_shared = |(one, other): &(&u8, &u8)| one == other && one.is_ascii_whitespace();
        for index in 0..self.copied.len() {
            let low = index.checked_sub(1).map_or(0, |before| self.copied[before].java.end);
            let high = self.copied.get(index + 1).map_or(java.len(), |next| next.java.start);
            let Copied { java: span, source: start } = &mut self.copied[index];
            span.end +=
                java[span.end..high].iter().zip(&source[*start + span.len()..]).take_while(is_shared).count();
            let before = java[low..span.start]
                .iter()
                .rev()
                .zip(source[..*start].iter().rev())
                .take_while(is_shared)
                .count();
            (span.start, *start) = (span.start - before, *start - before);
        }
    }
}
