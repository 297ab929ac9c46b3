//! An action: all that the machine does for one look-up.
//!
//! An [`Instruction`] takes eight bytes with its padding, which would make an action too large to share half a
//! cache line with its place in the table. So an action stores the variant and the payload apart, and only this
//! file sees them so.

use super::instruction::{Column, Instruction, MemoScriptId, ProbeId};
use super::state::{StateId, WatchedCallId};
use crate::rules::{EffectId, OpId};
use crate::scan::TokenClass;
use crate::tree::kinds::{KindId, TEXT};

/// The most frames that one action can push.
pub(super) const MAX_PUSHES: usize = 2;

/// First `finish`, then push `frames`, then run the instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Action {
    pub(crate) finish: Finish,
    /// The kind of the node that `finish` completes.
    pub(crate) finished: KindId,
    /// For [`Finish::Close`], how many frames below the top the node begins.
    pub(crate) depth: u8,
    /// How many of `frames` to push.
    pub(crate) pushes: u8,
    /// For each new frame, the state in which the frame below it waits.
    pub(crate) frames: [StateId; MAX_PUSHES],
    pub(crate) next: StateId,
    opcode: Opcode,
    operand: u32,
}

/// Completes the nodes that end before the next lexeme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    Nothing,
    /// Changes the wrappers around the last node.
    Retag,
    /// Stores a node over the records of the frame.
    Close,
}

/// The variant of an [`Instruction`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Opcode {
    Shift,
    Mark,
    Return,
    ReturnTo,
    Backtrack,
    Goto,
    Probe,
    Guard,
    IfMoved,
    Memo,
    RecallRounds,
    StoreRounds,
    Suppress,
    Unsuppress,
    Effect,
    Hook,
    EndScope,
    Cut,
    Enter,
    Leave,
    Fail,
    Halt,
    Unknown,
}

/// The operand of a [`Instruction::Backtrack`] with no token class. [`Column`] keeps classes below it.
const NO_CLASS: u32 = u32::MAX;

impl Action {
    /// Does nothing, and is not worked out yet. Its ids are placeholders.
    pub(super) const UNKNOWN: Self = Self {
        finish: Finish::Nothing,
        finished: TEXT,
        depth: 0,
        pushes: 0,
        frames: [StateId::new(0); MAX_PUSHES],
        next: StateId::new(0),
        opcode: Opcode::Unknown,
        operand: 0,
    };

    /// An action that is nothing but `instruction`, which must have no use for a next state.
    pub(super) fn only(instruction: Instruction) -> Self {
        Self::UNKNOWN.ending_with(instruction)
    }

    pub(super) fn ending_with(self, instruction: Instruction) -> Self {
        let (opcode, operand) = match instruction {
            Instruction::Shift(kind) => (Opcode::Shift, kind.to_bits()),
            Instruction::Mark(kind) => (Opcode::Mark, kind.to_bits()),
            Instruction::Return => (Opcode::Return, 0),
            Instruction::ReturnTo(column) => (Opcode::ReturnTo, column.to_bits()),
            Instruction::Backtrack { first_token } => {
                (Opcode::Backtrack, first_token.map_or(NO_CLASS, TokenClass::to_bits))
            }
            Instruction::Goto => (Opcode::Goto, 0),
            Instruction::Probe(probe) => (Opcode::Probe, probe.to_bits()),
            Instruction::Guard(group) => (Opcode::Guard, group.to_bits()),
            Instruction::IfMoved { otherwise } => (Opcode::IfMoved, otherwise.to_bits()),
            Instruction::Memo(script) => (Opcode::Memo, script.to_bits()),
            Instruction::RecallRounds(body) => (Opcode::RecallRounds, body.to_bits()),
            Instruction::StoreRounds(body) => (Opcode::StoreRounds, body.to_bits()),
            Instruction::Suppress => (Opcode::Suppress, 0),
            Instruction::Unsuppress => (Opcode::Unsuppress, 0),
            Instruction::Effect(effect) => (Opcode::Effect, effect.to_bits()),
            Instruction::Hook => (Opcode::Hook, 0),
            Instruction::EndScope => (Opcode::EndScope, 0),
            Instruction::Cut => (Opcode::Cut, 0),
            Instruction::Enter(call) => (Opcode::Enter, call.to_bits()),
            Instruction::Leave => (Opcode::Leave, 0),
            Instruction::Fail(call) => (Opcode::Fail, call.to_bits()),
            Instruction::Halt { matched } => (Opcode::Halt, matched.into()),
            Instruction::Unknown => (Opcode::Unknown, 0),
        };
        let action = Self { opcode, operand, ..self };
        debug_assert_eq!(action.instruction(), instruction);
        action
    }

    #[inline(always)]
    pub(crate) fn instruction(&self) -> Instruction {
        let bits = self.operand;
        match self.opcode {
            Opcode::Shift => Instruction::Shift(KindId::from_bits(bits)),
            Opcode::Mark => Instruction::Mark(KindId::from_bits(bits)),
            Opcode::Return => Instruction::Return,
            Opcode::ReturnTo => Instruction::ReturnTo(Column::from_bits(bits)),
            Opcode::Backtrack => Instruction::Backtrack {
                first_token: (bits != NO_CLASS).then_some(TokenClass::from_bits(bits)),
            },
            Opcode::Goto => Instruction::Goto,
            Opcode::Probe => Instruction::Probe(ProbeId::from_bits(bits)),
            Opcode::Guard => Instruction::Guard(OpId::from_bits(bits)),
            Opcode::IfMoved => Instruction::IfMoved { otherwise: StateId::from_bits(bits) },
            Opcode::Memo => Instruction::Memo(MemoScriptId::from_bits(bits)),
            Opcode::RecallRounds => Instruction::RecallRounds(OpId::from_bits(bits)),
            Opcode::StoreRounds => Instruction::StoreRounds(OpId::from_bits(bits)),
            Opcode::Suppress => Instruction::Suppress,
            Opcode::Unsuppress => Instruction::Unsuppress,
            Opcode::Effect => Instruction::Effect(EffectId::from_bits(bits)),
            Opcode::Hook => Instruction::Hook,
            Opcode::EndScope => Instruction::EndScope,
            Opcode::Cut => Instruction::Cut,
            Opcode::Enter => Instruction::Enter(WatchedCallId::from_bits(bits)),
            Opcode::Leave => Instruction::Leave,
            Opcode::Fail => Instruction::Fail(WatchedCallId::from_bits(bits)),
            Opcode::Halt => Instruction::Halt { matched: bits != 0 },
            Opcode::Unknown => Instruction::Unknown,
        }
    }

    /// Whether the instruction is [`Instruction::Return`]. This and [`shifts`](Self::shifts) let the hot loop
    /// test for the two most common instructions without a jump table.
    #[inline(always)]
    pub(crate) fn returns(&self) -> bool {
        self.opcode == Opcode::Return
    }

    /// The kind of the leaf, if the instruction is [`Instruction::Shift`].
    #[inline(always)]
    pub(crate) fn shifts(&self) -> Option<KindId> {
        (self.opcode == Opcode::Shift).then_some(KindId::from_bits(self.operand))
    }
}
