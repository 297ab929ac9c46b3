//! Looks at the limits of a parse, and makes room for it to go on.
//!
//! The hot loop stops for this when it is out of room, and after every so many bytes or undone steps.

use std::sync::atomic::Ordering;

use super::hot::ROOM;
use super::registers::StackFrame;
use super::running::Machine;
use crate::error::ParseErrorKind;

/// Any text may take this many steps, besides its steps for each byte.
const FREE_STEPS: u64 = 5_000_000;
/// How many steps or bytes may pass between two looks at the limits.
const CHECK_INTERVAL: u32 = 1 << 16;

impl Machine<'_, '_, '_, '_, '_> {
    pub(super) fn check_limits(&mut self) -> Result<(), ParseErrorKind> {
        let (registers, limits) = (&mut self.registers, self.setup.limits);
        let budget =
            limits.steps_per_byte.saturating_mul(self.input.seen().len() as u64).saturating_add(FREE_STEPS);
        if registers.depth > limits.depth {
            return Err(ParseErrorKind::TooDeep);
        } else if registers.waste > budget || registers.records.len() > u32::MAX / 2 {
            return Err(ParseErrorKind::TooSlow);
        } else if self.setup.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(ParseErrorKind::Cancelled);
        }
        registers.records.make_room(ROOM);
        let frames = &mut self.setup.scratch.frames;
        if registers.depth + ROOM > frames.len() {
            frames.resize(
                (2 * registers.depth + 64).min(limits.depth.saturating_add(ROOM)),
                StackFrame::default(),
            );
        }
        registers.waste_check = registers.waste + u64::from(CHECK_INTERVAL);
        registers.position_check = registers.position.saturating_add(CHECK_INTERVAL);
        if let Some(demand) = &mut self.demand {
            demand.update(registers, &mut self.mode.memoises);
        }
        Ok(())
    }
}
