//! What the machine does in one step.

use super::state::{Key, StateId};
use crate::tree::kinds::KindId;

/// The columns before those of the keys: how the frame above a waiting state ended, if not with records.
pub(crate) const AFTER_EMPTY: Key = 0;
pub(crate) const AFTER_SKIP: Key = 1;
pub(crate) const AFTER_FAILURE: Key = 2;
const _: () = assert!(AFTER_FAILURE < crate::scan::FIRST_KEY);

/// First `finish`, then push `frames`, then `step`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Action {
    pub(crate) finish: Finish,
    pub(crate) step: Step,
    /// How many of `frames` to push.
    pub(crate) pushes: u8,
    /// For [`Finish::Close`], how many frames below the top the node begins.
    pub(crate) depth: u8,
    /// The kind for `finish`.
    pub(crate) finished: KindId,
    pub(crate) frames: [StateId; 2],
    /// The operand of `step`.
    pub(crate) operand: u32,
    pub(crate) next: StateId,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Records the lexeme as a leaf of the kind `operand`, and moves past it.
    Shift,
    /// Returns to the frame below, with records.
    Return,
    /// Returns to the frame below, and takes its action in the column `operand`.
    ReturnTo,
    /// Goes back to where the frame began. Unless it is 0, `operand` is a key for the frame's first leaf.
    Rewind,
    Goto,
    /// Runs probe `operand`, which gives a key that says more, and stays in the same state.
    Probe,
    /// Goes to `next` if the frame has consumed something, else to the state `operand`.
    IfMoved,
    /// Asks the memo question `operand`.
    Recall,
    /// Gives the memo a match of the rule `operand`.
    StoreMatch,
    StoreFailure,
    Hush,
    Unhush,
    Hook,
    EndScope,
    Commit,
    /// Tells the watcher of the call `operand`, which it may answer with an error node.
    Enter,
    /// Tells it that the call has ended, with a match if `operand` is not 0.
    Leave,
    /// Ends the parse, with a match if `operand` is not 0.
    Halt,
    /// The action has not been worked out yet.
    Unknown,
}

impl Action {
    pub(crate) const fn only(step: Step, operand: u32, next: StateId) -> Self {
        Self {
            finish: Finish::Nothing,
            step,
            pushes: 0,
            depth: 0,
            finished: 0,
            frames: [0; 2],
            operand,
            next,
        }
    }
}

/// A question to the memo, and the states for its answers other than "not known".
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recall {
    pub(crate) rule: u32,
    pub(crate) matched: StateId,
    pub(crate) failed: StateId,
}

/// A call that is watched, and the kind and the state for an error node in its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watched {
    pub(crate) rule: u32,
    pub(crate) error: KindId,
    pub(crate) skipped: StateId,
}
