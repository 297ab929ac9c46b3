//! Turns an on-demand memo on where backtracking gets out of hand, and off again past that place.
//!
//! A memo never changes a result, so these figures decide only speed.

use super::registers::Registers;
use crate::automaton::Memoised;

/// A parse has a credit of steps that it may undo, which grows with each byte reached, up to a most. The memo
/// comes on when the credit is used up.
const FIRST_CREDIT: u64 = 2_000;
const CREDIT_PER_BYTE: u64 = 16;
const MOST_CREDIT: u64 = 1 << 21;
/// With the memo on, a byte takes more steps. If even this credit is used up, loops are being run again and again.
const CREDIT_PER_MEMOISED_BYTE: u64 = 24;
/// The memo goes off again this far past the trouble, and twice as far each time.
const FIRST_MEMO_STRETCH: u32 = 4_096;

pub(super) struct Demand {
    /// Where the run began, and the farthest position that has earned credit.
    start: u32,
    reached: u32,
    /// The effort at which the credit is used up.
    allowed: u64,
    /// For how many bytes the memo stays on the next time.
    stretch: u32,
    /// The position past which the memo goes off.
    until: u32,
    /// What is memoised the rest of the time.
    usual: Memoised,
}

impl Demand {
    pub(super) fn new(registers: &Registers, usual: Memoised) -> Self {
        let (start, allowed) = (registers.position, registers.effort() + FIRST_CREDIT);
        Self { start, reached: start, allowed, stretch: FIRST_MEMO_STRETCH, until: 0, usual }
    }

    /// Sets `memoises`, and brings the next check of `registers` forward to where that may change again.
    pub(super) fn update(&mut self, registers: &mut Registers, memoises: &mut Memoised) {
        let (gained, effort) = (registers.position.saturating_sub(self.reached), registers.effort());
        let per_byte = if *memoises == self.usual { CREDIT_PER_BYTE } else { CREDIT_PER_MEMOISED_BYTE };
        self.reached += gained;
        self.allowed = (self.allowed + per_byte * u64::from(gained)).min(effort + MOST_CREDIT);
        if *memoises != self.usual && registers.position > self.until {
            (*memoises, self.allowed) = (self.usual, effort + FIRST_CREDIT);
        } else if *memoises != Memoised::Loops && effort > self.allowed {
            *memoises = if *memoises == self.usual { Memoised::Many } else { Memoised::Loops };
            // The memo must first be filled for text that has been passed.
            self.allowed = effort + 4 * FIRST_CREDIT + CREDIT_PER_BYTE * u64::from(self.reached - self.start);
            self.until = self.reached.saturating_add(self.stretch);
            self.stretch = self.stretch.saturating_mul(2);
        }
        if *memoises != self.usual {
            registers.position_check = registers.position_check.min(self.until);
        }
        if *memoises != Memoised::Loops {
            registers.waste_check = registers.waste_check.min(registers.waste + (self.allowed - effort));
        }
    }
}
