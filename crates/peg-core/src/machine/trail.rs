//! What a parse leaves behind for the parse of the next version of its text.
//!
//! Every few kilobytes, just after a shift, the machine notes a *waypoint*: its state, its stack and its position.
//! Backtracking to before a waypoint takes it away again, so those that are left lie on the way to the finished tree.
//! A *leg* is all that the machine did from one to the next, including the alternatives that failed.

use std::sync::Arc;

use super::registers::Checkpoint;
use super::stacks::{SavedStack, SavedStacks};
use crate::automaton::StateId;
use crate::rules::RuleId;
use crate::tree::kinds::{KindId, LayerId};
use crate::tree::records::Records;

/// A rule and a position.
pub(crate) type CallSite = (RuleId, u32);

/// The failure of a call with `@recover`, and whether it was inside a lookahead or a token.
pub(super) type FailedCall = (CallSite, bool);

/// What a leg depends on, besides the state in which it starts.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    /// The lowest frame that it has used.
    pub(super) lowest: usize,
    /// It has looked at no character that starts here or later.
    pub(super) seen: usize,
    /// It has ended a `@scope` that began before it, and with that any change of grammar in there.
    pub(super) ends_scope: bool,
    /// It depends on more than can be checked, such as a hook, the memo or an error, and is never replayed.
    pub(super) is_tainted: bool,
}

impl Leg {
    pub(super) const NEW: Self = Self { lowest: usize::MAX, seen: 0, ends_scope: false, is_tainted: false };

    pub(super) fn join(&mut self, other: Self) {
        (self.lowest, self.seen) = (self.lowest.min(other.lowest), self.seen.max(other.seen));
        self.ends_scope |= other.ends_scope;
        self.is_tainted |= other.is_tainted;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Waypoint {
    pub(super) at: Checkpoint,
    /// The kind that the last record has at this moment. The next leg may retag it.
    pub(super) leaf: KindId,
    pub(super) state: StateId,
    pub(super) layer: LayerId,
    pub(super) stack: SavedStack,
    /// How many failed calls and how many cuts there have been.
    pub(super) failures: usize,
    pub(super) cuts: usize,
    /// The leg that ends here.
    pub(super) leg: Leg,
}

/// What a run has noted on its way. Waypoints and points to resume from refer to it.
#[derive(Default)]
pub(super) struct Journal {
    pub(super) stacks: SavedStacks,
    pub(super) failures: Vec<FailedCall>,
    pub(super) cuts: Vec<Checkpoint>,
}

/// The waypoints of a finished parse, in order, and the records between them.
pub(crate) struct Trail {
    pub(super) waypoints: Vec<Waypoint>,
    pub(super) journal: Journal,
    pub(super) records: Arc<Records>,
}

/// Bytes that are the same in an old text and a new one. If both end with them, the end counts as one more byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unchanged {
    pub(crate) old: usize,
    pub(crate) new: usize,
    pub(crate) len: usize,
}

/// A leg of an old parse whose text has not changed.
#[derive(Clone, Copy)]
pub(crate) struct OldLeg<'t> {
    pub(super) trail: &'t Trail,
    pub(super) from: &'t Waypoint,
    pub(super) to: &'t Waypoint,
    /// Where it starts in the new text.
    pub(super) start: u32,
}

impl OldLeg<'_> {
    /// How far it looks in the new text.
    pub(super) fn seen(&self) -> usize {
        self.start as usize + (self.to.leg.seen - self.from.at.position as usize)
    }

    /// The calls that failed in it, at their old positions.
    pub(super) fn failures(&self) -> &[FailedCall] {
        &self.trail.journal.failures[self.from.failures..self.to.failures]
    }

    /// How many bytes it covers.
    pub(crate) fn len(&self) -> usize {
        (self.to.at.position - self.from.at.position) as usize
    }
}

impl Trail {
    /// The legs that have looked only at one of `stretches`, which are in order.
    pub(crate) fn legs_within(&self, stretches: &[Unchanged]) -> impl Iterator<Item = OldLeg<'_>> {
        self.waypoints.array_windows().filter(|[_, to]| !to.leg.is_tainted).filter_map(|[from, to]| {
            let start = from.at.position as usize;
            let stretch = stretches[..stretches.partition_point(|it| it.old <= start)].last()?;
            let start = (start - stretch.old + stretch.new) as u32;
            (to.leg.seen <= stretch.old + stretch.len).then_some(OldLeg { trail: self, from, to, start })
        })
    }
}

/// Lays a new trail, and holds the old legs that the parse may take over.
pub(crate) struct Tracker<'t> {
    /// By their starts.
    pub(super) old: Vec<OldLeg<'t>>,
    /// The bytes from one waypoint to the next.
    pub(super) stride: u32,
    /// All that were ever placed, each with the index of the one before it.
    placed: Vec<(Waypoint, Option<usize>)>,
    /// The last that has not been taken away. Setting this to an earlier value undoes all that has happened since.
    pub(super) latest: Option<usize>,
    /// The leg since then.
    pub(super) leg: Leg,
    /// How many records there were when the machine last stopped to look for a waypoint.
    pub(super) stopped: u32,
    /// A replay does not tell what failed where. So an error is known exactly only if it lies past all that the
    /// replayed legs have seen, and not where the parse had got when one with failed calls was replayed.
    pub(super) seen_by_replays: usize,
    pub(super) blind_at: Option<u32>,
    /// How many bytes have been replayed.
    pub(crate) replayed: usize,
}

impl<'t> Tracker<'t> {
    pub(crate) fn new(mut old: Vec<OldLeg<'t>>, stride: u32) -> Self {
        old.sort_by_key(|leg| leg.start);
        let (placed, latest, stopped, seen_by_replays, blind_at, replayed) = Default::default();
        Self { old, stride, placed, latest, leg: Leg::NEW, stopped, seen_by_replays, blind_at, replayed }
    }

    pub(super) fn latest(&self) -> Option<&Waypoint> {
        self.latest.map(|index| &self.placed[index].0)
    }

    pub(super) fn push(&mut self, waypoint: Waypoint) {
        self.placed.push((waypoint, self.latest));
        (self.latest, self.leg) = (Some(self.placed.len() - 1), Leg::NEW);
    }

    /// Takes away the waypoints past `mark` records. Their legs become part of the present one.
    pub(super) fn go_back(&mut self, mark: u32) {
        while let Some(&(waypoint, previous)) =
            self.latest.map(|it| &self.placed[it]).filter(|it| it.0.at.mark > mark)
        {
            self.leg.join(waypoint.leg);
            self.latest = previous;
        }
        self.stopped = self.stopped.min(mark);
    }

    /// Keeps the legs that have seen an error at `position` from being replayed, since it is likely to stay.
    pub(super) fn taint_around(&mut self, position: u32) {
        let mut next = self.latest;
        while let Some((waypoint, previous)) =
            next.map(|it| &mut self.placed[it]).filter(|it| it.0.leg.seen > position as usize)
        {
            (waypoint.leg.is_tainted, next) = (true, *previous);
        }
    }

    /// Whether the replays have hidden nothing of an error at `position`.
    pub(crate) fn shows(&self, position: u32) -> bool {
        self.seen_by_replays <= position as usize && self.blind_at != Some(position)
    }

    pub(super) fn into_trail(self, journal: Journal, records: Arc<Records>) -> Trail {
        let indices = std::iter::successors(self.latest, |&index| self.placed[index].1);
        let mut waypoints: Vec<Waypoint> = indices.map(|index| self.placed[index].0).collect();
        waypoints.reverse();
        Trail { waypoints, journal, records }
    }
}
