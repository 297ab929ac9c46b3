//! A state: all that the matcher is in the middle of, among the things that began at one position.

use crate::grammar::{OpId, RuleId};
use crate::tree::kinds::KindId;

pub(crate) type StateId = u32;
pub(crate) type Key = u32;

/// Something in progress, and so what to do once the thing above it has an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    /// Makes the node of a rule.
    Rule(RuleId),
    /// Makes the node of a capture.
    Capture(OpId),
    /// Goes on with part `next` of a sequence.
    Sequence { op: OpId, next: u32 },
    /// On failure, goes on with alternative `next` of a choice.
    Choice { op: OpId, next: u32 },
    /// Tries `body` again, unless it was skipped.
    Loop { body: OpId },
    /// Turns a failure into [`Control::Skipped`].
    Attempt,
    /// Turns [`Control::Skipped`] into a match.
    Optional,
    /// Goes back to where it began, and succeeds or fails as a lookahead does.
    Look { negated: bool },
    /// Tries to grow the match of a left-recursive rule by another [`Round`](Self::Round).
    Grow(RuleId),
    /// One try at growing; skipped if it fails or consumes nothing.
    Round,
    /// The rule began at this position in the frame below, so calling it here fails.
    Active(RuleId),
    /// Gives the outcome to the memo.
    Store(RuleId),
    /// Ends a stretch that does not count for the position of an error.
    Quiet,
    /// Calls the hook.
    Hook,
    /// Ends the grammars that the hook supplied.
    Scope,
    /// Tells the machine's watcher that a call has ended.
    Watch,
}

impl Item {
    /// Whether it can go on after going back to where its frame began.
    pub(super) fn rewinds(self) -> bool {
        matches!(self, Self::Choice { .. } | Self::Attempt | Self::Look { .. })
    }
}

/// What happens next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Control {
    Enter(OpId),
    Call(RuleId),
    /// A call that the watcher has been told of.
    Watched(RuleId),
    /// A call that the memo could not answer.
    Begin(RuleId),
    /// The body of a rule, whose items are in place.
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

/// What a frame has recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    Empty,
    /// A round of growth has taken its seed, which lies in the frame below, and has no record yet.
    Seed,
    /// One node. A rule that ends now only wraps it, which changes its kind and stores nothing.
    One(KindId),
    Many,
}

/// What a state knows besides its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub(crate) content: Content,
    /// The key at which the frame began, kept while an item may go back there.
    pub(crate) first_key: Option<Key>,
    pub(crate) round: Option<Round>,
}

/// The frame is a round of growth of a left-recursive rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Round {
    pub(crate) rule: RuleId,
    /// How many frames below this one the seed begins, and with it every node of this frame.
    pub(crate) depth: u8,
    /// If the round matches, it has surely consumed something.
    pub(crate) moved: bool,
}

impl Shape {
    pub(super) const EMPTY: Self = Self { content: Content::Empty, first_key: None, round: None };

    /// The rule that must be called before anything else can match.
    pub(super) fn wanted_seed(self) -> Option<RuleId> {
        self.round.filter(|_| self.content == Content::Empty).map(|round| round.rule)
    }
}

#[derive(Debug)]
pub(crate) struct State {
    /// Outermost first.
    pub(crate) items: Box<[Item]>,
    pub(crate) shape: Shape,
    pub(crate) control: Control,
}
