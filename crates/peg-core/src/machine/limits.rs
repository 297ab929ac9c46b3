//! Looks at the limits of a parse, makes room for it to go on, and turns an on-demand memo on and off.

use std::sync::atomic::Ordering;

use super::hot::ROOM;
use super::{Frame, Machine};
use crate::ParseErrorKind;

/// With an on-demand memo, a parse has a credit of steps that it may undo, which grows with each byte
/// reached, up to a most. The memo comes on when it is used up.
const FIRST_CREDIT: u64 = 2_000;
const CREDIT_PER_BYTE: u64 = 16;
const MOST_CREDIT: u64 = 1 << 21;
/// It goes off again this far past the trouble, and twice as far each time.
const FIRST_MEMO_STRETCH: u32 = 4_096;
/// Any text may take this many steps, besides its steps for each byte.
const FREE_STEPS: u64 = 5_000_000;
/// How many steps or bytes may pass between two looks at the limits.
const CHECK_INTERVAL: u32 = 1 << 16;

/// When an on-demand memo comes on and goes off.
pub(super) struct Demand {
    reached: u32,
    /// The waste at which the credit is used up.
    allowed: u64,
    stretch: u32,
    until: u32,
}

impl Demand {
    pub(super) fn new(start: u32) -> Self {
        Self { reached: start, allowed: FIRST_CREDIT, stretch: FIRST_MEMO_STRETCH, until: 0 }
    }
}

impl Machine<'_, '_, '_, '_> {
    pub(super) fn check_limits(&mut self) -> Result<(), ParseErrorKind> {
        let (core, limits) = (&mut self.core, self.setup.limits);
        let budget =
            limits.steps_per_byte.saturating_mul(self.input.seen().len() as u64).saturating_add(FREE_STEPS);
        if core.depth > limits.depth {
            return Err(ParseErrorKind::TooDeep);
        } else if core.waste > budget || core.records.len() > u32::MAX / 2 {
            return Err(ParseErrorKind::TooSlow);
        } else if self.setup.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(ParseErrorKind::Cancelled);
        }
        core.records.make_room(ROOM);
        let frames = &mut self.setup.scratch.frames;
        if core.depth + ROOM > frames.len() {
            frames.resize((2 * core.depth + 64).min(limits.depth.saturating_add(ROOM)), Frame::default());
        }
        core.waste_check = core.waste + u64::from(CHECK_INTERVAL);
        core.position_check = core.position.saturating_add(CHECK_INTERVAL);
        let Some(demand) = &mut self.demand else { return Ok(()) };
        let gained = core.position.saturating_sub(demand.reached);
        demand.reached += gained;
        demand.allowed = (demand.allowed + CREDIT_PER_BYTE * u64::from(gained)).min(core.waste + MOST_CREDIT);
        if self.mode.memoises && core.position > demand.until {
            self.mode.memoises = false;
            demand.allowed = core.waste + FIRST_CREDIT;
        } else if !self.mode.memoises && core.waste > demand.allowed {
            self.mode.memoises = true;
            demand.until = demand.reached.saturating_add(demand.stretch);
            demand.stretch = demand.stretch.saturating_mul(2);
        }
        match self.mode.memoises {
            true => core.position_check = core.position_check.min(demand.until),
            false => core.waste_check = core.waste_check.min(demand.allowed),
        }
        Ok(())
    }
}
