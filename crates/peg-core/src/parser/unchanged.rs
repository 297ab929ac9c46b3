//! Finds what two versions of a text have in common, at the speed of comparing memory.
//!
//! It takes the start and the end that they share. If much is left between, as after edits in two distant places, it
//! looks for a sample from the middle of the old text in the new one, and goes on with the two halves. A poor guess
//! costs only time, since every stretch that it gives has been compared.

use std::ops::Range;

use memchr::memmem;

use crate::machine::Unchanged;

/// How many samples may be looked for.
const MOST_SAMPLES: usize = 64;
const CHUNK: usize = 256;

/// Stretches of whole characters, in order. It does not look for those shorter than `sample` bytes.
pub(super) fn unchanged(old: &str, new: &str, sample: usize) -> Vec<Unchanged> {
    let (mut found, mut samples) = (Vec::new(), 0);
    let mut work: Vec<(Range<usize>, Range<usize>)> = vec![(0..old.len(), 0..new.len())];
    while let Some((mut from, mut to)) = work.pop() {
        let head = old.floor_char_boundary(from.start + common_start(&old[from.clone()], &new[to.clone()]))
            - from.start;
        found.push(Unchanged { old: from.start, new: to.start, len: head });
        (from.start, to.start) = (from.start + head, to.start + head);
        let tail =
            from.end - old.ceil_char_boundary(from.end - common_end(&old[from.clone()], &new[to.clone()]));
        (from.end, to.end) = (from.end - tail, to.end - tail);
        found.push(Unchanged { old: from.end, new: to.end, len: tail });
        // If the middle has changed, a quarter may not have.
        for quarter in [2, 1, 3].into_iter().filter(|_| from.len().min(to.len()) >= 4 * sample) {
            samples += 1;
            let start = old.floor_char_boundary(from.start + from.len() / 4 * quarter);
            // In a text that repeats itself, the match that has moved least is the likeliest.
            let near =
                (start - from.start).saturating_sub(from.len().abs_diff(to.len()) + sample).min(to.len());
            let find = |skip: usize| {
                memmem::find(&new.as_bytes()[to.start + skip..to.end], &old.as_bytes()[start..start + sample])
                    .map(|at| skip + at)
            };
            let search = || find(near).or_else(|| find(0));
            if let Some(at) = (samples <= MOST_SAMPLES).then(search).flatten() {
                work.extend([
                    (start..from.end, to.start + at..to.end),
                    (from.start..start, to.start..to.start + at),
                ]);
                break;
            }
        }
    }
    found.push(Unchanged { old: old.len(), new: new.len(), len: 1 });
    found.retain(|stretch| stretch.len > 0);
    found.sort_unstable_by_key(|stretch| stretch.old);
    found.dedup_by(|next, last| {
        let adjoins = (last.old + last.len, last.new + last.len) == (next.old, next.new);
        last.len += if adjoins { next.len } else { 0 };
        adjoins
    });
    found
}

pub(super) fn common_start(one: &str, other: &str) -> usize {
    let (one, other) = (one.as_bytes(), other.as_bytes());
    let whole =
        one.chunks_exact(CHUNK).zip(other.chunks_exact(CHUNK)).take_while(|(a, b)| a == b).count() * CHUNK;
    whole + one[whole..].iter().zip(&other[whole..]).take_while(|(a, b)| a == b).count()
}

pub(super) fn common_end(one: &str, other: &str) -> usize {
    let (one, other) = (one.as_bytes(), other.as_bytes());
    let whole =
        one.rchunks_exact(CHUNK).zip(other.rchunks_exact(CHUNK)).take_while(|(a, b)| a == b).count() * CHUNK;
    let rest = one[..one.len() - whole].iter().rev().zip(other[..other.len() - whole].iter().rev());
    whole + rest.take_while(|(a, b)| a == b).count()
}
