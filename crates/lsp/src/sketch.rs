//! Makes the next shadow of a long file from the last one, in the time that a short file takes.
//!
//! The methods on either side of an edit are emptied, the others are left out, and that *skeleton* is expanded. The Java
//! between the two emptied blocks then takes the place of that stretch in the old Java:
//!
//! ```text
//! source     void a() { one(); }  void b() { unless x. { } }  void c() { two(); }  void d() { three(); }
//! skeleton   void a() {}          void b() { unless x. { } }  void c() {}
//! taken                 ^------------------------------------------^
//! ```
//!
//! Such a *sketch* lacks what the edit changes outside that stretch, such as an import that a new call adds, and
//! hygiene may number its names otherwise. So it serves only for completions, and the whole file is expanded as soon as the user pauses.

use std::ops::Range;

use java_macros::macro_engine::Source;
use java_macros::revisions::{Copied, Generated};

use crate::protocol::difference;
use crate::shadow::{Shadow, meet, source_span, union};

/// A shorter file is expanded about as quickly as its skeleton.
const LEAST_BYTES: usize = 16_000;

/// Where the one copy of the byte at `offset` of the source is in the Java.
fn only_copy(shadow: &Shadow, offset: usize) -> Option<usize> {
    let mut copies = shadow.copied.iter().filter(|it| source_span(it).contains(&offset));
    copies.next().filter(|_| copies.next().is_none()).map(|it| it.java.start + offset - it.source)
}

/// The Java of `stretch` of the source. That starts after a `}` and ends before a `{`, or at an end of the text.
fn java_of(shadow: &Shadow, stretch: &Range<usize>) -> Option<Range<usize>> {
    let start = if stretch.start == 0 { 0 } else { only_copy(shadow, stretch.start - 1)? + 1 };
    let is_last = stretch.end == shadow.source.text().len();
    let end = if is_last { shadow.java.text().len() } else { only_copy(shadow, stretch.end)? };
    (start <= end).then_some(start..end)
}

/// The parts of a new shadow.
struct Parts {
    java: String,
    copied: Vec<Copied>,
    generated: Vec<Generated>,
}

impl Parts {
    fn with_room_for(old: &Shadow, new: &Shadow) -> Self {
        Self {
            java: String::with_capacity(old.java.text().len() + new.java.text().len()),
            copied: Vec::with_capacity(old.copied.len() + new.copied.len()),
            generated: Vec::with_capacity(old.generated.len() + new.generated.len()),
        }
    }

    /// Appends `span` of the Java of `shadow`. `moved` gives the new place of a stretch of its source, if that is still there.
    fn append(
        &mut self,
        shadow: &Shadow,
        span: Range<usize>,
        moved: impl Fn(Range<usize>) -> Option<Range<usize>>,
    ) {
        let base = self.java.len();
        let shifted = |own: Range<usize>| own.start - span.start + base..own.end - span.start + base;
        self.java.push_str(&shadow.java.text()[span.clone()]);
        self.copied.extend(shadow.copied.iter().filter(|it| meet(&it.java, &span)).filter_map(|it| {
            let own = it.java.start.max(span.start)..it.java.end.min(span.end);
            let start = it.source + own.start - it.java.start;
            let place = moved(start..start + own.len())
                .filter(|place| place.len() == own.len() && own.is_empty() == it.java.is_empty())?;
            Some(Copied { java: shifted(own), source: place.start })
        }));
        let inside =
            shadow.generated.iter().filter(|it| span.start <= it.java.start && it.java.end <= span.end);
        self.generated.extend(inside.filter_map(|it| {
            Some(Generated {
                java: shifted(it.java.clone()),
                call: moved(it.call.clone())?,
                template: it.template.clone(),
            })
        }));
    }
}

/// The sketch of `source`, which is an edited version of the source of `old`. `expand` gives the shadow of a text, with
/// a cursor in it. There is none if the edit has changed which braces belong together.
pub(crate) fn sketch(
    old: &Shadow,
    source: &Source,
    cursor: usize,
    expand: impl FnOnce(&Source, usize) -> Shadow,
) -> Option<Shadow> {
    let (before, text) = (old.source.text(), source.text());
    (text.len() >= LEAST_BYTES && !old.is_unexpanded && !old.blocks.is_empty()).then_some(())?;
    let edited = match difference(before, text) {
        [removed, added] if removed.is_empty() && added.is_empty() => cursor..cursor,
        [removed, added] => {
            union(removed.clone(), cursor.min(added.start)..removed.end + cursor.saturating_sub(added.end))
        }
    };
    let earlier = &old.blocks[..old.blocks.partition_point(|block| block.end <= edited.start)];
    let later =
        &old.blocks[old.blocks.partition_point(|block| block.start < edited.end).max(earlier.len())..];
    let stretch = earlier.last().map_or(0, |it| it.end)..later.first().map_or(before.len(), |it| it.start);
    let after_edit = |offset: usize| offset + text.len() - before.len();

    // Each piece that is kept, by its start in the skeleton, with its start in the source.
    let (mut skeleton, mut pieces, mut done) = (String::new(), Vec::new(), 0);
    let cut = |block: &Range<usize>| {
        let is_neighbour = block.end == stretch.start || block.start == stretch.end;
        let method =
            old.methods.binary_search_by_key(&block.end, |method| method.end).ok().filter(|_| !is_neighbour);
        method.map_or(block.start + 1..block.end - 1, |index| old.methods[index].clone())
    };
    let cuts = earlier
        .iter()
        .map(cut)
        .chain(later.iter().map(cut).map(|it| after_edit(it.start)..after_edit(it.end)));
    for block in cuts.chain(std::iter::once(text.len()..text.len())) {
        pieces.push((skeleton.len(), done));
        skeleton.push_str(text.get(done..block.start)?);
        done = block.end;
    }
    let (in_skeleton, in_source) = pieces[earlier.len()];
    let to_skeleton = |offset: usize| offset + in_skeleton - in_source;
    let kept = to_skeleton(stretch.start)..to_skeleton(after_edit(stretch.end));
    let new = expand(&Source::new(source.name(), skeleton), to_skeleton(cursor));
    let has_block = |span: Range<usize>| new.blocks.contains(&span);
    let is_in_place = (earlier.is_empty() || has_block(kept.start - 2..kept.start))
        && (later.is_empty() || has_block(kept.end..kept.end + 2));
    (is_in_place && !new.is_unexpanded).then_some(())?;

    let from_skeleton = |span: Range<usize>| {
        let moved = |offset: usize| {
            let (own, there) = pieces[pieces.partition_point(|(start, _)| *start <= offset) - 1];
            offset - own + there
        };
        Some(moved(span.start)..moved(span.end))
    };
    let from_old = |span: Range<usize>| match span.start >= stretch.end {
        true => Some(after_edit(span.start)..after_edit(span.end)),
        false => (span.end <= stretch.start).then_some(span),
    };
    let (replaced, taken, mut parts) =
        (java_of(old, &stretch)?, java_of(&new, &kept)?, Parts::with_room_for(old, &new));
    parts.append(old, 0..replaced.start, from_old);
    parts.append(&new, taken, from_skeleton);
    parts.append(old, replaced.end..old.java.text().len(), from_old);
    let merged = |old: &[Range<usize>], new: &[Range<usize>]| {
        let inside = new
            .iter()
            .filter(|it| kept.start < it.end && it.start < kept.end)
            .cloned()
            .filter_map(from_skeleton);
        let mut all: Vec<Range<usize>> = old.iter().cloned().filter_map(from_old).chain(inside).collect();
        all.sort_by_key(|span| span.start);
        all
    };
    Some(Shadow {
        source: source.clone(),
        java: Source::new(source.name(), parts.java),
        copied: parts.copied,
        generated: parts.generated,
        blocks: merged(&old.blocks, &new.blocks),
        methods: merged(&old.methods, &new.methods),
        calls: merged(&old.calls, &new.calls),
        doubtful: merged(&old.doubtful, &new.doubtful),
        is_half_typed: old.is_half_typed || new.is_half_typed,
        is_unexpanded: false,
        errors: old.errors.max(new.errors),
    })
}
