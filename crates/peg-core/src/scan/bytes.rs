//! Sets of bytes, and character classes in the form that is quick to run.

use super::lanes::Lanes;
use crate::CharClass;

/// A set of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const ALL: Self = Self([!0; 4]);
    pub(crate) const ASCII: Self = Self([!0, !0, 0, 0]);
    pub(crate) const NON_ASCII: Self = Self([0, 0, !0, !0]);

    pub(crate) fn of(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut set = Self::default();
        for byte in bytes {
            set.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
        }
        set
    }

    #[inline]
    pub(crate) fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] | other.0[i]))
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & !other.0[i]))
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = u8> {
        let mut words = self.0;
        std::iter::from_fn(move || {
            let (index, word) = words.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
            let bit = word.trailing_zeros() as u8;
            *word &= *word - 1;
            Some(index as u8 * 64 + bit)
        })
    }
}

/// A character class with tables over bytes.
#[derive(Debug)]
pub(crate) struct ByteClass {
    pub(super) chars: CharClass,
    /// Every character that has such a byte is in the class.
    pub(super) surely: ByteSet,
    /// A character of the class may start with such a byte.
    pub(super) maybe: ByteSet,
    table: [bool; 256],
    lanes: Option<Lanes<4>>,
    /// The only bytes that end a run, when they are few enough to search for.
    stops: Option<Vec<u8>>,
}

impl ByteClass {
    pub(super) fn new(chars: CharClass) -> Self {
        let ascii_ranges = chars.ranges().take_while(|range| range.start().is_ascii());
        let ascii = ByteSet::of(
            ascii_ranges.flat_map(|range| *range.start() as u8..=*range.end().min(&'\x7f') as u8),
        );
        let with_wide = |wide: bool| if wide { ascii.or(ByteSet::NON_ASCII) } else { ascii };
        let last = chars.ranges().last();
        let surely = with_wide(
            last.as_ref().is_some_and(|range| *range.start() <= '\u{80}' && *range.end() == char::MAX),
        );
        let maybe = with_wide(last.is_some_and(|range| !range.end().is_ascii()));
        let stops: Vec<u8> = ByteSet::ALL.without(surely).iter().take(3).collect();
        let table = std::array::from_fn(|byte| surely.has(byte as u8));
        Self {
            chars,
            surely,
            maybe,
            table,
            lanes: Lanes::new(surely),
            stops: (stops.len() <= 2).then_some(stops),
        }
    }

    /// Where the character at `at` ends, if it is in the class.
    #[inline]
    pub(super) fn step(&self, text: &str, at: usize) -> Option<usize> {
        let byte = *text.as_bytes().get(at)?;
        if byte.is_ascii() {
            self.table[usize::from(byte)].then_some(at + 1)
        } else {
            self.chars.step(text, at)
        }
    }

    /// Where the run of characters of the class that starts at `at` ends.
    #[inline]
    pub(super) fn run(&self, text: &str, mut at: usize) -> usize {
        let bytes = text.as_bytes();
        if let Some(stops) = &self.stops {
            let (Some(&one), Some(&other)) = (stops.first(), stops.last()) else { return bytes.len() };
            return memchr::memchr2(one, other, &bytes[at..]).map_or(bytes.len(), |len| at + len);
        }
        if let Some(lanes) = &self.lanes {
            at = lanes.skip(bytes, at);
        }
        while let Some(&byte) = bytes.get(at) {
            if self.table[usize::from(byte)] {
                at += 1;
            } else if byte.is_ascii() {
                break;
            } else {
                let Some(next) = self.chars.step(text, at) else { break };
                at = next;
            }
        }
        at
    }
}
