//! A machine in the middle of a run, and the moves that all its parts share.

use super::demand::Demand;
use super::registers::Registers;
use super::setup::{Setup, Watcher};
use crate::automaton::Mode;
use crate::input::Input;
use crate::tree::kinds::LayerId;

/// A moment of a run, to which it may go back.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint {
    /// How many records there were.
    pub(super) mark: u32,
    pub(super) position: u32,
}

pub(super) struct Machine<'m, 'a, 'h, 's> {
    pub(super) setup: &'m mut Setup<'a, 'h>,
    pub(super) input: &'m mut Input<'s>,
    pub(super) registers: Registers,
    pub(super) mode: Mode,
    /// The memo points into the records before this one.
    pub(super) kept: u32,
    /// For each change of grammar in force: the number of records at the time, and the layer before it.
    pub(super) switches: Vec<(u32, LayerId)>,
    pub(super) demand: Option<Demand>,
    pub(super) watcher: Option<&'m mut dyn Watcher>,
    pub(super) last_cut: Checkpoint,
    /// How many entries the memo has been given since it was cleared.
    pub(super) stored: u32,
}

impl Machine<'_, '_, '_, '_> {
    /// Where the top frame began.
    pub(super) fn frame_start(&self) -> Checkpoint {
        let mark = self.setup.scratch.frames[self.registers.depth].mark;
        Checkpoint { mark, position: self.registers.records.position_at(mark) }
    }

    /// Goes to `position`, and takes the token class there from the lexer, without any refinement.
    pub(super) fn move_to(&mut self, position: u32) {
        let (registers, lexemes) = (&mut self.registers, &mut self.setup.scratch.lexemes);
        let lexer = &self.setup.automaton.layer(registers.layer).grammar().lexicon().lexer;
        registers.slot = lexemes.seek(registers.slot, lexer, self.input.seen(), position);
        let lexeme = lexemes.get(registers.slot);
        (registers.position, registers.class, registers.end) = (position, lexeme.class, lexeme.end);
    }

    pub(super) fn use_layer(&mut self, layer: LayerId) {
        self.registers.layer = layer;
        // Each grammar has its own token classes, and may have its own spacing.
        self.setup.scratch.lexemes.clear();
        self.move_to(self.registers.position);
    }
}
