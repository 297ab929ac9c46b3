//! A machine in the middle of a run, and the moves that all its parts share.

use super::context::ContextLog;
use super::demand::Demand;
use super::known::KnownResults;
use super::recovery::Recovery;
use super::registers::{Checkpoint, Registers};
use super::setup::{Setup, Watcher};
use super::stacks::SavedStack;
use super::switches::Switches;
use crate::automaton::Mode;
use crate::input::Input;
use crate::tree::kinds::LayerId;

pub(super) struct Machine<'m, 'a, 'h, 's, 't> {
    pub(super) setup: &'m mut Setup<'a, 'h>,
    pub(super) input: &'m mut Input<'s>,
    pub(super) registers: Registers,
    pub(super) mode: Mode,
    pub(super) switches: Switches,
    pub(super) demand: Option<Demand>,
    pub(super) watcher: Option<&'m mut dyn Watcher>,
    pub(super) recovery: Option<Recovery<'t>>,
    pub(super) last_cut: Checkpoint,
    pub(super) contexts: ContextLog,
    pub(super) known: KnownResults,
}

impl Machine<'_, '_, '_, '_, '_> {
    /// Where the top frame began.
    pub(super) fn frame_start(&self) -> Checkpoint {
        let mark = self.setup.scratch.frames[self.registers.depth].mark;
        Checkpoint { mark, position: self.registers.records.position_at(mark) }
    }

    /// Goes to `position`, and takes the token class there from the lexer, without any refinement.
    pub(super) fn move_to(&mut self, position: u32) {
        let (registers, lexemes) = (&mut self.registers, &mut self.setup.scratch.lexemes);
        let lexer = self.setup.automaton.layer(registers.layer).lexer();
        registers.slot = lexemes.seek(registers.slot, lexer, self.input.seen(), position);
        let lexeme = lexemes.get(registers.slot);
        (registers.position, registers.class, registers.end) = (position, lexeme.class, lexeme.end);
    }

    /// Works out [`Registers::pinned`] again.
    pub(super) fn pin(&mut self) {
        let for_recovery = self.recovery.as_mut().map_or(0, |recovery| {
            recovery.reach(self.registers.farthest.position);
            recovery.needed.max(recovery.tracker.as_ref().map_or(0, |tracker| tracker.stopped))
        });
        let for_watcher = if self.watcher.is_some() { u32::MAX } else { 0 };
        self.registers.pinned = self
            .last_cut
            .mark
            .max(self.switches.mark())
            .max(self.contexts.mark())
            .max(for_recovery)
            .max(for_watcher);
    }

    /// Saves the stack, and adds to the present leg what the registers have gathered. It needs recovery.
    pub(super) fn save_stack(&mut self) -> Option<SavedStack> {
        let (recovery, registers) = (self.recovery.as_mut()?, &mut self.registers);
        if let Some(tracker) = &mut recovery.tracker {
            tracker.leg.lowest = tracker.leg.lowest.min(registers.lowest).min(registers.depth);
        }
        Some(recovery.journal.stacks.save(&self.setup.scratch.frames, registers))
    }

    /// Finds the lexemes anew from here on.
    pub(super) fn restart_lexer(&mut self) {
        self.setup.scratch.lexemes.clear();
        self.use_layer(self.registers.layer);
    }

    pub(super) fn use_layer(&mut self, layer: LayerId) {
        self.registers.layer = layer;
        if self.setup.automaton.warm_up(layer, &self.registers.farthest.cells) {
            self.setup.scratch.meter().forget();
        }
        self.move_to(self.registers.position);
    }
}
