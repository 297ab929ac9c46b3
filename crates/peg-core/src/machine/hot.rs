//! The inner loop: look up the action for the state and the key, and do it.
//!
//! Most of its time goes to branches that the processor cannot predict, so it branches only on the step.
//! Finishing a node and pushing frames are always written out, into free slots if there is nothing to do.

use super::{Core, Frame, Scratch};
use crate::automaton::{Action, Automaton, FIRST_KEY, Finish, Key, Mode, Step};
use crate::scan::Stop;
use crate::tree::records::Tail;

/// Why the loop stopped.
pub(super) enum Exit {
    /// The state has no action yet in this column.
    Unknown(Key),
    /// It is time to look at the limits, and to make room.
    Check,
    /// The step of this action is left to do.
    Rare(Action),
}

/// One action writes no further than this past the records or the frames.
pub(super) const ROOM: usize = 3;

impl Core {
    #[inline(never)]
    pub(super) fn run<const LOCATES: bool>(
        &mut self,
        automaton: &Automaton,
        mode: Mode,
        scratch: &mut Scratch,
        text: &str,
    ) -> Exit {
        let layer = &automaton.layers[self.layer as usize];
        let table = layer.table(mode);
        let (lexer, lexemes, frames) =
            (&layer.keys.grammar.lexicon().lexer, &mut scratch.lexemes, &mut scratch.frames[..]);
        let (mut records, mut depth) = (self.records.tail(), self.depth);
        let (mut state, mut position, mut slot, mut key, mut end) =
            (self.state, self.position, self.slot, self.key, self.end);
        let mut column = self.column.take().unwrap_or(key);
        let exit = loop {
            if !records.has_room(ROOM) || depth + ROOM > frames.len() {
                self.column = Some(column);
                break Exit::Check;
            }
            if LOCATES && self.quiet == 0 && position >= self.farthest.position && column >= FIRST_KEY {
                self.farthest.note(position, (self.layer, state, column));
            }
            let action = table.get(state, column);
            finish(action, &mut records, frames[depth - usize::from(action.depth)].mark, position);
            if action.step == Step::Return {
                (state, column, depth) = (frames[depth].parent, key, depth - 1);
                continue;
            }
            frames[depth + 1] = Frame { parent: action.frames[0], mark: records.len() };
            frames[depth + 2] = Frame { parent: action.frames[1], mark: records.len() };
            depth += usize::from(action.pushes);

            if action.step == Step::Shift {
                position = end;
                records.push_leaf(action.operand, position);
                (state, slot) = (action.next, slot.wrapping_add(1));
                let is_ready = lexemes.get(slot).start == position;
                if !is_ready {
                    lexemes.fill(slot, lexer, text, position);
                }
                (key, end) = (lexemes.get(slot).key, lexemes.get(slot).end);
                column = key;
                if !is_ready && position > self.position_check {
                    break Exit::Check;
                }
                continue;
            }
            match action.step {
                Step::ReturnTo => (state, column, depth) = (frames[depth].parent, action.operand, depth - 1),
                Step::Goto => (state, column) = (action.next, key),
                Step::Rewind if frames[depth].mark >= self.guarded => {
                    let mark = frames[depth].mark;
                    self.waste += u64::from(records.len() - mark) + 1;
                    position = records.end_of(mark - 1);
                    slot = lexemes.seek(slot, lexer, text, position);
                    (key, end) = match action.operand {
                        0 => (lexemes.get(slot).key, lexemes.get(slot).end),
                        known => (known, records.end_of(mark)),
                    };
                    records.truncate(mark);
                    (state, column) = (action.next, key);
                    if self.waste > self.waste_check {
                        break Exit::Check;
                    }
                }
                Step::Probe => {
                    let probe = &layer.keys.probes[action.operand as usize];
                    (key, end) = match probe.scanner.scan(text, position as usize) {
                        Ok(end) => (probe.matched, end as u32),
                        Err(Stop::Failed) => (probe.failed, end),
                        Err(Stop::Bailed) => (probe.bailed, end),
                    };
                    column = key;
                }
                Step::Unknown => {
                    self.column = Some(column);
                    break Exit::Unknown(column);
                }
                _ => break Exit::Rare(*action),
            }
        };
        let len = records.len();
        self.records.truncate(len);
        (self.state, self.position, self.slot, self.key, self.end, self.depth) =
            (state, position, slot, key, end, depth);
        exit
    }
}

#[inline(always)]
fn finish(action: &Action, records: &mut Tail<'_>, mark: u32, position: u32) {
    records.finish(
        action.finished,
        action.finish == Finish::Retag,
        action.finish == Finish::Close,
        mark,
        position,
    );
}
