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
/// The memo goes off again this far past the trouble, and twice as far each time.
const FIRST_MEMO_STRETCH: u32 = 4_096;

pub(super) struct Demand {
    /// The farthest position that has earned credit.
    reached: u32,
    /// The waste at which the credit is used up.
    allowed: u64,
    /// For how many bytes the memo stays on the next time.
    stretch: u32,
    /// The position past which the memo goes off.
    until: u32,
    /// What is memoised the rest of the time.
    usual: Memoised,
}

impl Demand {
    pub(super) fn new(start: u32, usual: Memoised) -> Self {
        Self { reached: start, allowed: FIRST_CREDIT, stretch: FIRST_MEMO_STRETCH, until: 0, usual }
    }

    /// Sets `memoises`, and brings the next check of `registers` forward to where that may change again.
    pub(super) fn update(&mut self, registers: &mut Registers, memoises: &mut Memoised) {
        let gained = registers.position.saturating_sub(self.reached);
        self.reached += gained;
        self.allowed =
            (self.allowed + CREDIT_PER_BYTE * u64::from(gained)).min(registers.waste + MOST_CREDIT);
        if *memoises == Memoised::Many && registers.position > self.until {
            *memoises = self.usual;
            self.allowed = registers.waste + FIRST_CREDIT;
        } else if *memoises != Memoised::Many && registers.waste > self.allowed {
            *memoises = Memoised::Many;
            self.until = self.reached.saturating_add(self.stretch);
            self.stretch = self.stretch.saturating_mul(2);
        }
        match *memoises == Memoised::Many {
            true => registers.position_check = registers.position_check.min(self.until),
            false => registers.waste_check = registers.waste_check.min(self.allowed),
        }
    }
}
