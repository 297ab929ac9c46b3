//! The uses of the memo that the hot loop leaves out: those for loops, and those that depend on a context.

use hashbrown::HashMap;

use super::registers::Checkpoint;
use super::running::Machine;
use crate::automaton::MemoStep;
use crate::memo::{MemoEntry, MemoKey};
use crate::rules::OpId;
use crate::tree::kinds::{LayerId, ROUNDS};

/// For the body of a loop, a position, a layer, and whether errors are suppressed: the record of the rounds from there.
pub(super) type KnownRounds = HashMap<(OpId, u32, LayerId, bool), u32>;

impl Machine<'_, '_, '_, '_, '_> {
    /// Whether all that has happened since `start` is in the records, so that a link to those can stand for it.
    fn is_repeatable(&self, start: Checkpoint) -> bool {
        self.switches.mark() <= start.mark
    }

    /// Does what the hot loop does with a script, for the frame that began at `start`.
    pub(super) fn run_script(&mut self, steps: &[MemoStep], start: Checkpoint) {
        let is_repeatable = self.is_repeatable(start);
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
                    let Some(entry) = memo.get(key) else { continue };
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
            if is_repeatable {
                memo.insert(key, entry);
            }
        }
    }

    fn rounds_key(&self, body: OpId, start: Checkpoint) -> (OpId, u32, LayerId, bool) {
        (body, start.position, self.registers.layer, self.registers.is_suppressed())
    }

    pub(super) fn recall_rounds(&mut self, body: OpId, start: Checkpoint) {
        self.registers.waste += 1;
        let Some(&record) = self.rounds.get(&self.rounds_key(body, start)) else { return };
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
            self.rounds.insert(self.rounds_key(body, start), record);
        }
    }
}
