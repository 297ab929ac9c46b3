//! A state: all that the matcher is in the middle of, among the things that began at one position.
//!
//! A recursive matcher would hold this on its call stack. A state is the part of that stack that belongs to one
//! frame of the machine, with the positions left out: they are all the same, and the frame knows which.

use crate::id::define_id;
use crate::rules::{EffectId, OpId, RuleId};
use crate::scan::TokenClass;
use crate::tree::kinds::KindId;

define_id! {
    /// An interned [`AutomatonState`]. States are numbered in the order in which they are first needed.
    StateId
}

define_id! {
    /// A call that is watched.
    WatchedCallId
}

#[derive(Debug)]
pub(super) struct AutomatonState {
    /// What is in progress, outermost first.
    pub(super) stack: Box<[Continuation]>,
    pub(super) summary: FrameSummary,
    pub(super) control: Control,
}

/// Something in progress, and so what to do once the thing inside it has matched or failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Continuation {
    /// Makes the node of a rule.
    Rule(RuleId),
    /// Makes the node of a capture.
    Capture(OpId),
    /// Goes on with part `next` of a sequence.
    Sequence { op: OpId, next: u32 },
    /// A choice point: on failure, goes on with alternative `next` of a choice.
    Choice { op: OpId, next: u32 },
    /// On failure, goes on with alternative `next` of a choice, whose first parts have been matched already as those of
    /// the alternative that failed.
    Fork { op: OpId, next: u32, shared: u8 },
    /// The frame holds the later rounds of a loop over `body`, which are given to the memo.
    Rounds { body: OpId },
    /// Tries `body` again, unless it was skipped.
    Loop { body: OpId },
    /// The choice point of `?` and of loops: turns a failure into [`Control::Skipped`].
    Attempt,
    /// Turns [`Control::Skipped`] into a match.
    Optional,
    /// Goes back to where it began, and succeeds or fails as a lookahead does.
    Look { negated: bool },
    /// Tries to grow the match of a left-recursive rule by another [`Round`](Self::Round).
    Grow(RuleId),
    /// One try at growing, which is skipped if it fails or consumes nothing.
    Round,
    /// The rule began at this position in the frame below, so calling it here fails.
    Active(RuleId),
    /// Gives the result of the rule to the memo.
    Store(RuleId),
    /// Ends a lookahead or a token, inside which errors and cuts are suppressed.
    Unsuppress,
    /// Runs an effect on the text that has been matched.
    Effect(EffectId),
    /// Calls the hook.
    Hook,
    /// Ends the grammars that the hook supplied.
    Scope,
    /// Reports that a watched call has ended.
    Watch(WatchedCallId),
}

impl Continuation {
    /// Whether it can go on after going back to where its frame began.
    pub(super) fn is_choice_point(self) -> bool {
        matches!(self, Self::Choice { .. } | Self::Fork { .. } | Self::Attempt | Self::Look { .. })
    }
}

/// What happens next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Control {
    Enter(OpId),
    Call(RuleId),
    /// A call that is memoised although the other calls of its rule may not be.
    Recurse(RuleId),
    /// A watched call that has been reported.
    Watched(RuleId),
    /// The machine has tested the guard of this group, and tells if that has failed.
    Guarded(OpId),
    /// A call that the memo could not answer.
    Begin(RuleId),
    /// The body of a rule, whose continuations are in place.
    Body(RuleId),
    Matched,
    /// An optional part did not match.
    Skipped,
    Failed,
    /// A frame above this one is running.
    Waiting,
    /// The frame under the start rule.
    Done,
}

/// What a state knows about its frame, so that the machine need not look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FrameSummary {
    pub(super) content: Content,
    /// The token class at which the frame began, kept while a choice point may go back there. If there is one,
    /// the frame's first record is the leaf of that token.
    pub(super) first_token: Option<TokenClass>,
    pub(super) round: Option<GrowthRound>,
}

impl FrameSummary {
    pub(super) const EMPTY: Self = Self { content: Content::Empty, first_token: None, round: None };

    /// Whether the matcher still stands where the frame began. Only a record can move it.
    pub(super) fn is_at_start(self) -> bool {
        self.content == Content::Empty
    }

    /// The rule that must be called before anything else can match.
    pub(super) fn wanted_seed(self) -> Option<RuleId> {
        self.round.filter(|_| self.is_at_start()).map(|round| round.rule)
    }
}

/// What a frame has recorded. Counting no further than "many" keeps the number of states finite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Content {
    Empty,
    /// A round of growth has taken its seed, which lies in the frame below, and has no record yet.
    Seed,
    /// One node. A rule that ends now only wraps it, which changes its kind and stores nothing.
    One(KindId),
    Many,
}

/// The frame is a round of growth of a left-recursive rule: it matches the rule's body once more, with the match
/// so far, the seed, in place of the recursive call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct GrowthRound {
    pub(super) rule: RuleId,
    /// How many frames below this one the seed begins, and with it every node of this frame.
    pub(super) depth: u8,
    /// If the round matches, it has surely consumed something.
    pub(super) moved: bool,
}
