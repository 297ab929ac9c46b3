//! One run of the machine, from its start to its result.

use super::demand::Demand;
use super::hot::{Exit, level};
use super::lexemes::Lexing;
use super::recovery::Recovery;
use super::registers::{Farthest, Registers, StackFrame};
use super::running::Machine;
use super::setup::{Setup, Start, Watcher};
use crate::automaton::{Control, Instruction, Memoised, Mode, TableCell};
use crate::error::ParseErrorKind;
use crate::input::Input;
use crate::memo::Coverage;
use crate::tree::records::Records;

pub(crate) struct RunResult {
    pub(crate) records: Records,
    /// Whether the rule matched.
    pub(crate) result: Result<bool, ParseErrorKind>,
    pub(crate) position: u32,
    pub(crate) farthest: Farthest,
    /// The steps that were undone or spent on the memo.
    pub(crate) waste: u64,
    /// The steps of the machine, whether they were wasted or not.
    pub(crate) effort: u64,
}

/// What a run is for, besides the tree.
pub(crate) enum Purpose<'p, 't> {
    Match,
    /// It is one of many short runs, for which a memo is not worth setting up.
    Skip,
    /// It finds how far the parse gets.
    Locate,
    Observe(&'p mut dyn Watcher),
    /// It also finds the calls that may be to blame, and goes on from the last repair.
    Recover(&'p mut Recovery<'t>),
}

/// Matches `start` in `input`.
pub(crate) fn run(
    setup: &mut Setup<'_, '_>,
    input: &mut Input<'_>,
    start: Start,
    purpose: Purpose<'_, '_>,
) -> RunResult {
    match purpose {
        Purpose::Match => run_with(setup, input, start, false, None, None).0,
        Purpose::Skip => {
            setup.coverage =
                if setup.coverage == Coverage::Nothing { Coverage::Nothing } else { Coverage::OnDemand };
            run_with(setup, input, start, false, None, None).0
        }
        Purpose::Locate => run_with(setup, input, start, true, None, None).0,
        Purpose::Observe(watcher) => run_with(setup, input, start, false, Some(watcher), None).0,
        Purpose::Recover(recovery) => {
            let (result, kept) = run_with(setup, input, start, true, None, Some(std::mem::take(recovery)));
            *recovery = kept.unwrap_or_default();
            result
        }
    }
}

fn run_with<'t>(
    setup: &mut Setup<'_, '_>,
    input: &mut Input<'_>,
    start: Start,
    locates: bool,
    watcher: Option<&mut dyn Watcher>,
    mut recovery: Option<Recovery<'t>>,
) -> (RunResult, Option<Recovery<'t>>) {
    setup.memo.clear();
    let (done, state) = setup.automaton.start(start.control);
    let tracks = recovery.as_ref().is_some_and(|it| it.tracker.is_some());
    let (scratch, resumption) = (&mut *setup.scratch, recovery.as_mut().and_then(|it| it.resumption.take()));
    scratch.frames.clear();
    // The start rule runs in the second. The first is there for the machine to halt in.
    scratch.frames.extend([StackFrame { parent: done, mark: 1 }; 2]);
    scratch.lexemes.meter.seen.set(0);
    scratch.lexemes.lexing = match (setup.automaton.exhaustive, tracks) {
        (true, _) => Lexing::Bytes,
        (false, true) => Lexing::Tracked,
        (false, false) => Lexing::Ahead,
    };
    let expected = match (&resumption, recovery.as_ref().and_then(|it| it.tracker.as_ref()?.old.first())) {
        (Some(_), _) => 0,
        _ if matches!(start.control, Control::Enter(_)) => 64,
        (None, Some(old)) => old.trail.records.len() as usize + (1 << 11),
        (None, None) => input.seen().len().min(1 << 13),
    };
    let registers = Registers {
        records: Records::new(expected, start.position),
        state,
        position: start.position,
        depth: 1,
        has_context: setup.hook.is_some(),
        farthest: Farthest { position: start.position, cells: Vec::new() },
        ..Registers::default()
    };
    let (memoises, is_on_demand) = match setup.coverage {
        Coverage::Nothing => (Memoised::Nothing, false),
        Coverage::OnDemand => (Memoised::Nothing, true),
        // A leg in which the memo has answered cannot be replayed.
        _ if tracks => (Memoised::Nothing, true),
        Coverage::Sparse => (Memoised::Few, true),
        Coverage::Nesting | Coverage::Everything => (Memoised::Many, false),
    };
    let mode = Mode { memoises, locates, hooks: setup.hook.is_some() };
    let switches = recovery.as_mut().map(|it| std::mem::take(&mut it.switches)).unwrap_or_default();
    let (watcher, (last_cut, contexts, known)) = (watcher.map(|it| it as _), Default::default());
    let mut machine = Machine {
        setup,
        input,
        registers,
        mode,
        switches,
        demand: None,
        watcher,
        recovery,
        last_cut,
        contexts,
        known,
    };
    resumption.into_iter().for_each(|resumption| machine.resume(resumption));
    machine.demand = is_on_demand.then(|| Demand::new(&machine.registers, memoises));
    machine.restart_lexer();
    machine.pin();
    let (result, effort) = (machine.run_to_end(tracks), machine.registers.effort());
    let Machine {
        registers: Registers { records, position, farthest, waste, .. }, switches, recovery, ..
    } = machine;
    (
        RunResult { records, result, position, farthest, waste, effort },
        recovery.map(|it| Recovery { switches, ..it }),
    )
}

impl Machine<'_, '_, '_, '_, '_> {
    fn run_to_end(&mut self, tracks: bool) -> Result<bool, ParseErrorKind> {
        loop {
            let (setup, registers, text) = (&mut *self.setup, &mut self.registers, self.input.seen());
            let run = match (tracks, self.mode.locates) {
                (true, _) => Registers::run::<{ level::TRACKING }, false>,
                (_, true) => Registers::run::<{ level::LOCATING }, false>,
                _ if self.mode.memoises != Memoised::Nothing => Registers::run::<{ level::MEMOISING }, false>,
                _ if setup.automaton.layer(registers.layer).lexer().has_words() => {
                    Registers::run::<{ level::PLAIN }, false>
                }
                _ => Registers::run::<{ level::PLAIN }, true>,
            };
            match run(registers, setup.automaton, self.mode, setup.scratch, setup.memo, text) {
                Exit::Check => self.check_limits()?,
                Exit::Waypoint => {
                    self.visit_waypoint();
                    self.check_limits()?;
                }
                Exit::Unknown(column) => {
                    let cell = TableCell { layer: registers.layer, state: registers.state, column };
                    setup.automaton.learn(cell, self.mode).map_err(|_| ParseErrorKind::TooSlow)?;
                }
                Exit::Rare(action) => match action.instruction() {
                    Instruction::Halt { matched } => return Ok(matched),
                    // Going back past a cut fails the whole parse.
                    Instruction::Backtrack { .. } if self.frame_start().position < self.last_cut.position => {
                        self.fail_open_calls(action.next);
                        return Ok(false);
                    }
                    instruction => self.run_rare(instruction, action.next)?,
                },
            }
        }
    }
}
