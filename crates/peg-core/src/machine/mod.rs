//! Runs the automaton over a text. Its stack is on the heap, so no input can overflow the thread's.
//!
//! [`hot`] holds the loop for the steps that make up nearly all of a parse. This file has the rest:
//! learning actions, the memo, the hook, and the limits.

mod hot;
mod lexemes;

use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;

use self::hot::{Exit, ROOM};
use self::lexemes::Lexemes;
use crate::automaton::{Action, Automaton, Key, Mode, StateId, Step};
use crate::grammar::RuleId;
use crate::tree::records::Records;
use crate::{Coverage, Grammar, Input, Limits, Memo, MemoEntry, MemoKey, Node, ParseErrorKind, Tree};

/// See [`ParseOptions::hook`](crate::ParseOptions::hook).
pub(crate) type Hook<'h> = &'h mut dyn FnMut(&Grammar, Node<'_>, usize) -> Option<Grammar>;

/// The layer that the hook gave for a layer and a match, which it is not asked about twice.
pub(crate) type HookAnswers = HashMap<(u32, String, u32, u32), u32>;

/// With [`Coverage::OnDemand`], a parse has a credit of steps that it may undo, which grows with each byte
/// reached, up to a most. The memo comes on when it is used up.
const FIRST_CREDIT: u64 = 2_000;
const CREDIT_PER_BYTE: u64 = 16;
const MOST_CREDIT: u64 = 1 << 21;
/// It goes off again this far past the trouble, and twice as far each time.
const FIRST_MEMO_STRETCH: u32 = 4_096;
/// Any text may take this many steps, besides its [`Limits::steps_per_byte`].
const FREE_STEPS: u64 = 5_000_000;
/// How many steps or bytes may pass between two looks at the limits.
const CHECK_INTERVAL: u32 = 1 << 16;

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
    pub(crate) hook: Option<(Hook<'h>, HookAnswers)>,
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
}

/// When an on-demand memo comes on and goes off.
struct Demand {
    reached: u32,
    /// The waste at which the credit is used up.
    allowed: u64,
    stretch: u32,
    until: u32,
}

pub(crate) struct Outcome {
    pub(crate) records: Records,
    /// Whether the rule matched.
    pub(crate) result: Result<bool, ParseErrorKind>,
    pub(crate) position: u32,
    pub(crate) farthest: Farthest,
}

impl<'m, 'a, 'h, 's> Machine<'m, 'a, 'h, 's> {
    /// Matches `rule` at the start of `input`. With `locates`, it also finds how far the parse gets.
    pub(crate) fn run(
        setup: &'m mut Setup<'a, 'h>,
        input: &'m mut Input<'s>,
        rule: RuleId,
        locates: bool,
    ) -> Outcome {
        setup.memo.clear();
        let coverage = setup.memo.coverage();
        let (done, state) = setup.automaton.start(rule);
        setup.scratch.frames.clear();
        // The start rule runs in the second. The first is there for the machine to halt in.
        setup.scratch.frames.extend([Frame { parent: done, mark: 1 }; 2]);
        let core = Core {
            records: Records::new(input.seen().len().min(1 << 13)),
            state,
            position: 0,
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
            farthest: Farthest::default(),
        };
        let memoises = matches!(coverage, Coverage::Nesting | Coverage::Everything);
        let mode = Mode { memoises, locates, hooks: setup.hook.is_some() };
        let demand = Demand { reached: 0, allowed: FIRST_CREDIT, stretch: FIRST_MEMO_STRETCH, until: 0 };
        let demand = (coverage == Coverage::OnDemand).then_some(demand);
        let mut machine = Self { setup, input, core, mode, kept: 0, switches: Vec::new(), demand };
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
                Exit::Rare(action) => self.rare_step(action)?,
            }
        }
    }

    fn check_limits(&mut self) -> Result<(), ParseErrorKind> {
        let (core, limits) = (&mut self.core, self.setup.limits);
        let budget =
            limits.steps_per_byte.saturating_mul(self.input.seen().len() as u64).saturating_add(FREE_STEPS);
        if core.depth > limits.depth {
            return Err(ParseErrorKind::TooDeep);
        } else if core.waste > budget || core.records.len() > u32::MAX / 2 {
            return Err(ParseErrorKind::TooSlow);
        } else if self.setup.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(ParseErrorKind::Cancelled);
        }
        core.records.make_room(ROOM);
        let frames = &mut self.setup.scratch.frames;
        if core.depth + ROOM > frames.len() {
            frames.resize((2 * core.depth + 64).min(limits.depth.saturating_add(ROOM)), Frame::default());
        }
        core.waste_check = core.waste + u64::from(CHECK_INTERVAL);
        core.position_check = core.position.saturating_add(CHECK_INTERVAL);
        let Some(demand) = &mut self.demand else { return Ok(()) };
        let gained = core.position.saturating_sub(demand.reached);
        demand.reached += gained;
        demand.allowed = (demand.allowed + CREDIT_PER_BYTE * u64::from(gained)).min(core.waste + MOST_CREDIT);
        if self.mode.memoises && core.position > demand.until {
            self.mode.memoises = false;
            demand.allowed = core.waste + FIRST_CREDIT;
        } else if !self.mode.memoises && core.waste > demand.allowed {
            self.mode.memoises = true;
            demand.until = demand.reached.saturating_add(demand.stretch);
            demand.stretch = demand.stretch.saturating_mul(2);
        }
        match self.mode.memoises {
            true => core.position_check = core.position_check.min(demand.until),
            false => core.waste_check = core.waste_check.min(demand.allowed),
        }
        Ok(())
    }

    fn rare_step(&mut self, action: Action) -> Result<(), ParseErrorKind> {
        let mark = self.setup.scratch.frames[self.core.depth].mark;
        let (start, core) = (self.core.records.position_at(mark), &mut self.core);
        let key = |rule: u32| MemoKey { rule: rule + u32::from(core.quiet > 0), position: start };
        core.state = action.next;
        match action.step {
            Step::Rewind => self.rewind(mark, start),
            Step::IfMoved if core.position == start => core.state = action.operand,
            Step::Recall => {
                let recall = self.setup.automaton.names.recalls[action.operand as usize];
                core.waste += 1;
                match self.setup.memo.get(key(recall.rule)) {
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
        self.core.guarded = self.kept.max(self.switches.last().map_or(0, |&(at, _)| at));
        if self.core.waste > self.core.waste_check || self.core.position > self.core.position_check {
            self.check_limits()?;
        }
        Ok(())
    }

    fn rewind(&mut self, mark: u32, position: u32) {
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

    fn use_layer(&mut self, layer: u32) {
        self.core.layer = layer;
        self.setup.scratch.lexemes.clear();
        self.move_to(self.core.position);
    }

    /// Undoes the changes of grammar made since there were `mark` records.
    fn end_switches(&mut self, mark: u32) {
        while let Some((_, layer)) = self.switches.pop_if(|(at, _)| *at > mark) {
            self.use_layer(layer);
        }
    }

    fn call_hook(&mut self) -> Result<(), ParseErrorKind> {
        let Setup { automaton, scratch, hook: Some((hook, answers)), .. } = &mut *self.setup else {
            return Ok(());
        };
        let (layer, grammar) =
            (self.core.layer, automaton.layers[self.core.layer as usize].keys.grammar.clone());
        // The last node is the root of what has been recorded so far.
        let tree = Tree {
            input: std::mem::replace(self.input, "".into()),
            records: std::mem::take(&mut self.core.records),
            kinds: automaton.names.kinds.clone(),
        };
        let node = tree.root();
        let question = (layer, node.name().to_owned(), node.span().start as u32, node.span().end as u32);
        let states =
            scratch.frames[1..=self.core.depth].iter().map(|frame| frame.parent).chain([self.core.state]);
        let scopes = || states.map(|state| automaton.names.scopes_in(state)).sum();
        let answer =
            answers.get(&question).copied().map(Ok).unwrap_or_else(|| Err(hook(&grammar, node, scopes())));
        (*self.input, self.core.records) = (tree.input, tree.records);
        drop(tree.kinds);
        let next = match answer {
            Ok(known) => known,
            Err(Some(next)) if next.descends_from(&grammar) => automaton.layer_for(&next),
            Err(_) => return Err(ParseErrorKind::Hook),
        };
        answers.insert(question, next);
        if next != layer {
            self.switches.push((self.core.records.len(), layer));
            self.use_layer(next);
        }
        Ok(())
    }
}
