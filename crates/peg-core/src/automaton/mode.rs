//! What the actions do besides matching. Each mode has its own actions, so a plain parse pays for none of this.

/// The extra work that the actions of one table do. States mean the same in every mode, so the machine can turn
/// the memo on or off between any two actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    /// The actions ask the memo before a call, and tell it the result.
    pub(crate) memoises: bool,
    /// The actions mark the lookaheads and tokens, which do not count for the position of an error.
    pub(crate) locates: bool,
    /// The actions call the hook, and end the grammars that it supplies.
    pub(crate) hooks: bool,
}

impl Mode {
    pub(super) const COUNT: usize = 8;

    pub(super) fn index(self) -> usize {
        usize::from(self.memoises) | usize::from(self.locates) << 1 | usize::from(self.hooks) << 2
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(|bits| Self {
            memoises: bits & 1 != 0,
            locates: bits & 2 != 0,
            hooks: bits & 4 != 0,
        })
    }
}

/// Which calls the machine tells its watcher of. Watching changes what may be predicted, so it is fixed for a
/// whole automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Watch {
    Nothing,
    /// The calls of the rules with `@recover`.
    Recovering,
    Everything,
}
