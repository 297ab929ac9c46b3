//! Finds where a word ends, and whether the grammar names it.

use super::byte_set::ByteSet;
use super::lanes::Lanes;
use super::token_class::{MAX_KNOWN, TokenClass};

/// The largest table of words.
const MAX_SLOT_BITS: u32 = 16;

/// A longer word gets no class. The lexer may be asked at each of its letters, and must not read to its end each time.
const LONGEST_WORD: usize = 64;

/// For each length, the bits of a word of that length.
static MASKS: [u128; 17] = {
    let (mut masks, mut len) = ([0; 17], 1);
    while len <= 16 {
        masks[len] = u128::MAX >> (128 - 8 * len);
        len += 1;
    }
    masks
};

/// The bytes that words are made of, and the words that the grammar spells out.
pub(super) struct Words {
    bytes: ByteSet,
    after: ByteSet,
    pub(super) lanes: Option<Lanes<5>>,
    /// A perfect hash: for each slot, the index in `entries` of the one word that can be there.
    slots: Vec<u16>,
    /// Each word padded with zeros, which no word holds, and its class. The first is no word.
    entries: Vec<(u128, TokenClass)>,
    multiplier: u64,
    shift: u32,
}

impl Words {
    /// `words` must be distinct, and made of `bytes`. Of very many, some may be left out, and count as other words.
    pub(super) fn new(bytes: ByteSet, after: ByteSet, words: &[(&[u8], TokenClass)]) -> Self {
        debug_assert!(words.iter().all(|(word, _)| word.len() <= MAX_KNOWN && !word.contains(&0)));
        let entries = [(u128::MAX, TokenClass::END)]
            .into_iter()
            .chain(words.iter().map(|&(word, class)| (packed(word), class)));
        let bits = (words.len().pow(2) / 4).max(2).next_power_of_two().trailing_zeros().min(MAX_SLOT_BITS);
        let entries = entries.take(1 << (MAX_SLOT_BITS - 1)).collect();
        let mut this = Self {
            bytes,
            after,
            lanes: Lanes::new(bytes),
            slots: Vec::new(),
            entries,
            multiplier: 1,
            shift: 64 - bits,
        };
        // If no multiplier is perfect, the words that lose their slot count as other words. That is sound,
        // since the lexer and the predictions both ask this table.
        for _ in 0..if words.len() > 1000 { 1 } else { 200 } {
            this.multiplier = this.multiplier.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            this.slots = vec![0; 1 << bits];
            let collisions = (1..this.entries.len()).filter(|&index| {
                let slot = this.slot(this.entries[index].0);
                std::mem::replace(&mut this.slots[slot], index as u16) != 0
            });
            if collisions.count() == 0 {
                break;
            }
        }
        this
    }

    pub(super) fn bytes(&self) -> ByteSet {
        self.bytes
    }

    /// The bytes that can follow a word which has a class.
    pub(super) fn after(&self) -> ByteSet {
        self.after
    }

    pub(super) fn has(&self, word: &[u8]) -> bool {
        word.iter().all(|&byte| self.bytes.has(byte)) && self.class(word).is_some()
    }

    /// Where the word that starts at `at` ends, or else where it gets too long.
    pub(super) fn end(&self, text: &[u8], at: usize) -> usize {
        let text = &text[..text.len().min(at + LONGEST_WORD)];
        let at = self.lanes.as_ref().map_or(at, |lanes| lanes.skip(text, at));
        at + text[at..].iter().take_while(|&&byte| self.bytes.has(byte)).count()
    }

    pub(super) fn class(&self, word: &[u8]) -> Option<TokenClass> {
        // No word has the class of the end of the text, so that class can stand for "not found".
        let look_up = || self.class_or(&packed(word).to_le_bytes(), word.len(), TokenClass::END);
        (word.len() <= MAX_KNOWN).then(look_up).filter(|&class| class != TokenClass::END)
    }

    /// The class of the first `len` of `bytes`, or else `other`. Whether a word is a keyword cannot be
    /// predicted, so this does not branch on it.
    #[inline(always)]
    pub(super) fn class_or(&self, bytes: &[u8; 16], len: usize, other: TokenClass) -> TokenClass {
        let word = u128::from_le_bytes(*bytes) & MASKS[len.min(16)];
        let (found, class) = self.entries[usize::from(self.slots[self.slot(word)])];
        std::hint::select_unpredictable(found == word, class, other)
    }

    #[inline(always)]
    fn slot(&self, word: u128) -> usize {
        ((word as u64 ^ ((word >> 64) as u64).rotate_left(29)).wrapping_mul(self.multiplier) >> self.shift)
            as usize
    }
}

fn packed(word: &[u8]) -> u128 {
    word.iter().rev().fold(0, |packed, &byte| packed << 8 | u128::from(byte))
}
