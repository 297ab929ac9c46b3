//! One run of the machine, from its start to its result.

use super::demand::Demand;
use super::hot::Exit;
use super::registers::{Farthest, Registers, StackFrame};
use super::running::Machine;
use super::setup::{Setup, Start, Watcher};
use crate::automaton::{Instruction, Mode, TableCell};
use crate::error::ParseErrorKind;
use crate::input::Input;
use crate::memo::Coverage;
use crate::tree::kinds::LayerId;
use crate::tree::records::Records;

pub(crate) struct RunResult {
    pub(crate) records: Records,
    /// Whether the rule matched.
    pub(crate) result: Result<bool, ParseErrorKind>,
    pub(crate) position: u32,
    pub(crate) farthest: Farthest,
}

/// Matches `start` in `input`. With `locates`, it also finds how far the parse gets.
pub(crate) fn run<'m>(
    setup: &'m mut Setup<'_, '_>,
    input: &'m mut Input<'_>,
    start: Start,
    locates: bool,
    watcher: Option<&'m mut dyn Watcher>,
) -> RunResult {
    setup.memo.clear();
    let coverage = setup.coverage;
    let (done, state) = setup.automaton.start(start.control);
    setup.scratch.frames.clear();
    // The start rule runs in the second. The first is there for the machine to halt in.
    setup.scratch.frames.extend([StackFrame { parent: done, mark: 1 }; 2]);
    let registers = Registers {
        records: Records::new(input.seen().len().min(1 << 13), start.position),
        state,
        position: start.position,
        depth: 1,
        farthest: Farthest { position: start.position, cells: Vec::new() },
        ..Registers::default()
    };
    let memoises = matches!(coverage, Coverage::Nesting | Coverage::Everything);
    let mode = Mode { memoises, locates, hooks: setup.hook.is_some() };
    let demand = (coverage == Coverage::OnDemand).then(|| Demand::new(start.position));
    let (kept, switches, last_cut, stored) = Default::default();
    let mut machine =
        Machine { setup, input, registers, mode, kept, switches, demand, watcher, last_cut, stored };
    machine.use_layer(LayerId::BASE);
    let result = machine.run_to_end();
    let Registers { records, position, farthest, .. } = machine.registers;
    RunResult { records, result, position, farthest }
}

impl Machine<'_, '_, '_, '_> {
    fn run_to_end(&mut self) -> Result<bool, ParseErrorKind> {
        loop {
            let (setup, registers, text) = (&mut *self.setup, &mut self.registers, self.input.seen());
            let exit = match self.mode.locates {
                false => registers.run::<false>(setup.automaton, self.mode, setup.scratch, text),
                true => registers.run::<true>(setup.automaton, self.mode, setup.scratch, text),
            };
            match exit {
                Exit::Check => self.check_limits()?,
                Exit::Unknown(column) => {
                    let cell = TableCell { layer: registers.layer, state: registers.state, column };
                    setup.automaton.learn(cell, self.mode).map_err(|_| ParseErrorKind::TooSlow)?;
                }
                Exit::Rare(action) => match action.instruction() {
                    Instruction::Halt { matched } => return Ok(matched),
                    // Going back past a cut fails the whole parse.
                    Instruction::Backtrack { .. } if self.frame_start().position < self.last_cut.position => {
                        return Ok(false);
                    }
                    instruction => self.run_rare(instruction, action.next)?,
                },
            }
        }
    }
}
