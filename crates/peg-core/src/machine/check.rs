//! Looks at the limits of a parse, and makes room for it to go on.
//!
//! The hot loop stops for this when it is out of room, and after every so many bytes or undone steps.

use std::sync::atomic::Ordering;

use super::hot::ROOM;
use super::registers::StackFrame;
use super::running::Machine;
use crate::error::ParseErrorKind;

/// No tree is expected to need more records than this for each byte. The others are those that the memo has hidden.
const RECORDS_PER_BYTE: u64 = 16;
/// How many steps or bytes may pass between two looks at the limits.
const CHECK_INTERVAL: u32 = 1 << 16;

impl Machine<'_, '_, '_, '_, '_> {
    pub(super) fn check_limits(&mut self) -> Result<(), ParseErrorKind> {
        let (len, limits, scanned) =
            (self.input.seen().len(), self.setup.limits, self.setup.scratch.meter().excess());
        let (registers, frames) = (&mut self.registers, &mut self.setup.scratch.frames);
        let hidden = u64::from(registers.records.len()).saturating_sub(RECORDS_PER_BYTE * len as u64);
        // The frames that the memo adds for loops are no nesting. Counting them is slow, so it waits for the stack to grow.
        let (mut rounds, is_full) = (0, registers.depth + ROOM > frames.len());
        if is_full && registers.depth >= limits.depth {
            let states =
                frames[1..=registers.depth].iter().map(|frame| frame.parent).chain([registers.state]);
            rounds = states.filter(|&state| self.setup.automaton.interner.holds_rounds(state)).count();
        }
        if is_full && registers.depth - rounds > limits.depth {
            return Err(ParseErrorKind::TooDeep);
        } else if registers.waste + hidden + scanned > limits.steps(len)
            || registers.records.len() > u32::MAX / 2
        {
            return Err(ParseErrorKind::TooSlow);
        } else if self.setup.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(ParseErrorKind::Cancelled);
        }
        registers.records.make_room(ROOM);
        if is_full {
            let most = limits.depth.saturating_add(ROOM + 2 * rounds);
            frames.resize((2 * registers.depth + 64).min(most), StackFrame::default());
        }
        registers.waste_check = registers.waste + u64::from(CHECK_INTERVAL);
        registers.position_check = registers.position.saturating_add(CHECK_INTERVAL);
        if let Some(demand) = &mut self.demand {
            demand.update(registers, &mut self.mode.memoises);
        }
        Ok(())
    }
}
