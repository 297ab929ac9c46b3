//! The inner loop: look up the action for the state and the key, and do it.

use super::{Core, Frame, Scratch};
use crate::automaton::{Action, Automaton, FIRST_KEY, Finish, Key, Mode, Step};
use crate::scan::{Lexeme, Lexicon, Stop};

/// Why the loop stopped.
pub(super) enum Exit {
    /// The state has no action yet in this column.
    Unknown(Key),
    /// It is time to look at the limits.
    Check,
    /// The step of this action is left to do.
    Rare(Action),
}

const CACHED: usize = 256;

/// The lexemes found lately, so that going back over a few tokens does not scan them again.
pub(super) struct LexemeCache(Box<[(u32, Lexeme); CACHED]>);

impl Default for LexemeCache {
    fn default() -> Self {
        Self(Box::new([(u32::MAX, Lexeme::default()); CACHED]))
    }
}

impl LexemeCache {
    pub(super) fn clear(&mut self) {
        self.0.fill((u32::MAX, Lexeme::default()));
    }

    #[inline]
    pub(super) fn at(&mut self, lexicon: &Lexicon, text: &str, position: u32) -> Lexeme {
        let slot = &mut self.0[position as usize % CACHED];
        if slot.0 != position {
            let Lexeme { key, end } = lexicon.lex(text, position as usize);
            *slot = (position, Lexeme { key: key + FIRST_KEY, end });
        }
        slot.1
    }
}

impl Core {
    pub(super) fn run<const LOCATES: bool>(
        &mut self,
        automaton: &Automaton,
        mode: Mode,
        scratch: &mut Scratch,
        text: &str,
    ) -> Exit {
        let layer = &automaton.layers[self.layer as usize];
        let (table, lexicon, actions) =
            (&layer.table(mode)[..], layer.keys.grammar.lexicon(), &automaton.actions[..]);
        let Scratch { frames, lexemes } = scratch;
        let (mut state, mut position, mut lexeme) = (self.state, self.position, self.lexeme);
        let mut column = self.column.take().unwrap_or(lexeme.key);
        let exit = loop {
            if LOCATES && self.quiet == 0 && position >= self.farthest.position && column >= FIRST_KEY {
                self.note_farthest(position, state, column);
            }
            let index = table.get(column as usize).and_then(|column| column.get(state as usize));
            let action = &actions[index.map_or(0, |&index| index as usize)];
            match action.finish {
                Finish::Nothing => {}
                Finish::Retag => self.records.retag(action.finished),
                Finish::Close => {
                    let mark = frames[frames.len() - 1 - action.depth as usize].mark;
                    self.records.close(action.finished, mark, position);
                }
            }
            for &parent in &action.frames[..usize::from(action.pushes)] {
                frames.push(Frame { parent, mark: self.records.len() });
            }
            match action.step {
                Step::Shift => {
                    position = lexeme.end;
                    self.records.push_leaf(action.operand, position);
                    lexeme = lexemes.at(lexicon, text, position);
                    (state, column) = (action.next, lexeme.key);
                    if position > self.position_check || frames.len() > self.max_frames {
                        break Exit::Check;
                    }
                }
                Step::Return | Step::ReturnTo => {
                    state = frames.pop().map_or(state, |frame| frame.parent);
                    column = if action.step == Step::Return { lexeme.key } else { action.operand };
                }
                Step::Goto => (state, column) = (action.next, lexeme.key),
                Step::Rewind => {
                    let mark = frames[frames.len() - 1].mark;
                    if mark < self.guarded {
                        break Exit::Rare(*action);
                    }
                    self.waste += u64::from(self.records.len() - mark) + 1;
                    position = self.records.position_at(mark);
                    lexeme = match action.operand {
                        0 => lexemes.at(lexicon, text, position),
                        key => Lexeme { key, end: self.records.get(mark).end },
                    };
                    self.records.truncate(mark);
                    (state, column) = (action.next, lexeme.key);
                    if self.waste > self.waste_check {
                        break Exit::Check;
                    }
                }
                Step::Probe => {
                    let probe = &layer.keys.probes[action.operand as usize];
                    lexeme = match probe.scanner.scan(text, position as usize) {
                        Ok(end) => Lexeme { key: probe.matched, end: end as u32 },
                        Err(Stop::Failed) => Lexeme { key: probe.failed, ..lexeme },
                        Err(Stop::Bailed) => Lexeme { key: probe.bailed, ..lexeme },
                    };

                    column = lexeme.key;
                }
                Step::Unknown => {
                    self.column = Some(column);
                    break Exit::Unknown(column);
                }
                _ => break Exit::Rare(*action),
            }
        };
        (self.state, self.position, self.lexeme) = (state, position, lexeme);
        exit
    }

    fn note_farthest(&mut self, position: u32, state: u32, key: Key) {
        let farthest = &mut self.farthest;
        if position > farthest.position {
            farthest.position = position;
            farthest.steps.clear();
        }
        if !farthest.steps.contains(&(self.layer, state, key)) {
            farthest.steps.push((self.layer, state, key));
        }
    }
}
