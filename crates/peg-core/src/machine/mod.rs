//! Runs the automaton over a text. Its stack is on the heap, so no input can overflow the thread's.
//!
//! [`hot`] holds the loop for the steps that make up nearly all of a parse. This file has the rare steps, such as
//! those of the memo; [`hook`] changes the grammar, and [`limits`] ends a parse that goes too far.

mod hook;
mod hot;
mod lexemes;
mod limits;

use std::sync::atomic::AtomicBool;

pub(crate) use self::hook::{Hook, HookAnswers};
use self::hot::Exit;
use self::lexemes::Lexemes;
use self::limits::Demand;
use crate::automaton::{Action, Automaton, Control, Key, Mode, StateId, Step, Watch};
use crate::grammar::RuleId;
use crate::tree::records::Records;
use crate::{Coverage, Grammar, Input, Limits, Memo, MemoEntry, MemoKey, ParseErrorKind};

/// A commit point empties the memo once it has been given this many entries.
const ENTRIES_WORTH_CLEARING: u32 = 1 << 12;

/// Is told of the calls that the automaton [watches](Watch). Positions are in the text that the grammar sees.
pub(crate) trait Watcher {
    /// It may give the end of an error node to put in place of the call, which is then not left.
    fn enter(&mut self, grammar: &Grammar, rule: RuleId, position: u32, is_quiet: bool) -> Option<u32>;
    /// `position` is where the machine stands, also after a failure.
    fn leave(&mut self, matched: bool, position: u32, farthest: u32);
    /// The memo has answered the call.
    fn recalled(&mut self) {}
    fn went_back(&mut self, _from: u32, _to: u32) {}
}

/// What to match, and where.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) control: Control,
    pub(crate) position: u32,
}

/// All that began at one position.
#[derive(Clone, Copy, Default)]
struct Frame {
    /// The state to return to, in the frame below.
    parent: StateId,
    /// How many records there were when it began.
    mark: u32,
}

/// The memory of a machine that is worth keeping from parse to parse.
#[derive(Default)]
pub(crate) struct Scratch {
    /// The frames, and free slots after them.
    frames: Vec<Frame>,
    lexemes: Lexemes,
}

/// What a parse is given besides its text.
pub(crate) struct Setup<'a, 'h> {
    pub(crate) automaton: &'a mut Automaton,
    pub(crate) scratch: &'a mut Scratch,
    pub(crate) memo: &'a mut dyn Memo,
    pub(crate) coverage: Coverage,
    pub(crate) hook: &'a mut Option<(Hook<'h>, HookAnswers)>,
    pub(crate) limits: Limits,
    pub(crate) cancel: Option<&'a AtomicBool>,
}

/// How far a parse got, and the steps that it took there: each a layer, a state and a key.
#[derive(Default)]
pub(crate) struct Farthest {
    pub(crate) position: u32,
    pub(crate) steps: Vec<(u32, StateId, Key)>,
}

impl Farthest {
    fn note(&mut self, position: u32, step: (u32, StateId, Key)) {
        if position > self.position {
            self.position = position;
            self.steps.clear();
        }
        if !self.steps.contains(&step) {
            self.steps.push(step);
        }
    }
}

/// The registers of the machine.
struct Core {
    records: Records,
    state: StateId,
    position: u32,
    /// The index of the top frame.
    depth: usize,
    /// The slot of the lexeme at `position`, and its key and end, which a probe may have changed.
    slot: u8,
    key: Key,
    end: u32,
    /// A column to take in place of the lexeme's, once.
    column: Option<Key>,
    /// The steps that were undone or spent on the memo, and when to look at the limits next.
    waste: u64,
    waste_check: u64,
    position_check: u32,
    /// Going back to fewer records than this needs more than dropping them.
    guarded: u32,
    /// How many lookaheads and tokens are open, while locating an error.
    quiet: u32,
    layer: u32,
    farthest: Farthest,
}

pub(crate) struct Machine<'m, 'a, 'h, 's> {
    setup: &'m mut Setup<'a, 'h>,
    input: &'m mut Input<'s>,
    core: Core,
    mode: Mode,
    /// The memo points into the records before this one.
    kept: u32,
    /// For each change of grammar in force: the number of records at the time, and the layer before it.
    switches: Vec<(u32, u32)>,
    demand: Option<Demand>,
    watcher: Option<&'m mut dyn Watcher>,
    /// The position of the last commit point, and the number of records at the time.
    committed: (u32, u32),
    /// How many entries the memo has been given since it was cleared.
    stored: u32,
}

pub(crate) struct Outcome {
    pub(crate) records: Records,
    /// Whether the rule matched.
    pub(crate) result: Result<bool, ParseErrorKind>,
    pub(crate) position: u32,
    pub(crate) farthest: Farthest,
}

impl<'m, 'a, 'h, 's> Machine<'m, 'a, 'h, 's> {
    /// Matches `start` in `input`. With `locates`, it also finds how far the parse gets.
    pub(crate) fn run(
        setup: &'m mut Setup<'a, 'h>,
        input: &'m mut Input<'s>,
        start: Start,
        locates: bool,
        watcher: Option<&'m mut dyn Watcher>,
    ) -> Outcome {
        setup.memo.clear();
        let coverage = setup.coverage;
        let (done, state) = setup.automaton.start(start.control);
        setup.scratch.frames.clear();
        // The start rule runs in the second. The first is there for the machine to halt in.
        setup.scratch.frames.extend([Frame { parent: done, mark: 1 }; 2]);
        let core = Core {
            records: Records::new(input.seen().len().min(1 << 13), start.position),
            state,
            position: start.position,
            depth: 1,
            slot: 0,
            key: 0,
            end: 0,
            column: None,
            waste: 0,
            waste_check: 0,
            position_check: 0,
            guarded: 0,
            quiet: 0,
            layer: 0,
            farthest: Farthest { position: start.position, steps: Vec::new() },
        };
        let memoises = matches!(coverage, Coverage::Nesting | Coverage::Everything);
        let mode = Mode { memoises, locates, hooks: setup.hook.is_some() };
        let demand = (coverage == Coverage::OnDemand).then(|| Demand::new(start.position));
        let (kept, switches, committed, stored) = Default::default();
        let mut machine =
            Self { setup, input, core, mode, kept, switches, demand, watcher, committed, stored };
        machine.use_layer(0);
        let result = machine.finish();
        let Core { records, position, farthest, .. } = machine.core;
        Outcome { records, result, position, farthest }
    }

    fn finish(&mut self) -> Result<bool, ParseErrorKind> {
        loop {
            let (setup, text) = (&mut *self.setup, self.input.seen());
            let exit = match self.mode.locates {
                false => self.core.run::<false>(setup.automaton, self.mode, setup.scratch, text),
                true => self.core.run::<true>(setup.automaton, self.mode, setup.scratch, text),
            };
            match exit {
                Exit::Check => self.check_limits()?,
                Exit::Unknown(column) => {
                    let learnt = setup.automaton.learn(self.core.layer, self.mode, self.core.state, column);
                    learnt.map_err(|_| ParseErrorKind::TooSlow)?;
                }
                Exit::Rare(Action { step: Step::Halt, operand, .. }) => return Ok(operand != 0),
                Exit::Rare(Action { step: Step::Rewind, .. }) if self.frame_start().1 < self.committed.0 => {
                    return Ok(false);
                }
                Exit::Rare(action) => self.rare_step(action)?,
            }
        }
    }

    /// The number of records and the position when the top frame began.
    fn frame_start(&self) -> (u32, u32) {
        let mark = self.setup.scratch.frames[self.core.depth].mark;
        (mark, self.core.records.position_at(mark))
    }

    fn rare_step(&mut self, action: Action) -> Result<(), ParseErrorKind> {
        let ((mark, start), core) = (self.frame_start(), &mut self.core);
        let key = |rule: u32| MemoKey { rule: rule + u32::from(core.quiet > 0), position: start };
        core.state = action.next;
        match action.step {
            Step::Rewind => self.rewind(mark, start),
            Step::IfMoved if core.position == start => core.state = action.operand,
            Step::Recall => {
                let recall = self.setup.automaton.names.recalls[action.operand as usize];
                core.waste += 1;
                let entry = self.setup.memo.get(key(recall.rule));
                if let (Some(watcher), Some(_)) = (&mut self.watcher, entry) {
                    watcher.recalled();
                }
                match entry {
                    None => {}
                    Some(MemoEntry { record: 0, .. }) => core.state = recall.failed,
                    Some(MemoEntry { record, kind }) => {
                        let end = core.records.get(record).end;
                        core.records.push_link(record, kind, end);
                        core.state = recall.matched;
                        self.move_to(end);
                    }
                }
            }
            Step::StoreMatch => {
                let record = core.records.last_node();
                self.setup
                    .memo
                    .insert(key(action.operand), MemoEntry { record, kind: core.records.get(record).kind() });
                self.kept = core.records.len();
            }
            Step::StoreFailure => {
                self.setup.memo.insert(key(action.operand), MemoEntry { record: 0, kind: 0 })
            }
            Step::Commit if core.quiet == 0 => {
                self.committed = (core.position, core.records.len());
                if self.stored >= ENTRIES_WORTH_CLEARING {
                    self.setup.memo.clear();
                    self.stored = 0;
                }
            }
            Step::Enter => self.enter(action.operand),
            Step::Leave => {
                if let Some(watcher) = &mut self.watcher {
                    watcher.leave(action.operand != 0, core.position, core.farthest.position);
                }
            }
            Step::Hush => core.quiet += 1,
            Step::Unhush => {
                core.quiet -= 1;
                // The key may know of failures in that stretch, which have not counted for the position of an error.
                self.move_to(self.core.position);
            }
            Step::Hook => self.call_hook()?,
            Step::EndScope => self.end_switches(mark),
            _ => {}
        }
        self.stored =
            self.stored.saturating_add(matches!(action.step, Step::StoreMatch | Step::StoreFailure).into());
        self.core.guarded = match self.setup.automaton.watch {
            Watch::Everything => u32::MAX,
            _ => self.kept.max(self.committed.1).max(self.switches.last().map_or(0, |&(at, _)| at)),
        };
        if self.core.waste > self.core.waste_check || self.core.position > self.core.position_check {
            self.check_limits()?;
        }
        Ok(())
    }

    fn enter(&mut self, call: u32) {
        let (automaton, core) = (&self.setup.automaton, &mut self.core);
        let (call, grammar) =
            (automaton.names.watched[call as usize], &automaton.layers[core.layer as usize].keys.grammar);
        let Some(watcher) = &mut self.watcher else { return };
        if let Some(end) = watcher.enter(grammar, call.rule, core.position, core.quiet > 0) {
            core.records.push_leaf(call.error, end);
            core.state = call.skipped;
            self.move_to(end);
        }
    }

    fn rewind(&mut self, mark: u32, position: u32) {
        if let Some(watcher) = &mut self.watcher {
            watcher.went_back(self.core.position, position);
        }
        let (records, keep) = (&mut self.core.records, self.kept.max(mark));
        self.core.waste += u64::from(records.len() - keep) + 1;
        records.truncate(keep);
        if keep > mark {
            records.abandon(mark, position);
        }
        self.end_switches(mark);
        self.move_to(position);
    }

    fn move_to(&mut self, position: u32) {
        let (core, lexemes) = (&mut self.core, &mut self.setup.scratch.lexemes);
        let lexer = &self.setup.automaton.layers[core.layer as usize].keys.grammar.lexicon().lexer;
        core.slot = lexemes.seek(core.slot, lexer, self.input.seen(), position);
        (core.position, core.key, core.end) =
            (position, lexemes.get(core.slot).key, lexemes.get(core.slot).end);
    }
}
