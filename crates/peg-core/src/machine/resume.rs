//! The machine's part in [recovery](super::recovery): it notes the calls that fail, and resumes at one of them.

use super::recovery::{Resumption, Suspect};
use super::registers::{Farthest, StackFrame};
use super::running::Machine;
use super::stacks::SavedStack;
use crate::automaton::{StateId, WatchedCall};

impl Machine<'_, '_, '_, '_, '_> {
    /// Answers `call` with its error node, or with the failure that it has just had.
    pub(super) fn answer(&mut self, call: WatchedCall) {
        let (Some(recovery), registers) = (&mut self.recovery, &mut self.registers) else { return };
        let site = (call.rule, registers.position);
        recovery.reach(registers.farthest.position);
        if recovery.repaired.last().is_some_and(|&last| site.1 <= last)
            && let Some(&end) = recovery.repairs.get(&site)
        {
            registers.records.push_leaf(call.error, end);
            (registers.state, registers.took_shortcut) = (call.skipped, true);
            self.move_to(end);
        // Without this, each later alternative around an error would parse all the way to it again. A call at the
        // error itself must run, to say what it expected. A left-recursive one depends on its callers.
        } else if site.1 < recovery.farthest
            && recovery.suspected.get(&site) == Some(&registers.layer)
            && !registers.is_suppressed()
            && self.setup.automaton.grammar(registers.layer).facts().cycle(call.rule).is_none()
        {
            (registers.state, registers.took_shortcut) = (call.failed, true);
        }
    }

    /// Notes the failure of `call`, which began with the top frame.
    pub(super) fn note_failure(&mut self, call: WatchedCall) {
        if let Some(stack) = self.save_stack() {
            self.suspect(call, stack);
        }
    }

    /// Notes the calls in progress as failed, when a cut ends the run in `state`.
    pub(super) fn fail_open_calls(&mut self, mut state: StateId) {
        let Some(depth) = self.save_stack().map(|stack| stack.depth) else { return };
        for depth in (1..=depth).rev() {
            let calls: Vec<WatchedCall> = self.setup.automaton.interner.watched_in(state).collect();
            for call in calls {
                let Some(recovery) = &self.recovery else { return };
                self.suspect(call, recovery.journal.stacks.lower_part(depth));
            }
            state = self.setup.scratch.frames[depth].parent;
        }
    }

    fn suspect(&mut self, call: WatchedCall, stack: SavedStack) {
        let (Some(recovery), registers) = (&mut self.recovery, &mut self.registers) else { return };
        let mark = self.setup.scratch.frames[stack.depth].mark;
        let (site, failures) = ((call.rule, registers.records.position_at(mark)), recovery.failure_count());
        recovery.journal.failures.push((site, registers.is_suppressed()));
        recovery.reach(registers.farthest.position);
        if registers.is_suppressed() || recovery.suspected.contains_key(&site) {
            return;
        }
        // A change of grammar inside the call may still be in force.
        let latest = self.switches.latest;
        let layer = self.switches.end_since(mark).unwrap_or(registers.layer);
        let switch = std::mem::replace(&mut self.switches.latest, latest);
        let (waypoint, is_tangled) =
            (recovery.tracker.as_ref().and_then(|it| it.latest), registers.records.if_plain().is_none());
        recovery.suspects.push(Suspect { site, call, stack, layer, switch, waypoint, is_tangled, failures });
        recovery.suspected.insert(site, layer);
        recovery.needed = recovery.needed.max(mark);
    }

    /// Puts the machine where it would be if the call of the suspect had been answered with an error node.
    pub(super) fn resume(&mut self, Resumption { suspect, end, mut records }: Resumption) {
        let (Some(recovery), frames) = (&mut self.recovery, &mut self.setup.scratch.frames) else { return };
        let Suspect { stack, call, .. } = suspect;
        frames.clear();
        frames.resize(stack.depth + 1, StackFrame::default());
        for (frame, saved) in frames.iter_mut().rev().zip(recovery.journal.stacks.frames(stack)) {
            *frame = saved.frame;
            records.set_kind(saved.last_node.0, saved.last_node.1);
        }
        recovery.journal.stacks.forget_last();
        let mark = frames[stack.depth].mark;
        records.truncate(mark);
        records.push_leaf(call.error, end);
        records.set_tangled(suspect.is_tangled);
        while recovery.journal.cuts.pop_if(|cut| cut.mark > mark).is_some() {}
        (self.last_cut, self.switches.latest) =
            (recovery.journal.cuts.last().copied().unwrap_or_default(), suspect.switch);
        recovery.tracker.iter_mut().for_each(|tracker| tracker.go_back(mark));

        let registers = &mut self.registers;
        (registers.records, registers.state, registers.depth) = (records, call.skipped, stack.depth);
        // The error node reaches as far as the parse had got.
        (registers.position, registers.farthest) = (end, Farthest { position: end, cells: Vec::new() });
        (registers.layer, registers.took_shortcut) = (suspect.layer, true);
        registers.kept = if suspect.is_tangled { mark } else { 0 };
    }
}
