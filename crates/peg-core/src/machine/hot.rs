//! The inner loop: look up the action for the state and the token class, and do it.
//!
//! Most of its time goes to branches that the processor cannot predict, so it branches only on the instruction.
//! Finishing a node and pushing frames are always written out, into free slots if there is nothing to do. That is
//! harmless because nothing reads a record or a frame past the top, and each turn first makes sure of the room.

use super::registers::{Registers, Scratch, StackFrame};
use crate::automaton::{Action, Automaton, Column, Finish, Instruction, MemoStep, Mode, TableCell};
use crate::memo::{Memo, MemoEntry, MemoKey, MemoRuleId};
use crate::scan::Stop;

/// Why the loop stopped.
pub(super) enum Exit {
    /// The state has no action yet in this column.
    Unknown(Column),
    /// It is time to look at the limits, and to make room.
    Check,
    /// The instruction of this action is left to do. Its node is finished and its frames are pushed.
    Rare(Action),
    /// A shift has reached the position at which to look for a waypoint.
    Waypoint,
}

/// What the loop does besides matching. Each level does all that the one before it does.
pub(super) mod level {
    pub(in crate::machine) const PLAIN: u8 = 0;
    pub(in crate::machine) const MEMOISING: u8 = 1;
    pub(in crate::machine) const LOCATING: u8 = 2;
    pub(in crate::machine) const TRACKING: u8 = 3;
}

/// One action writes no further than this past the records or the frames: a node, which takes two records if it
/// is large, and then a leaf, a link or a record that hides others; or two frames.
pub(super) const ROOM: usize = 4;

impl Registers {
    /// The [`level`] is a constant, so that a plain parse does not even test for what it does not do. If it `BRANCHES`, it
    /// passes over what an action has no use for. That pays on data, which is far more regular than code.
    #[inline(never)]
    pub(super) fn run<const LEVEL: u8, const BRANCHES: bool>(
        &mut self,
        automaton: &Automaton,
        mode: Mode,
        scratch: &mut Scratch,
        memo: &mut dyn Memo,
        text: &str,
    ) -> Exit {
        let (memoises, locates, tracks) =
            (LEVEL >= level::MEMOISING, LEVEL >= level::LOCATING, LEVEL >= level::TRACKING);
        debug_assert_eq!(locates, mode.locates);
        let (guarded, mut has_tangled) = (self.pinned.max(self.kept), false);
        let layer = automaton.layer(self.layer);
        let table = layer.table(mode);
        let (lexer, lexemes, frames) = (layer.lexer(), &mut scratch.lexemes, &mut scratch.frames[..]);
        // Copies in locals can stay in the processor's registers. They are written back after the loop.
        let (mut records, mut depth) = (self.records.tail(), self.depth);
        let (mut state, mut position, mut slot, mut class, mut end) =
            (self.state, self.position, self.slot, self.class, self.end);
        let mut column = self.column.take().unwrap_or(Column::of(class));
        let exit = loop {
            debug_assert_eq!(position, records.end_of(records.len() - 1));
            debug_assert_eq!(position, lexemes.get(slot).start);
            // The stack grows only up to the limit on depth, so this also enforces that limit.
            if !records.has_room(ROOM) || depth + ROOM > frames.len() {
                self.column = Some(column);
                break Exit::Check;
            }
            // An action that is not looked up by a token class looks for nothing, so it adds nothing to a message.
            if locates
                && self.suppressions == 0
                && position >= self.farthest.position
                && column.token_class().is_some()
            {
                self.farthest.note(position, TableCell { layer: self.layer, state, column });
            }
            let action = table.get(state, column);
            if locates {
                self.lowest = self.lowest.min(depth - usize::from(action.depth));
            }
            let (retags, closes) = (action.finish == Finish::Retag, action.finish == Finish::Close);
            if !BRANCHES || action.finish != Finish::Nothing {
                let mark = frames[depth - usize::from(action.depth)].mark;
                records.finish(action.finished, retags, closes, mark, position);
            }
            if action.returns() {
                debug_assert_eq!(
                    action.pushes, 0,
                    "a frame that ends in the action that opens it is never pushed"
                );
                (state, column, depth) = (frames[depth].parent, Column::of(class), depth - 1);
                continue;
            }
            if !BRANCHES || action.pushes > 0 {
                frames[depth + 1] = StackFrame { parent: action.frames[0], mark: records.len() };
                frames[depth + 2] = StackFrame { parent: action.frames[1], mark: records.len() };
                depth += usize::from(action.pushes);
            }

            if let Some(kind) = action.shifts() {
                // The interpreter shifts only at a class that proves the terminal to end where the lexeme does.
                position = end;
                records.push_leaf(kind, position);
                (state, slot) = (action.next, slot.wrapping_add(1));
                // The lexer ran ahead on a guess. A lexeme depends only on where it starts, so if that is here,
                // the guess was right, however old the slot is.
                let is_ready = lexemes.get(slot).start == position;
                if !is_ready {
                    lexemes.fill(slot, lexer, text, position);
                }
                (class, end) = (lexemes.get(slot).class, lexemes.get(slot).end);
                column = Column::of(class);
                if tracks && position >= self.position_stop && self.suppressions == 0 {
                    break Exit::Waypoint;
                }
                // New text is reached only through the lexer, so testing once for each batch is enough.
                if !is_ready && position > self.position_check {
                    break Exit::Check;
                }
                continue;
            }
            // Else the compiler would make the two common instructions part of the jump table.
            match std::hint::black_box(action).instruction() {
                Instruction::ReturnTo(after) => {
                    (state, column, depth) = (frames[depth].parent, after, depth - 1)
                }
                Instruction::Goto => (state, column) = (action.next, Column::of(class)),
                Instruction::Mark(kind) => {
                    records.push_leaf(kind, position);
                    (state, column) = (action.next, Column::of(class));
                }
                Instruction::Backtrack { first_token }
                    if frames[depth].mark >= if memoises { self.pinned } else { guarded } =>
                {
                    let mark = frames[depth].mark;
                    let keep = if memoises { self.kept.max(mark) } else { mark };
                    debug_assert!(first_token.is_none() || mark < records.len());
                    self.waste += u64::from(records.len() - keep) + 1;
                    position = records.end_of(mark - 1);
                    slot = lexemes.seek(slot, lexer, text, position);
                    (class, end) = match first_token {
                        // That token's leaf is the frame's first record, unless hidden ones lie before it, and still
                        // has the end that a probe found.
                        Some(known) if keep == mark => (known, records.end_of(mark)),
                        _ => (lexemes.get(slot).class, lexemes.get(slot).end),
                    };
                    // Nothing else refers to the records past `keep`, so dropping them undoes what they stood for.
                    records.truncate(keep);
                    if keep > mark {
                        records.abandon(mark, position);
                        has_tangled = true;
                    }
                    (state, column) = (action.next, Column::of(class));
                    if self.waste > self.waste_check {
                        break Exit::Check;
                    }
                }
                Instruction::Probe(probe) => {
                    let probe = layer.probe(probe);
                    // Only a match changes the end, so a class that knows of an earlier match can still shift it.
                    let scanned = match tracks {
                        true => probe.scanner.scan::<true>(text, position as usize, &lexemes.meter),
                        false => probe.scanner.scan::<false>(text, position as usize, &lexemes.meter),
                    };
                    (class, end) = match scanned {
                        Ok(end) => (probe.matched, end as u32),
                        Err(Stop::Failed) => (probe.failed, end),
                        Err(Stop::Bailed) if lexemes.meter.is_stopped() => break Exit::Check,
                        Err(Stop::Bailed) => (probe.bailed, end),
                    };
                    column = Column::of(class);
                }
                Instruction::Memo(script) if memoises && !self.has_context => {
                    let (start, is_suppressed) =
                        (records.end_of(frames[depth].mark - 1), self.suppressions > 0);
                    let key = |rule: MemoRuleId| MemoKey {
                        rule: rule.with_suppression(is_suppressed),
                        position: start,
                    };
                    let steps = &automaton.interner[script];
                    (state, self.waste) = (action.next, self.waste + steps.len().div_ceil(2) as u64);
                    self.stored = self.stored.saturating_add(1);
                    for &step in steps {
                        match step {
                            MemoStep::Recall { rule, matched, failed } => {
                                debug_assert_eq!(position, start, "a memoised call begins with its frame");
                                let Some(entry) = memo.get(key(rule)) else { continue };
                                (state, self.took_shortcut) = (failed, true);
                                if let Some((record, kind)) = entry.matched() {
                                    (state, position, has_tangled) = (matched, records.end_of(record), true);
                                    records.push_link(record, kind, position);
                                    slot = lexemes.seek_far(slot, lexer, text, position);
                                    (class, end) = (lexemes.get(slot).class, lexemes.get(slot).end);
                                }
                                break;
                            }
                            // The entry keeps the kind, since the callers of the rule may yet retag the record.
                            MemoStep::StoreMatch { rule, retag } => {
                                let (record, kind) = records.last_node(retag);
                                memo.insert(key(rule), MemoEntry::of_match(record, kind));
                                self.kept = records.len();
                            }
                            MemoStep::StoreFailure(rule) => memo.insert(key(rule), MemoEntry::FAILURE),
                        }
                    }
                    column = Column::of(class);
                    if self.waste > self.waste_check {
                        break Exit::Check;
                    }
                }
                Instruction::Suppress if locates => {
                    self.suppressions += 1;
                    (state, column) = (action.next, Column::of(class));
                }
                // The unknown action finishes and pushes nothing, so the same look-up can simply be made again.
                Instruction::Unknown => {
                    self.column = Some(column);
                    break Exit::Unknown(column);
                }
                _ => break Exit::Rare(*action),
            }
        };
        let len = records.len();
        self.records.truncate(len);
        if has_tangled {
            self.records.set_tangled(true);
            self.took_shortcut = true;
        }
        (self.state, self.position, self.slot, self.class, self.end, self.depth) =
            (state, position, slot, class, end, depth);
        exit
    }
}
