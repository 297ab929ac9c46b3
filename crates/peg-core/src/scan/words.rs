//! Finds where a word ends, and whether the grammar names it.

use super::ByteSet;
use super::predict::MAX_KNOWN;

/// The bytes that words are made of, and the words that the grammar spells out.
pub(super) struct Words {
    bytes: ByteSet,
    after: ByteSet,
    table: [bool; 256],
    /// Open addressing on the word padded with zeros, which no word holds. Each has its key beside it.
    slots: Vec<(u128, u32)>,
    shift: u32,
}

impl Words {
    /// `words` must be distinct, and made of [`word_bytes`] of `letters`.
    pub(super) fn new(letters: ByteSet, words: &[(&[u8], u32)]) -> Self {
        let (bytes, after) = (word_bytes(letters), ByteSet::ASCII.without(letters));
        let size = (words.len() * 8).next_power_of_two().max(2);
        let table = std::array::from_fn(|byte| bytes.has(byte as u8));
        let mut this =
            Self { bytes, after, table, slots: vec![(0, 0); size], shift: 64 - size.trailing_zeros() };
        for &(word, key) in words {
            let slot = this.slot(packed(word));
            this.slots[slot] = (packed(word), key);
        }
        this
    }

    pub(super) fn bytes(&self) -> ByteSet {
        self.bytes
    }

    /// The bytes that can follow a word which has a key.
    pub(super) fn after(&self) -> ByteSet {
        self.after
    }

    pub(super) fn has(&self, word: &[u8]) -> bool {
        word.iter().all(|&byte| self.bytes.has(byte)) && self.key(word, 0, word.len()).is_some()
    }

    /// Where the word that starts at `at` ends.
    #[inline]
    pub(super) fn end(&self, text: &[u8], mut at: usize) -> usize {
        while text.get(at).is_some_and(|&byte| self.table[usize::from(byte)]) {
            at += 1;
        }
        at
    }

    /// The key of the word `text[start..end]`.
    #[inline]
    pub(super) fn key(&self, text: &[u8], start: usize, end: usize) -> Option<u32> {
        if !(1..=MAX_KNOWN).contains(&(end - start)) {
            return None;
        }
        let word = match text[start..].first_chunk() {
            Some(chunk) => u128::from_le_bytes(*chunk) & u128::MAX >> (128 - 8 * (end - start)),
            None => packed(&text[start..end]),
        };
        let (found, key) = self.slots[self.slot(word)];
        (found == word).then_some(key)
    }

    /// The slot that holds `word`, or the free one where it belongs.
    #[inline]
    fn slot(&self, word: u128) -> usize {
        let mut slot =
            ((word as u64 ^ (word >> 61) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize;
        while self.slots[slot].0 != 0 && self.slots[slot].0 != word {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }
}

/// A word with any other letter in it gets no key, and is left to the scanners.
pub(super) fn word_bytes(letters: ByteSet) -> ByteSet {
    letters.and(ByteSet::of(b'!'..=b'~'))
}

fn packed(word: &[u8]) -> u128 {
    word.iter().rev().fold(0, |packed, &byte| packed << 8 | u128::from(byte))
}
