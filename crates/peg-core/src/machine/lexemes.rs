//! The lexemes around the machine's position.
//!
//! They are found a few dozen at a time, ahead of the machine, so that the two loops do not wait for each
//! other. Those just passed are kept, so that going back over a few tokens does not scan them again.

use crate::scan::{Lexeme, Lexer, Meter, TokenClass};

/// A slot is a `u8`, so it wraps around the ring by itself and needs no bounds check.
const KEPT: usize = 256;
/// How many are found at once. After a jump or a wrong guess, another may soon follow, so the batches shrink. They
/// double each time that one is used up.
const BATCH: usize = 64;
const BATCH_AFTER_JUMP: usize = 2;
/// No text is long enough to have this start.
const NOWHERE: Lexeme = Lexeme { start: u32::MAX, class: TokenClass::new(0), end: 0 };

/// How lexemes are found.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Lexing {
    #[default]
    Ahead,
    /// One at a time, noting how far the lexer has looked.
    Tracked,
    /// Each is just the class of a byte. With no scanners, the machine stops at every character of a word.
    Bytes,
}

pub(super) struct Lexemes {
    /// Whichever slot holds a lexeme, it is right for the position at which it starts.
    ring: Box<[Lexeme; KEPT]>,
    pub(super) lexing: Lexing,
    batch: usize,
    /// The slot after the last batch.
    past_batch: u8,
    /// What the lexer and the probes have done.
    pub(super) meter: Meter,
}

impl Default for Lexemes {
    fn default() -> Self {
        Self {
            ring: Box::new([NOWHERE; KEPT]),
            lexing: Lexing::Ahead,
            batch: BATCH,
            past_batch: 0,
            meter: Meter::default(),
        }
    }
}

impl Lexemes {
    pub(super) fn clear(&mut self) {
        self.ring.fill(NOWHERE);
    }

    #[inline(always)]
    pub(super) fn get(&self, slot: u8) -> Lexeme {
        self.ring[usize::from(slot)]
    }

    /// Finds the lexemes from `position` on, into the slots from `slot` on.
    #[inline(never)]
    pub(super) fn fill(&mut self, slot: u8, lexer: &Lexer, text: &str, position: u32) {
        let (is_used_up, slot, at) = (slot == self.past_batch, usize::from(slot), position as usize);
        match self.lexing {
            Lexing::Ahead => {
                self.batch =
                    if is_used_up { self.batch * 2 } else { self.batch / 2 }.clamp(BATCH_AFTER_JUMP, BATCH);
                let count =
                    lexer.fill(text, at, &mut self.ring[slot..KEPT.min(slot + self.batch)], &self.meter);
                self.past_batch = (slot + count) as u8;
            }
            Lexing::Tracked => self.ring[slot] = lexer.tracked(text, at, &self.meter),
            Lexing::Bytes => {
                self.meter.seen.set(self.meter.seen.get().max(at + 1));
                self.ring[slot] =
                    Lexeme { start: position, class: TokenClass::of_byte_at(text, at), end: position };
            }
        }
    }

    /// A slot that holds the lexeme at `position`, which is likely to be shortly before that of `slot`.
    #[inline]
    pub(super) fn seek(&mut self, slot: u8, lexer: &Lexer, text: &str, position: u32) -> u8 {
        let mut earlier = (0..BATCH as u8 / 2).map(|back| slot.wrapping_sub(back));
        earlier
            .find(|&slot| self.get(slot).start == position)
            .unwrap_or_else(|| self.seek_far(slot, lexer, text, position))
    }

    /// The same for a position on either side. What the memo answers has been lexed before, so the lexemes after it
    /// are most often still in the ring, whose starts rise from the oldest slot to the newest.
    #[inline(never)]
    pub(super) fn seek_far(&mut self, slot: u8, lexer: &Lexer, text: &str, position: u32) -> u8 {
        if self.lexing == Lexing::Bytes {
            self.fill(slot, lexer, text, position);
            return slot;
        }
        let (here, mut found) = (self.get(slot).start, slot);
        let (between, step) = if here <= position {
            (here..position, 1)
        } else {
            (position + 1..here.saturating_add(1), u8::MAX)
        };
        for _ in 1..KEPT {
            if !between.contains(&self.get(found).start) {
                break;
            }
            found = found.wrapping_add(step);
        }
        if self.get(found).start != position {
            self.batch = BATCH_AFTER_JUMP;
            self.fill(found, lexer, text, position);
        }
        found
    }
}
