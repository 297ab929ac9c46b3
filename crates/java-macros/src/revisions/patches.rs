//! A text that has been changed in rounds, and the way from each of its bytes back to the original.

use std::ops::Range;

use macro_engine::Source;

/// The name that stands in for what has not been typed yet.
pub(super) const MISSING_NAME: &str = "sakharMissing";

#[derive(Clone)]
pub(super) struct Patch {
    pub(super) span: Range<usize>,
    pub(super) text: String,
    /// It only hides what it replaces, which is to come back in the Java.
    pub(super) is_mask: bool,
}

impl Patch {
    pub(super) fn new(span: Range<usize>, text: impl Into<String>) -> Self {
        Self { span, text: text.into(), is_mask: false }
    }
}

#[derive(Clone)]
pub(super) struct Patched {
    pub(super) source: Source,
    /// The patches of each round, in order, each with its span in the result of that round.
    rounds: Vec<Vec<(Patch, Range<usize>)>>,
}

/// Where a byte of a patched text is from.
pub(super) enum Provenance {
    /// From this byte of the original.
    Original(usize),
    /// From a patch over these bytes of the original.
    Patch { span: Range<usize>, is_mask: bool },
}

impl Patched {
    pub(super) fn new(source: Source) -> Self {
        Self { source, rounds: Vec::new() }
    }

    /// With one more round. A patch that overlaps an earlier one is left out.
    pub(super) fn with(&self, mut patches: Vec<Patch>) -> Self {
        patches.sort_by_key(|patch| (patch.span.start, patch.span.end));
        let (old, mut done, mut round) = (self.source.text(), 0, Vec::new());
        let mut text = String::with_capacity(old.len() + 64);
        for patch in patches {
            let Some(kept) = old.get(done..patch.span.start) else { continue };
            text.extend([kept, &patch.text]);
            done = patch.span.end;
            let span = text.len() - patch.text.len()..text.len();
            round.push((patch, span));
        }
        text.push_str(&old[done..]);
        let rounds = self.rounds.iter().cloned().chain([round]).collect();
        Self { source: Source::new(self.source.name(), text), rounds }
    }

    pub(super) fn provenance(&self, offset: usize) -> Provenance {
        self.trace(self.rounds.len(), offset)
    }

    /// The bytes of the original that `span` covers.
    pub(super) fn original(&self, span: Range<usize>) -> Range<usize> {
        self.widen(self.rounds.len(), span)
    }

    /// `offset` counts in the result of the first `rounds` rounds.
    fn trace(&self, rounds: usize, mut offset: usize) -> Provenance {
        for (earlier, round) in self.rounds[..rounds].iter().enumerate().rev() {
            match round[..round.partition_point(|(_, span)| span.start <= offset)].last() {
                Some((patch, span)) if offset < span.end => {
                    return Provenance::Patch {
                        span: self.widen(earlier, patch.span.clone()),
                        is_mask: patch.is_mask,
                    };
                }
                Some((patch, span)) => offset = offset - span.end + patch.span.end,
                None => {}
            }
        }
        Provenance::Original(offset)
    }

    fn widen(&self, rounds: usize, span: Range<usize>) -> Range<usize> {
        let around = |offset: usize| match self.trace(rounds, offset) {
            Provenance::Original(at) => at..at + 1,
            Provenance::Patch { span, .. } => span,
        };
        let start = around(span.start).start;
        start..if span.is_empty() { start } else { around(span.end - 1).end.max(start) }
    }
}
