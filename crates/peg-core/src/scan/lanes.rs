//! Tests sixteen bytes against a set at once.

use wide::u8x16;

use super::byte_set::ByteSet;

/// A set of bytes as at most `N` ranges. If the set has more, it holds its largest ones: a byte that it
/// leaves out ends a run early, and the caller goes on from there byte by byte.
#[derive(Debug)]
pub(super) struct Lanes<const N: usize> {
    starts: [u8x16; N],
    /// The end of each range, less its start.
    widths: [u8x16; N],
}

impl<const N: usize> Lanes<N> {
    /// `None` for the empty set.
    pub(super) fn new(set: ByteSet) -> Option<Self> {
        let bytes: Vec<u8> = set.iter().collect();
        let mut ranges: Vec<&[u8]> = bytes.chunk_by(|a, b| a + 1 == *b).collect();
        // White space and letters matter more than the control characters beside them.
        ranges.sort_by_key(|range| {
            std::cmp::Reverse(range.iter().filter(|byte| !byte.is_ascii_control()).count())
        });
        let widest = *ranges.first()?;
        let range = |index: usize| ranges.get(index).copied().unwrap_or(widest);
        Some(Self {
            starts: std::array::from_fn(|index| u8x16::splat(range(index)[0])),
            widths: std::array::from_fn(|index| u8x16::splat((range(index).len() - 1) as u8)),
        })
    }

    /// Bit `n` says whether byte `n` is in the ranges.
    #[inline(always)]
    pub(super) fn mask(&self, bytes: &[u8; 16]) -> u32 {
        let bytes = u8x16::from_array(*bytes);
        let beyond = |index: usize| (bytes - self.starts[index]).saturating_sub(self.widths[index]);
        (1..N).fold(beyond(0), |least, index| least.min(beyond(index))).simd_eq(u8x16::splat(0)).to_bitmask()
    }

    /// Moves from `at` over bytes in the ranges, as long as sixteen more can be read.
    #[inline(always)]
    pub(super) fn skip(&self, text: &[u8], mut at: usize) -> usize {
        while let Some(bytes) = text[at..].first_chunk() {
            let len = self.mask(bytes).trailing_ones() as usize;
            at += len;
            if len < 16 {
                break;
            }
        }
        at
    }
}
