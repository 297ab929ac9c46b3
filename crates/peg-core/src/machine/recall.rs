//! The uses of the memo that the hot loop leaves out: those for loops, and those that depend on a context.

use super::known::RoundsKey;
use super::registers::Checkpoint;
use super::running::Machine;
use crate::automaton::MemoStep;
use crate::memo::{MemoEntry, MemoKey};
use crate::rules::OpId;
use crate::tree::kinds::ROUNDS;

impl Machine<'_, '_, '_, '_, '_> {
    /// Whether all that has happened since `start` is in the records, so that a link to those can stand for it.
    fn is_repeatable(&self, start: Checkpoint) -> bool {
        self.switches.mark() <= start.mark && self.contexts.at(start.mark) == self.contexts.latest()
    }

    /// Does what the hot loop does with a script, for the frame that began at `start`.
    pub(super) fn run_script(&mut self, steps: &[MemoStep], start: Checkpoint) {
        // A rule cannot see the captures of its caller, so only the stack matters.
        let (stack, is_repeatable) = (self.contexts.at(start.mark).stack, self.is_repeatable(start));
        let (registers, memo) = (&mut self.registers, &mut *self.setup.memo);
        registers.waste += steps.len().div_ceil(2) as u64;
        registers.stored = registers.stored.saturating_add(1);
        for &step in steps {
            let (MemoStep::Recall { rule, .. }
            | MemoStep::StoreMatch { rule, .. }
            | MemoStep::StoreFailure(rule)) = step;
            let key =
                MemoKey { rule: rule.with_suppression(registers.is_suppressed()), position: start.position };
            let entry = match step {
                MemoStep::Recall { matched, failed, .. } => {
                    let known = if stack.is_none() {
                        memo.get(key)
                    } else {
                        self.known.calls.get(&(key, stack)).copied()
                    };
                    let Some(entry) = known else { continue };
                    (registers.state, registers.took_shortcut) = (failed, true);
                    if let Some((record, kind)) = entry.matched() {
                        let end = registers.records.push_link(record, kind);
                        registers.state = matched;
                        self.move_to(end);
                    }
                    return;
                }
                MemoStep::StoreMatch { retag, .. } => {
                    let (record, kind) = registers.records.tail().last_node(retag);
                    registers.kept = registers.records.len();
                    MemoEntry::of_match(record, kind)
                }
                MemoStep::StoreFailure(_) => MemoEntry::FAILURE,
            };
            // What a failed call has done to the context is about to be undone.
            match (is_repeatable || entry == MemoEntry::FAILURE && self.switches.mark() <= start.mark, stack)
            {
                (true, None) => memo.insert(key, entry),
                (true, Some(_)) => _ = self.known.calls.insert((key, stack), entry),
                (false, _) => {}
            }
        }
    }

    fn rounds_key(&self, body: OpId, start: Checkpoint) -> RoundsKey {
        (body, start.position, self.registers.layer, self.contexts.latest(), self.registers.is_suppressed())
    }

    pub(super) fn recall_rounds(&mut self, body: OpId, start: Checkpoint) {
        self.registers.waste += 1;
        let Some(&record) = self.known.rounds.get(&self.rounds_key(body, start)) else { return };
        let registers = &mut self.registers;
        let end = registers.records.push_link(record, ROUNDS);
        (registers.state, registers.took_shortcut) =
            (self.setup.scratch.frames[registers.depth].parent, true);
        registers.depth -= 1;
        self.move_to(end);
    }

    pub(super) fn store_rounds(&mut self, body: OpId, start: Checkpoint) {
        if self.is_repeatable(start) {
            let record = self.registers.records.close_rounds(start.mark, self.registers.position);
            (self.registers.kept, self.registers.took_shortcut) = (record + 1, true);
            self.known.rounds.insert(self.rounds_key(body, start), record);
        }
    }
}
