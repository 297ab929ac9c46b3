//! Lays a [trail](super::trail), and takes over legs of an old one in place of running them again.
//!
//! That is sound because the machine is deterministic. What it does depends only on its state, on the states of the
//! frames that it returns to, and on the text that it looks at. If all three are as they were at the start of a leg,
//! it would do the same again, and write the same records at other places.

use smallvec::SmallVec;

use super::hot::ROOM;
use super::registers::{Checkpoint, StackFrame};
use super::running::Machine;
use super::trail::{Leg, OldLeg, Tracker, Waypoint};
use crate::tree::records::MOST_COPIED;

impl<'t> Machine<'_, '_, '_, '_, 't> {
    /// Replays as many legs as it can from here, or else places a waypoint if one is due. It follows a shift.
    pub(super) fn visit_waypoint(&mut self) {
        let (records, position) = (&self.registers.records, self.registers.position);
        // If the last leaf is empty, an open frame may not have moved yet, and a leg cannot tell.
        if records.position_at(records.len() - 1) < position {
            let mut is_placed = false;
            while let Some(old) = self.old_leg_here() {
                if !std::mem::replace(&mut is_placed, true) {
                    self.place_waypoint();
                }
                if !self.replay(old) {
                    break;
                }
                self.place_waypoint();
            }
            if !is_placed && position >= self.next_due() {
                self.place_waypoint();
                is_placed = true;
            }
            // The next leg must look at its text itself, for that to be counted.
            if is_placed {
                self.restart_lexer();
            }
        }
        if let Some(tracker) = self.recovery.as_mut().and_then(|it| it.tracker.as_mut()) {
            tracker.stopped = self.registers.records.len();
        }
        self.aim_at_waypoint();
        self.pin();
    }

    fn tracker(&self) -> Option<&Tracker<'t>> {
        self.recovery.as_ref()?.tracker.as_ref()
    }

    fn next_due(&self) -> u32 {
        let Some(tracker) = self.tracker() else {
            return u32::MAX;
        };
        tracker.latest().map_or(0, |latest| latest.at.position.saturating_add(tracker.stride))
    }

    /// Sets the position at which the hot loop stops next.
    pub(super) fn aim_at_waypoint(&mut self) {
        let Some(tracker) = self.tracker() else { return };
        let next = tracker.old.get(tracker.old.partition_point(|leg| leg.start <= self.registers.position));
        self.registers.position_stop = next.map_or(u32::MAX, |leg| leg.start).min(self.next_due());
    }

    fn place_waypoint(&mut self) {
        let (Some(stack), Some(recovery)) = (self.save_stack(), &mut self.recovery) else { return };
        let (Some(tracker), registers) = (&mut recovery.tracker, &mut self.registers) else { return };
        let (mark, seen) = (registers.records.len(), self.setup.scratch.lexemes.meter.seen.take());
        let is_long = tracker.latest().is_none_or(|latest| (mark - latest.at.mark) as usize > MOST_COPIED);
        let is_tainted = std::mem::take(&mut registers.took_shortcut) || is_long;
        tracker.leg.join(Leg { seen: seen.min(self.input.seen().len() + 1), is_tainted, ..Leg::NEW });
        tracker.push(Waypoint {
            at: Checkpoint { mark, position: registers.position },
            leaf: registers.records.get(mark - 1).kind(),
            state: registers.state,
            layer: registers.layer,
            stack,
            failures: recovery.journal.failures.len(),
            cuts: recovery.journal.cuts.len(),
            leg: tracker.leg,
        });
    }

    fn old_leg_here(&self) -> Option<OldLeg<'t>> {
        let (old, position) = (&self.tracker()?.old, self.registers.position);
        let here = old[old.partition_point(|leg| leg.start < position)..]
            .iter()
            .take_while(|leg| leg.start == position);
        here.copied().find(|leg| self.can_replay(leg))
    }

    fn can_replay(&self, old @ &OldLeg { trail, from, to, start }: &OldLeg<'_>) -> bool {
        let (Some(recovery), registers, frames) =
            (&self.recovery, &self.registers, &self.setup.scratch.frames)
        else {
            return false;
        };
        let Some(base) = registers.depth.checked_sub(from.stack.depth - to.leg.lowest) else { return false };
        let failures = old.failures();
        let seen = old.seen();
        let repair = recovery.repaired.get(recovery.repaired.partition_point(|&it| it < start));
        // The parse is probably unwinding from an error, for which each call that fails becomes a suspect.
        let is_unwinding = !recovery.suspects.is_empty()
            && recovery.farthest == registers.farthest.position
            && start < recovery.farthest;
        let mut pairs =
            frames[base + 1..=registers.depth].iter().rev().zip(trail.journal.stacks.frames(from.stack));
        (from.state, from.layer) == (registers.state, registers.layer)
            && pairs.all(|(frame, saved)| frame.parent == saved.frame.parent)
            && (!to.leg.ends_scope || self.switches.mark() <= frames[base].mark)
            && base + (to.stack.depth - to.leg.lowest) <= self.setup.limits.depth
            && repair.is_none_or(|&repair| seen <= repair as usize)
            && failures.iter().all(|&((_, position), _)| position >= from.at.position && !is_unwinding)
    }

    /// Does at once all that the machine would do in `old`. If it returns `false`, it has done nothing.
    fn replay(&mut self, old @ OldLeg { trail, from, to, start }: OldLeg<'_>) -> bool {
        let (Some(recovery), registers, frames) =
            (&mut self.recovery, &mut self.registers, &mut self.setup.scratch.frames)
        else {
            return false;
        };
        let (stacks, used) = (&trail.journal.stacks, from.stack.depth - to.leg.lowest);
        let (base, mark, shift) =
            (registers.depth - used, registers.records.len(), start.wrapping_sub(from.at.position));
        // The old and the new mark of each frame that is open and used, from the top down.
        let open = stacks.frames(from.stack).zip(frames[base..=registers.depth].iter().rev());
        let marks: SmallVec<[(u32, u32); 32]> =
            open.map(|(saved, frame)| (saved.frame.mark, frame.mark)).collect();
        let moved = |old: u32| match old.checked_sub(from.at.mark) {
            Some(offset) => mark + offset,
            None => marks[marks.partition_point(|&(it, _)| it > old)].1,
        };
        if !registers.records.copy_from(&trail.records, from.at.mark..to.at.mark, shift, moved) {
            return false;
        }
        // In the old tree, the leaf at each waypoint has the kind that the leg after it gave it.
        let retagged = trail.records.get(from.at.mark - 1).kind();
        if retagged != from.leaf {
            registers.records.set_kind(mark - 1, retagged);
        }
        registers.records.set_kind(registers.records.len() - 1, to.leaf);

        let depth = base + (to.stack.depth - to.leg.lowest);
        frames.resize(frames.len().max(depth + ROOM), StackFrame::default());
        for (frame, saved) in frames[base + 1..=depth].iter_mut().rev().zip(stacks.frames(to.stack)) {
            *frame = StackFrame { parent: saved.frame.parent, mark: moved(saved.frame.mark) };
        }
        let failures = old.failures();
        let shifted = failures
            .iter()
            .map(|&((rule, position), suppressed)| ((rule, position.wrapping_add(shift)), suppressed));
        recovery.journal.failures.extend(shifted);
        for cut in &trail.journal.cuts[from.cuts..to.cuts] {
            self.last_cut = Checkpoint { mark: moved(cut.mark), position: cut.position.wrapping_add(shift) };
            recovery.journal.cuts.push(self.last_cut);
        }
        (registers.state, registers.depth, registers.lowest) = (to.state, depth, base);
        registers.position = to.at.position.wrapping_add(shift);
        if let Some(tracker) = &mut recovery.tracker {
            let seen = old.seen();
            tracker.leg = Leg { lowest: base, seen, ..to.leg };
            tracker.seen_by_replays = tracker.seen_by_replays.max(seen);
            tracker.blind_at =
                Some(registers.farthest.position).filter(|_| !failures.is_empty()).or(tracker.blind_at);
            tracker.replayed += (registers.position - start) as usize;
        }
        registers.farthest.reach(registers.position);
        true
    }
}
