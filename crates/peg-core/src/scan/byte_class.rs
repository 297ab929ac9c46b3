//! Character classes in the form that is quick to run: tables over bytes.
//!
//! A table decides every ASCII byte. Any other byte is decoded into its character and looked up in the class,
//! unless the class holds all characters beyond ASCII.

use super::byte_set::ByteSet;
use super::lanes::Lanes;
use super::meter::{BYTES_PER_STEP, Meter};
use crate::definition::CharClass;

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
    pub(super) fn run(&self, text: &str, at: usize, meter: &Meter) -> usize {
        let end = self.end_of_run(text, at);
        meter.spend((end - at) / BYTES_PER_STEP);
        end
    }

    #[inline]
    fn end_of_run(&self, text: &str, mut at: usize) -> usize {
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
