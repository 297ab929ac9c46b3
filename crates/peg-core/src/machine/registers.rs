//! The part of the machine that the hot loop works on.

use super::lexemes::Lexemes;
use crate::automaton::{Column, StateId, TableCell};
use crate::scan::TokenClass;
use crate::tree::kinds::LayerId;
use crate::tree::records::Records;

/// All that began at one position. It needs no position of its own: that is the end of the record before `mark`.
#[derive(Clone, Copy, Default)]
pub(super) struct StackFrame {
    /// The state to return to, in the frame below.
    pub(super) parent: StateId,
    /// How many records there were when it began.
    pub(super) mark: u32,
}

/// The memory of a machine that is worth keeping from parse to parse.
#[derive(Default)]
pub(crate) struct Scratch {
    /// The frames, and free slots after them.
    pub(super) frames: Vec<StackFrame>,
    pub(super) lexemes: Lexemes,
}

/// How far a parse got, and which actions it took there.
#[derive(Default)]
pub(crate) struct Farthest {
    pub(crate) position: u32,
    pub(crate) cells: Vec<TableCell>,
}

impl Farthest {
    pub(super) fn note(&mut self, position: u32, cell: TableCell) {
        debug_assert!(position >= self.position);
        if position > self.position {
            self.position = position;
            self.cells.clear();
        }
        if !self.cells.contains(&cell) {
            self.cells.push(cell);
        }
    }
}

#[derive(Default)]
pub(super) struct Registers {
    pub(super) records: Records,
    pub(super) state: StateId,
    /// It is always the end of the last record.
    pub(super) position: u32,
    /// The index of the top frame.
    pub(super) depth: usize,
    /// The slot of the lexeme at `position`, and its class and end, which a probe may have changed.
    pub(super) slot: u8,
    pub(super) class: TokenClass,
    pub(super) end: u32,
    /// A column to take in place of the lexeme's class, once.
    pub(super) column: Option<Column>,
    /// The steps that were undone or spent on the memo.
    pub(super) waste: u64,
    /// The waste and the position past which the limits are looked at next.
    pub(super) waste_check: u64,
    pub(super) position_check: u32,
    /// Going back to fewer records than this needs more than dropping them: the memo points into them, they hold
    /// a cut or a change of grammar, or a watcher must be told.
    pub(super) guarded: u32,
    /// How many lookaheads and tokens are open. They are counted only to locate an error, and for cuts.
    pub(super) suppressions: u32,
    pub(super) layer: LayerId,
    pub(super) farthest: Farthest,
}

impl Registers {
    pub(super) fn is_suppressed(&self) -> bool {
        self.suppressions > 0
    }
}
