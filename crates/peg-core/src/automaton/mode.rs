//! What the actions do besides matching. Each mode has its own actions, so a plain parse pays for none of this.

/// The extra work that the actions of one table do. States mean the same in every mode, so the machine can turn
/// the memo on or off between any two actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    /// The actions ask the memo before these calls, and tell it the result.
    pub(crate) memoises: Memoised,
    /// The actions mark the lookaheads and tokens, which do not count for the position of an error.
    pub(crate) locates: bool,
    /// The actions call the hook, and end the grammars that it supplies.
    pub(crate) hooks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Memoised {
    Nothing,
    /// The [sparse calls](crate::rules::SparseCalls).
    Few,
    /// The calls of the rules that can nest, or in an exhaustive automaton of all rules.
    Many,
    /// Those calls, and the rest of each loop after each of its rounds.
    Loops,
}

impl Mode {
    pub(super) const COUNT: usize = 16;

    pub(super) fn index(self) -> usize {
        usize::from(self.locates) | usize::from(self.hooks) << 1 | (self.memoises as usize) << 2
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(|bits| Self {
            memoises: [Memoised::Nothing, Memoised::Few, Memoised::Many, Memoised::Loops][bits >> 2],
            locates: bits & 1 != 0,
            hooks: bits & 2 != 0,
        })
    }
}

/// Which calls the machine reports, to recovery or to a watcher. Watching changes what may be predicted, so it is fixed for a
/// whole automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Watch {
    Nothing,
    /// The calls of the rules with `@recover`.
    Recovering,
    Everything,
}
