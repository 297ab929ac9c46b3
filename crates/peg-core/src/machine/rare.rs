//! The instructions that the hot loop leaves out: those of the memo, of cuts, of hooks and of watchers.

use super::running::{Checkpoint, Machine};
use crate::automaton::{Instruction, StateId, Watch, WatchedCallId};
use crate::error::ParseErrorKind;
use crate::memo::{MemoEntry, MemoKey, MemoRuleId};

/// A cut empties the memo once it has been given this many entries.
const ENTRIES_WORTH_CLEARING: u32 = 1 << 12;

impl Machine<'_, '_, '_, '_> {
    pub(super) fn run_rare(&mut self, instruction: Instruction, next: StateId) -> Result<(), ParseErrorKind> {
        let (start, registers) = (self.frame_start(), &mut self.registers);
        let is_suppressed = registers.is_suppressed();
        let key = |rule: MemoRuleId| MemoKey {
            rule: rule.with_suppression(is_suppressed),
            position: start.position,
        };
        registers.state = next;
        match instruction {
            Instruction::Backtrack { .. } => self.backtrack(start),
            Instruction::IfMoved { otherwise } if registers.position == start.position => {
                registers.state = otherwise
            }
            Instruction::Recall(question) => {
                debug_assert_eq!(registers.position, start.position, "a memoised call begins with its frame");
                let question = self.setup.automaton.interner[question];
                registers.waste += 1;
                let entry = self.setup.memo.get(key(question.rule));
                if let (Some(watcher), Some(_)) = (&mut self.watcher, entry) {
                    watcher.recalled();
                }
                match entry.map(MemoEntry::matched) {
                    None => {}
                    Some(None) => registers.state = question.failed,
                    Some(Some((record, kind))) => {
                        let end = registers.records.get(record).end;
                        registers.records.push_link(record, kind, end);
                        registers.state = question.matched;
                        self.move_to(end);
                    }
                }
            }
            Instruction::StoreMatch(rule) => {
                // The entry keeps the kind, since the callers of the rule may yet retag the record.
                let record = registers.records.last_node();
                let entry = MemoEntry::of_match(record, registers.records.get(record).kind());
                self.kept = registers.records.len();
                self.store(key(rule), entry);
            }
            Instruction::StoreFailure(rule) => self.store(key(rule), MemoEntry::FAILURE),
            Instruction::Cut if !is_suppressed => self.cut(),
            Instruction::Enter(call) => self.enter(call),
            Instruction::Leave { matched } => {
                if let Some(watcher) = &mut self.watcher {
                    watcher.leave(matched, registers.position, registers.farthest.position);
                }
            }
            Instruction::Suppress => registers.suppressions += 1,
            Instruction::Unsuppress => {
                registers.suppressions -= 1;
                // The token class may know of failures in that stretch, which have not counted for the position
                // of an error. Moving forgets them.
                self.move_to(self.registers.position);
            }
            Instruction::Hook => self.call_hook()?,
            Instruction::EndScope => self.end_switches(start.mark),
            _ => debug_assert!(matches!(instruction, Instruction::IfMoved { .. } | Instruction::Cut)),
        }
        let last_switch = self.switches.last().map_or(0, |&(mark, _)| mark);
        let registers = &mut self.registers;
        registers.guarded = match self.setup.automaton.watch {
            Watch::Everything => u32::MAX,
            _ => self.kept.max(self.last_cut.mark).max(last_switch),
        };
        if registers.waste > registers.waste_check || registers.position > registers.position_check {
            self.check_limits()?;
        }
        Ok(())
    }

    fn store(&mut self, key: MemoKey, entry: MemoEntry) {
        self.setup.memo.insert(key, entry);
        self.stored = self.stored.saturating_add(1);
    }

    fn cut(&mut self) {
        self.last_cut = Checkpoint { mark: self.registers.records.len(), position: self.registers.position };
        // The parse never goes back before a cut, so nearly all that the memo holds is of no more use.
        if self.stored >= ENTRIES_WORTH_CLEARING {
            self.setup.memo.clear();
            self.stored = 0;
        }
    }

    fn enter(&mut self, call: WatchedCallId) {
        let (automaton, registers) = (&self.setup.automaton, &mut self.registers);
        let (call, grammar) = (automaton.interner[call], automaton.layer(registers.layer).grammar());
        let Some(watcher) = &mut self.watcher else { return };
        if let Some(end) = watcher.enter(grammar, call.rule, registers.position, registers.is_suppressed()) {
            registers.records.push_leaf(call.error, end);
            registers.state = call.skipped;
            self.move_to(end);
        }
    }

    /// Backtracks over guarded records. Those that the memo points into stay, hidden under one more record.
    fn backtrack(&mut self, Checkpoint { mark, position }: Checkpoint) {
        if let Some(watcher) = &mut self.watcher {
            watcher.went_back(self.registers.position, position);
        }
        let (records, keep) = (&mut self.registers.records, self.kept.max(mark));
        self.registers.waste += u64::from(records.len() - keep) + 1;
        records.truncate(keep);
        if keep > mark {
            records.abandon(mark, position);
        }
        self.end_switches(mark);
        self.move_to(position);
    }
}
