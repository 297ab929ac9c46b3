//! The instructions of the machine, and the columns by which it looks up the next action.

use super::state::{StateId, WatchedCallId};
use crate::id::define_id;
use crate::memo::MemoRuleId;
use crate::rules::{EffectId, OpId};
use crate::scan::TokenClass;
use crate::tree::kinds::KindId;

define_id! {
    /// A scanner to run, with the token classes for its results.
    ProbeId
}
define_id! {
    /// A list of [`MemoStep`]s.
    MemoScriptId
}
define_id! {
    /// What an action is looked up by, besides the state. It is the token class of what comes next, except just
    /// after a frame has ended with no records: then it is one of the constants, which tells how.
    Column
}

impl Column {
    /// The frame above has matched, and recorded nothing.
    pub(super) const AFTER_EMPTY: Self = Self::from_bits(u32::MAX - 2);
    /// The frame above was an optional part that did not match.
    pub(super) const AFTER_SKIP: Self = Self::from_bits(u32::MAX - 1);
    /// The frame above has failed.
    pub(crate) const AFTER_FAILURE: Self = Self::from_bits(u32::MAX);

    #[inline(always)]
    pub(crate) fn of(class: TokenClass) -> Self {
        debug_assert!(class.to_bits() < Self::AFTER_EMPTY.to_bits());
        Self::from_bits(class.to_bits())
    }

    #[inline(always)]
    pub(crate) fn token_class(self) -> Option<TokenClass> {
        (self < Self::AFTER_EMPTY).then_some(TokenClass::from_bits(self.to_bits()))
    }
}

/// One use of the memo, for a rule that began with the top frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MemoStep {
    /// Asks the memo. If it has an answer, one of these states follows.
    Recall {
        rule: MemoRuleId,
        matched: StateId,
        failed: StateId,
    },
    /// Gives the memo the last node, after giving that the kind `retag`.
    StoreMatch {
        rule: MemoRuleId,
        retag: Option<KindId>,
    },
    StoreFailure(MemoRuleId),
}

/// The last part of an action. Unless it says otherwise, the machine then goes to the action's next state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    /// Records the lexeme as a leaf of this kind, and moves past it.
    Shift(KindId),
    /// Records a leaf of this kind that holds no text.
    Mark(KindId),
    /// Ends the frame, which has matched and has records, and goes on in the frame below.
    Return,
    /// Ends the frame, which has no records, and takes the action of the frame below in this column.
    ReturnTo(Column),
    /// Goes back to where the frame began, to try the next alternative.
    ///
    /// If the frame's first token is already classified, its class comes along, so that it is not scanned again.
    Backtrack { first_token: Option<TokenClass> },
    /// Only changes the state.
    Goto,
    /// Runs a scanner, which gives a token class that says more, and stays in the same state.
    Probe(ProbeId),
    /// Tests the guard of a group, and takes the next action in the column of a failure unless that admits the text.
    Guard(OpId),
    /// Goes to the state `otherwise` if the frame has consumed nothing.
    IfMoved { otherwise: StateId },
    /// Takes the steps of a script in order, until the memo answers a question.
    Memo(MemoScriptId),
    /// If the rounds of the loop over this op are known from here, adds them and ends the frame.
    RecallRounds(OpId),
    /// Keeps the records of the frame as those rounds.
    StoreRounds(OpId),
    /// Begins a lookahead or a token, inside which nothing counts for the position of an error and cuts do nothing.
    Suppress,
    /// Ends that lookahead or token.
    Unsuppress,
    /// Runs an effect, which records a leaf if it matches. The next state waits to be told, as if for a frame.
    Effect(EffectId),
    /// Calls the hook with the last node.
    Hook,
    /// Ends the grammars that the hook has supplied since the frame began.
    EndScope,
    /// Forbids going back before this position.
    Cut,
    /// Reports a watched call, which recovery may answer with an error node or a failure.
    Enter(WatchedCallId),
    /// Reports that the innermost watched call has matched. Only a watcher needs to know.
    Leave,
    /// Reports that this call, which began with the frame, has failed.
    Fail(WatchedCallId),
    /// Ends the parse.
    Halt { matched: bool },
    /// The action has not been worked out yet.
    Unknown,
}
