//! Counts the work of scanners, and keeps it linear.
//!
//! `[a-z]+ "@"`, tried at each letter of a long word, reads that word again and again. So once the scanners have done
//! more than a text of this length needs, each loop remembers where it ended. A loop ends in the same place from every
//! position that it passes, so the next run of it stops at the first position that it shares with an earlier one.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;

/// A step is one round of a loop, or this many bytes of a tight run.
pub(super) const BYTES_PER_STEP: usize = 8;
/// Loops remember nothing for this many steps.
const CREDIT_PER_BYTE: u64 = 4;
const FIRST_CREDIT: u64 = 1_000;
/// How many steps may pass between two looks at the limits.
const CHECK_INTERVAL: u64 = 1 << 16;

/// Why a scanner gave no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Failed,
    Bailed,
}

/// A loop, by the address of its scanner, and a position that it has passed.
type LoopAt = (usize, usize);

/// What the scanners have done on one text.
pub(crate) struct Meter {
    /// If that is tracked: no result depends on a character that starts here or later. The end counts as one.
    pub(crate) seen: Cell<usize>,
    steps: Cell<u64>,
    /// Past this many steps, a loop must ask [`is_careful`](Self::is_careful).
    due: Cell<u64>,
    credit: u64,
    remembers: bool,
    /// How many steps may be taken beyond the credit.
    budget: u64,
    cancel: Option<Arc<AtomicBool>>,
    ends: RefCell<Option<HashMap<LoopAt, usize>>>,
}

impl Default for Meter {
    fn default() -> Self {
        Self::for_bytes(0)
    }
}

impl Meter {
    /// A meter with no limit, for a text of `len` bytes.
    #[inline]
    pub(crate) fn for_bytes(len: usize) -> Self {
        Self::limited(len, true, u64::MAX, None)
    }

    #[inline]
    pub(crate) fn limited(len: usize, remembers: bool, budget: u64, cancel: Option<Arc<AtomicBool>>) -> Self {
        let (seen, steps, ends) = Default::default();
        let credit = FIRST_CREDIT + CREDIT_PER_BYTE * len as u64;
        Self {
            seen,
            steps,
            due: Cell::new(credit.min(CHECK_INTERVAL)),
            credit,
            remembers,
            budget,
            cancel,
            ends,
        }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// The steps that count toward the limit.
    pub(crate) fn excess(&self) -> u64 {
        self.steps().saturating_sub(self.credit)
    }

    /// Whether the parse must end. Every loop bails from then on.
    pub(crate) fn is_stopped(&self) -> bool {
        self.excess() > self.budget || self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Forgets the ends of loops, which must be done when a scanner is dropped.
    pub(crate) fn forget(&self) {
        self.ends.take();
    }

    #[inline(always)]
    pub(super) fn see<const TRACKS: bool>(&self, past: usize) {
        if TRACKS {
            self.seen.set(self.seen.get().max(past));
        }
    }

    #[inline(always)]
    pub(super) fn spend(&self, steps: usize) {
        self.steps.set(self.steps() + steps as u64);
    }

    /// Whether a loop must go on by [`repeat`](Self::repeat).
    #[inline(always)]
    pub(super) fn is_careful(&self) -> bool {
        self.steps() > self.due.get() && self.stays_due()
    }

    #[cold]
    fn stays_due(&self) -> bool {
        if self.is_stopped() || self.remembers && self.excess() > 0 {
            return true;
        }
        let next = self.steps() + CHECK_INTERVAL;
        self.due.set(if self.remembers { next.min(self.credit) } else { next });
        false
    }

    /// Where the loop `id` ends from `at`. `round` gives the end of one round, and whether that was costly.
    ///
    /// The end is kept for the position after each costly round, and else for one position in sixteen.
    #[cold]
    pub(super) fn repeat(
        &self,
        id: usize,
        mut at: usize,
        round: &dyn Fn(usize) -> Result<(usize, bool), Stop>,
    ) -> Result<usize, Stop> {
        let mut passed = Vec::new();
        let end = loop {
            self.spend(1);
            let (next, is_costly) = match if self.is_stopped() { Err(Stop::Bailed) } else { round(at) } {
                Ok(round) => round,
                Err(Stop::Failed) => break at,
                Err(Stop::Bailed) => break usize::MAX,
            };
            if is_costly || next / 16 != at / 16 {
                if let Some(&end) = self.ends.borrow().as_ref().and_then(|ends| ends.get(&(id, next))) {
                    // How far that run had looked is not kept.
                    self.seen.set(u32::MAX as usize);
                    break end;
                }
                passed.push(next);
            }
            at = next;
        };
        self.ends.borrow_mut().get_or_insert_default().extend(passed.into_iter().map(|at| ((id, at), end)));
        if end == usize::MAX { Err(Stop::Bailed) } else { Ok(end) }
    }
}
