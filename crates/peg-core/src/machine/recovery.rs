//! What recovery keeps from one run of the machine to the next.
//!
//! A rule may fail for good reasons, so only the failure of the whole parse shows an error. By then the machine has
//! unwound its stack. So whenever a call with `@recover` fails, the machine saves what it takes to resume there with an
//! error node. That is cheap, because the stacks share their frames and the records are only kept from being dropped.

use std::sync::Arc;

use hashbrown::HashMap;

use super::stacks::SavedStack;
use super::switches::Switches;
use super::trail::{CallSite, Journal, Tracker, Trail};
use crate::automaton::WatchedCall;
use crate::tree::kinds::LayerId;
use crate::tree::records::Records;

/// A call that has failed since the parse got to its farthest position, and the machine as it was then.
#[derive(Clone, Copy)]
pub(crate) struct Suspect {
    pub(crate) site: CallSite,
    pub(super) call: WatchedCall,
    /// The call began with the top frame.
    pub(super) stack: SavedStack,
    pub(super) layer: LayerId,
    pub(super) switch: Option<usize>,
    pub(super) waypoint: Option<usize>,
    pub(super) is_tangled: bool,
    /// How many calls had failed before it.
    pub(super) failures: usize,
}

/// Where the next run goes on, with the records of the last.
pub(super) struct Resumption {
    pub(super) suspect: Suspect,
    pub(super) end: u32,
    pub(super) records: Records,
}

#[derive(Default)]
pub(crate) struct Recovery<'t> {
    /// Where the error node ends that stands for each call.
    pub(super) repairs: HashMap<CallSite, u32>,
    /// The positions of those calls, in order.
    pub(super) repaired: Vec<u32>,
    pub(super) journal: Journal,
    pub(super) switches: Switches,
    /// The calls that have failed while the parse had got to `farthest`, innermost first, and the grammar of each.
    pub(super) suspects: Vec<Suspect>,
    pub(super) suspected: HashMap<CallSite, LayerId>,
    pub(super) farthest: u32,
    /// The suspects need the records before this one.
    pub(super) needed: u32,
    pub(super) resumption: Option<Resumption>,
    pub(crate) tracker: Option<Tracker<'t>>,
}

impl<'t> Recovery<'t> {
    pub(crate) fn new(tracker: Option<Tracker<'t>>) -> Self {
        Self { tracker, ..Self::default() }
    }

    /// Forgets the suspects once the parse has got past them.
    pub(super) fn reach(&mut self, farthest: u32) {
        if std::mem::replace(&mut self.farthest, farthest) != farthest && !self.suspects.is_empty() {
            self.clear_suspects();
        }
    }

    fn clear_suspects(&mut self) {
        // Clearing a table takes time by its capacity, which one deep failure can have made large.
        self.suspects.drain(..).for_each(|suspect| _ = self.suspected.remove(&suspect.site));
        self.needed = 0;
    }

    /// The suspects of a run that has failed at `farthest`.
    pub(crate) fn take_suspects(&mut self, farthest: u32) -> Vec<Suspect> {
        self.reach(farthest);
        let suspects = self.suspects.clone();
        self.clear_suspects();
        suspects
    }

    /// How many failures [`has_failed_before`](Self::has_failed_before) looks through.
    pub(crate) fn failure_count(&self) -> usize {
        self.journal.failures.len()
    }

    /// Whether the same call had failed before, inside a lookahead or a token if `suppressed`, and else outside.
    pub(crate) fn has_failed_before(&self, suspect: &Suspect, suppressed: bool) -> bool {
        self.journal.failures[..suspect.failures].contains(&(suspect.site, suppressed))
    }

    /// Puts an error node up to `end` in place of `suspect`, for an error at `position`. The next run goes on from
    /// there if `records` are given, which are those of the run that failed. If not, it starts over.
    pub(crate) fn repair(&mut self, suspect: Suspect, position: u32, end: u32, records: Option<Records>) {
        self.repairs.insert(suspect.site, end);
        self.repaired.insert(self.repaired.partition_point(|&start| start < suspect.site.1), suspect.site.1);
        self.resumption = records.map(|records| Resumption { suspect, end, records });
        let resumes = self.resumption.is_some();
        if resumes {
            self.journal.failures.truncate(suspect.failures);
        } else {
            (self.journal, self.switches) = Default::default();
        }
        if let Some(tracker) = &mut self.tracker {
            tracker.latest = suspect.waypoint.filter(|_| resumes);
            tracker.taint_around(position);
        }
    }

    /// The trail of the run that has made `records`, if one was laid.
    pub(crate) fn into_trail(self, records: Arc<Records>) -> Option<Trail> {
        Some(self.tracker?.into_trail(self.journal, records))
    }
}
