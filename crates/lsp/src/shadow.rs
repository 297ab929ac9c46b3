//! The *shadow* of a source is the plain Java that the Java server sees in its place. This maps bytes both ways.
//!
//! A stretch of the Java is either copied from the source, and then has an exact place there, or generated, and then
//! stands for the call that led to it.

use std::ops::Range;

use java_macros::macro_engine::Source;
use java_macros::revisions::{Copied, Generated, Revision, Translation};

use crate::outline::is_letter;

pub(crate) struct Shadow {
    pub(crate) source: Source,
    pub(crate) java: Source,
    pub(crate) copied: Vec<Copied>,
    pub(crate) generated: Vec<Generated>,
    /// The outermost blocks of the source, and its methods, in order.
    pub(crate) blocks: Vec<Range<usize>>,
    pub(crate) methods: Vec<Range<usize>>,
    /// The spans of the calls in the source.
    pub(crate) calls: Vec<Range<usize>>,
    /// The stretches of the source in which the Java's errors may not be the user's.
    pub(crate) doubtful: Vec<Range<usize>>,
    pub(crate) is_half_typed: bool,
    /// The source does not expand, so the Java server gets it as it is.
    pub(crate) is_unexpanded: bool,
    /// How many errors sakhar finds in the source.
    pub(crate) errors: usize,
}

pub(crate) fn source_span(copied: &Copied) -> Range<usize> {
    copied.source..copied.source + copied.java.len()
}

pub(crate) fn union(one: Range<usize>, other: Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}

/// Whether two spans overlap or touch.
pub(crate) fn meet(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start <= other.end && other.start <= one.end
}

impl Shadow {
    /// The shadow of a file that has no macros.
    pub(crate) fn plain(source: &Source) -> Self {
        Self::new(source, Translation::unchanged(source))
    }

    fn new(source: &Source, Translation { java, copied, generated }: Translation) -> Self {
        let (blocks, methods, calls, doubtful, is_half_typed, is_unexpanded, errors) = Default::default();
        Self {
            source: source.clone(),
            java,
            copied,
            generated,
            blocks,
            methods,
            calls,
            doubtful,
            is_half_typed,
            is_unexpanded,
            errors,
        }
    }

    /// Takes the translation out of `revision`.
    pub(crate) fn of(revision: &mut Revision) -> Self {
        let (translation, [blocks, methods]) = (revision.translation.take(), revision.blocks_and_methods());
        Self {
            blocks,
            methods,
            calls: revision.calls().map(|(span, _)| span).collect(),
            doubtful: revision.doubtful.clone(),
            is_half_typed: revision.is_half_typed,
            is_unexpanded: translation.is_none(),
            errors: revision.diagnostics.iter().filter(|it| it.is_error()).count(),
            ..Self::new(
                &revision.source,
                translation.unwrap_or_else(|| Translation::unchanged(&revision.source)),
            )
        }
    }

    /// Whether the source is its own Java.
    pub(crate) fn is_plain(&self) -> bool {
        !self.is_unexpanded
            && self.doubtful.is_empty()
            && (self.java == self.source || self.java.text() == self.source.text())
    }

    /// Whether the Java is fit to be shown as the expansion. It is not if a syntax error has left several lines as they are.
    pub(crate) fn is_presentable(&self) -> bool {
        let is_long =
            |span: &Range<usize>| self.source.line_of(span.start) + 1 < self.source.line_of(span.end);
        !(self.is_unexpanded || self.is_half_typed && self.doubtful.iter().any(is_long))
    }

    /// The stretches of the source that the Java does not have.
    pub(crate) fn left_out(&self) -> Vec<&str> {
        let mut spans: Vec<Range<usize>> = self.copied.iter().map(source_span).collect();
        spans.sort_by_key(|span| span.start);
        let (text, mut done, mut gaps) = (self.source.text(), 0, Vec::new());
        for span in spans {
            gaps.extend(text.get(done..span.start));
            done = done.max(span.end);
        }
        gaps.push(&text[done..]);
        gaps
    }

    /// Whether the source has a macro's own word or sign at `offset`, and no argument's word ends there.
    pub(crate) fn is_macro_syntax(&self, offset: usize) -> bool {
        let is_copied = |offset: usize| self.copied.iter().any(|it| source_span(it).contains(&offset));
        let (before, after) = self.source.text().split_at(offset);
        let ends_word = before.ends_with(is_letter) && !after.starts_with(is_letter) && is_copied(offset - 1);
        !is_copied(offset) && !ends_word && self.calls.iter().any(|call| call.contains(&offset))
    }

    /// Where a cursor at `offset` of the source is in the Java.
    pub(crate) fn to_java(&self, offset: usize) -> Option<usize> {
        let text = self.source.text();
        // A cursor belongs to the word that it touches. Of several copies, the longest is in its own surroundings.
        let rank = |copied: &&Copied| {
            let span = source_span(copied);
            let has_word = span.end > offset && text[offset..].starts_with(is_letter)
                || span.start < offset && text[..offset].ends_with(is_letter);
            (has_word, span.is_empty(), span.start < offset, span.len())
        };
        let around = self.copied.iter().filter(|it| meet(&source_span(it), &(offset..offset))).rev();
        let after_space = || {
            let end = text[..offset].trim_end().len();
            Some(self.copied.iter().find(|it| (end..offset).contains(&source_span(it).end))?.java.end)
        };
        around.max_by_key(rank).map(|it| it.java.start + offset - it.source).or_else(after_space)
    }

    /// The part of the Java that comes closest to `span` of the source.
    pub(crate) fn span_to_java(&self, span: Range<usize>) -> Range<usize> {
        let holds = |it: &&Copied| it.source <= span.start && span.end <= source_span(it).end;
        if let Some(copied) = self.copied.iter().filter(holds).max_by_key(|it| it.java.len()) {
            return copied.java.start + span.start - copied.source
                ..copied.java.start + span.end - copied.source;
        }
        let parts = self.parts_of(&span).into_iter().reduce(union);
        let before = self.copied.iter().filter(|it| it.source <= span.start).max_by_key(|it| it.source);
        parts.unwrap_or_else(|| before.map_or(0..0, |it| it.java.end..it.java.end))
    }

    /// The stretches of the Java that come of `span` of the source, in order.
    pub(crate) fn parts_of(&self, span: &Range<usize>) -> Vec<Range<usize>> {
        let copied = self.copied.iter().filter_map(|it| {
            let (start, end) = (it.source.max(span.start), source_span(it).end.min(span.end));
            (start < end).then(|| it.java.start + start - it.source..it.java.start + end - it.source)
        });
        let generated =
            self.generated.iter().filter(|it| span.start <= it.call.start && it.call.end <= span.end);
        let mut parts: Vec<Range<usize>> = copied.chain(generated.map(|it| it.java.clone())).collect();
        parts.sort_by_key(|part| part.start);
        parts
    }

    /// The copied stretch that holds all of `span` of the Java.
    fn holder(&self, span: &Range<usize>) -> Option<&Copied> {
        let before = &self.copied[..self.copied.partition_point(|it| it.java.start <= span.start)];
        before.last().filter(|it| span.end <= it.java.end)
    }

    /// Where `span` of the Java is in the source, if it is all copied from one place.
    pub(crate) fn exactly(&self, span: Range<usize>) -> Option<Range<usize>> {
        let copied = self.holder(&span)?;
        Some(copied.source + span.start - copied.java.start..copied.source + span.end - copied.java.start)
    }

    /// Whether the user has written code on both sides of `offset` of the Java, with nothing of a macro's between.
    pub(crate) fn is_amid_own_code(&self, offset: usize) -> bool {
        let has_code = |span: Range<usize>| !self.java.text()[span].trim().is_empty();
        self.holder(&(offset..offset))
            .is_some_and(|it| has_code(it.java.start..offset) && has_code(offset..it.java.end))
    }

    /// The generated word at an end of `span` of the Java.
    pub(crate) fn generated_at(&self, span: &Range<usize>) -> Option<&Generated> {
        let at = |offset: usize| {
            let before = &self.generated[..self.generated.partition_point(|it| it.java.start <= offset)];
            before.last().filter(|it| offset < it.java.end)
        };
        at(span.start).or_else(|| at(span.end.saturating_sub(1).max(span.start)))
    }

    /// What stands in the source for `span` of the Java.
    pub(crate) fn to_source(&self, span: Range<usize>) -> Range<usize> {
        let origin = |offset: usize| {
            let before = || {
                let last = self.copied[..self.copied.partition_point(|it| it.java.start <= offset)].last();
                last.map_or(0..0, |it| source_span(it).end..source_span(it).end)
            };
            let word = offset..offset + 1;
            self.exactly(word.clone())
                .or_else(|| Some(self.generated_at(&word)?.call.clone()))
                .unwrap_or_else(before)
        };
        let last = span.end.saturating_sub(1).max(span.start);
        self.exactly(span.clone()).unwrap_or_else(|| union(origin(span.start), origin(last)))
    }
}
