//! The instructions that the hot loop leaves out: those of cuts, of effects, of hooks and of watched calls.

use super::registers::Checkpoint;
use super::running::Machine;
use crate::automaton::{Column, Instruction, StateId, WatchedCall};
use crate::error::ParseErrorKind;

/// A cut empties the memo once it has been used this often.
const ENTRIES_WORTH_CLEARING: u32 = 1 << 12;

impl Machine<'_, '_, '_, '_, '_> {
    pub(super) fn run_rare(&mut self, instruction: Instruction, next: StateId) -> Result<(), ParseErrorKind> {
        let (start, registers) = (self.frame_start(), &mut self.registers);
        registers.state = next;
        match instruction {
            Instruction::Backtrack { .. } => self.backtrack(start),
            Instruction::IfMoved { otherwise } if registers.position == start.position => {
                registers.state = otherwise
            }
            Instruction::Guard(group) => {
                let guard = self.setup.automaton.grammar(registers.layer).rules().guard(group);
                let rest = &self.input.seen().as_bytes()[registers.position as usize..];
                registers.column = guard.filter(|guard| !guard.admits(rest)).map(|_| Column::AFTER_FAILURE);
            }
            Instruction::Memo(script) => {
                self.run_script(&self.setup.automaton.interner.script(script), start)
            }
            Instruction::RecallRounds(body) => self.recall_rounds(body, start),
            Instruction::StoreRounds(body) => self.store_rounds(body, start),
            Instruction::Cut if !registers.is_suppressed() => self.cut(),
            Instruction::Enter(call) => self.enter(self.setup.automaton.interner[call]),
            Instruction::Leave => self.leave(true),
            Instruction::Fail(call) => {
                self.leave(false);
                self.note_failure(self.setup.automaton.interner[call]);
            }
            Instruction::Suppress => registers.suppressions += 1,
            Instruction::Unsuppress => {
                registers.suppressions -= 1;
                // The token class may know of failures in that stretch, which have not counted for the position
                // of an error. Moving forgets them.
                self.move_to(self.registers.position);
            }
            Instruction::Effect(effect) => self.run_effect(effect, start)?,
            Instruction::Hook => self.call_hook()?,
            Instruction::EndScope => self.end_scope(start),
            _ => debug_assert!(matches!(instruction, Instruction::IfMoved { .. } | Instruction::Cut)),
        }
        self.pin();
        if self.registers.waste > self.registers.waste_check
            || self.registers.position > self.registers.position_check
        {
            self.check_limits()?;
        }
        Ok(())
    }

    fn cut(&mut self) {
        self.last_cut = Checkpoint { mark: self.registers.records.len(), position: self.registers.position };
        self.recovery.iter_mut().for_each(|recovery| recovery.journal.cuts.push(self.last_cut));
        // The parse never goes back before a cut, so nearly all that the memo holds is of no more use.
        if self.registers.stored >= ENTRIES_WORTH_CLEARING {
            self.setup.memo.clear();
            self.registers.stored = 0;
        }
    }

    fn enter(&mut self, call: WatchedCall) {
        let Some(watcher) = &mut self.watcher else { return self.answer(call) };
        self.registers.took_shortcut = false;
        watcher.enter(self.setup.automaton.grammar(self.registers.layer), call.rule, self.registers.position);
    }

    fn leave(&mut self, matched: bool) {
        let Some(watcher) = &mut self.watcher else { return };
        // With a watcher, only the memo takes shortcuts in the hot loop, and the call ends right after its answer.
        if std::mem::take(&mut self.registers.took_shortcut) {
            watcher.recalled();
        }
        watcher.leave(matched, self.registers.position);
    }

    fn end_scope(&mut self, start: Checkpoint) {
        if let Some(tracker) = self.recovery.as_mut().and_then(|it| it.tracker.as_mut()) {
            tracker.leg.ends_scope |= tracker.latest().is_some_and(|latest| start.mark < latest.at.mark);
            tracker.leg.is_tainted |= self.switches.mark() > start.mark;
        }
        self.end_switches(start.mark);
    }

    /// Backtracks over pinned records. Those that the memo or recovery needs stay, hidden under one more record.
    fn backtrack(&mut self, Checkpoint { mark, position }: Checkpoint) {
        let (registers, mut keep) = (&mut self.registers, mark);
        if let Some(watcher) = &mut self.watcher {
            watcher.went_back(registers.position, position);
        }
        keep = keep.max(registers.kept);
        if let Some(recovery) = &mut self.recovery {
            recovery.reach(registers.farthest.position);
            keep = keep.max(recovery.needed);
            if let Some(tracker) = &mut recovery.tracker {
                tracker.go_back(mark);
                tracker.leg.is_tainted |= keep > mark;
            }
        }
        registers.waste += u64::from(registers.records.len() - keep) + 1;
        registers.records.truncate(keep);
        if keep > mark {
            registers.kept = keep;
            registers.records.abandon(mark, position);
        }
        self.contexts.go_back(mark);
        self.end_switches(mark);
        self.move_to(position);
        self.aim_at_waypoint();
    }
}
