//! The part of the machine that the hot loop works on.

use super::lexemes::Lexemes;
use crate::automaton::{Column, StateId, TableCell};
use crate::scan::{Meter, TokenClass};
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

impl Scratch {
    /// What the scanners have done. One meter serves all the runs on a text.
    pub(crate) fn meter(&mut self) -> &mut Meter {
        &mut self.lexemes.meter
    }
}

/// How far a parse got, and which actions it took there.
#[derive(Default)]
pub(crate) struct Farthest {
    pub(crate) position: u32,
    pub(crate) cells: Vec<TableCell>,
}

impl Farthest {
    /// Up to this many cells, it is not worth looking for one that is there already.
    const FEW_CELLS: usize = 32;

    #[inline(always)]
    pub(super) fn reach(&mut self, position: u32) {
        // Whether the position is new cannot be predicted, so this does not branch on it.
        self.cells.truncate(if position > self.position { 0 } else { usize::MAX });
        self.position = self.position.max(position);
    }

    #[inline(always)]
    pub(super) fn note(&mut self, position: u32, cell: TableCell) {
        debug_assert!(position >= self.position);
        self.reach(position);
        if self.cells.len() < Self::FEW_CELLS || !self.cells.contains(&cell) {
            self.cells.push(cell);
        }
    }
}

/// A moment of a run, to which it may go back.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint {
    /// How many records there were.
    pub(super) mark: u32,
    pub(super) position: u32,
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
    /// The memo points into the records before this one, so going back must hide them and not drop them. No frame that
    /// began later holds hidden records.
    pub(super) kept: u32,
    /// Going back to fewer records than this is left to the rare path: they hold a cut, a change of grammar, a
    /// waypoint or a point to resume from, or a watcher must be told.
    pub(super) pinned: u32,
    /// How often the memo has been used since it was cleared.
    pub(super) stored: u32,
    /// Since this was last cleared, an answer has come from elsewhere than the text, or records have been hidden.
    pub(super) took_shortcut: bool,
    /// While an error is located: the lowest frame that has been used since the stack was last saved.
    pub(super) lowest: usize,
    /// While a trail is kept: the position from which the next shift stops at a waypoint.
    pub(super) position_stop: u32,
    /// How many lookaheads and tokens are open. They are counted only to locate an error, and for cuts.
    pub(super) suppressions: u32,
    /// An answer of the memo may depend on more than its rule and its position, so the hot loop leaves it alone.
    pub(super) has_context: bool,
    pub(super) layer: LayerId,
    pub(super) farthest: Farthest,
}

impl Registers {
    pub(super) fn is_suppressed(&self) -> bool {
        self.suppressions > 0
    }

    /// The steps so far, whether they were wasted or not.
    pub(super) fn effort(&self) -> u64 {
        self.waste + u64::from(self.records.len())
    }
}
