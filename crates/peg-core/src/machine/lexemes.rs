//! The lexemes around the machine's position.
//!
//! They are found a few dozen at a time, ahead of the machine, so that the two loops do not wait for each
//! other. Those just passed are kept, so that going back over a few tokens does not scan them again.

use crate::scan::{Lexeme, Lexer, TokenClass};

/// A slot is a `u8`, so it wraps around the ring by itself and needs no bounds check.
const KEPT: usize = 256;
/// How many are found at once, and how far back one is looked for.
const BATCH: usize = 32;
/// No text is long enough to have this start.
const NOWHERE: Lexeme = Lexeme { start: u32::MAX, class: TokenClass::new(0), end: 0 };

/// A ring. Whichever slot holds a lexeme, it is right for the position at which it starts.
pub(super) struct Lexemes(Box<[Lexeme; KEPT]>);

impl Default for Lexemes {
    fn default() -> Self {
        Self(Box::new([NOWHERE; KEPT]))
    }
}

impl Lexemes {
    pub(super) fn clear(&mut self) {
        self.0.fill(NOWHERE);
    }

    #[inline(always)]
    pub(super) fn get(&self, slot: u8) -> Lexeme {
        self.0[usize::from(slot)]
    }

    /// Finds the lexemes from `position` on, into the slots from `slot` on.
    #[inline(never)]
    pub(super) fn fill(&mut self, slot: u8, lexer: &Lexer, text: &str, position: u32) {
        let slot = usize::from(slot);
        lexer.fill(text, position as usize, &mut self.0[slot..KEPT.min(slot + BATCH)]);
    }

    /// A slot that holds the lexeme at `position`, which is likely to be just before that of `slot`.
    #[inline]
    pub(super) fn seek(&mut self, slot: u8, lexer: &Lexer, text: &str, position: u32) -> u8 {
        let mut earlier = (0..BATCH as u8).map(|back| slot.wrapping_sub(back));
        earlier.find(|&slot| self.get(slot).start == position).unwrap_or_else(|| {
            self.fill(slot, lexer, text, position);
            slot
        })
    }
}
