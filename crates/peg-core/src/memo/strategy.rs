//! The built-in memo strategies by name, for flags and settings.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use super::chains::{FlatMemo, NestedMemo};
use super::interface::{Coverage, Memo};
use super::limited::LimitedMemo;

/// The strategies that come with the crate. They parse from `auto`, `nested`, `flat`, `limited:N` and `none`. After a
/// `+`, the text may name another [`Coverage`]: `sparse`, `nesting`, `everything`, `on-demand` or `nothing`.
///
/// ```
/// use peg_core::{Coverage, MemoStrategy};
///
/// let strategy: MemoStrategy = "limited:4".parse()?;
/// assert_eq!(strategy.memo().coverage(), Coverage::Sparse);
/// assert_eq!(strategy.with_coverage(Coverage::Nesting), "limited:4+nesting".parse()?);
/// assert!("limited:0".parse::<MemoStrategy>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemoStrategy {
    /// One table, used [on demand](Coverage::OnDemand).
    #[default]
    Auto,
    /// A table of positions, each with a row of rules, for a [few rules](Coverage::Sparse).
    Nested,
    /// One table keyed by rule and position, for the same rules.
    Flat,
    /// The last N entries of each of those rules.
    Limited(NonZeroUsize),
    /// No memo.
    None,
    /// The table of one of these, for other rules. [`with_coverage`](Self::with_coverage) makes it.
    #[doc(hidden)]
    Covered(CoveredStrategy),
}

/// A table and a [`Coverage`] that no plainer [`MemoStrategy`] has.
#[allow(unreachable_pub, reason = "a public variant holds it, but no user needs to name it")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CoveredStrategy(MemoTable, Coverage);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum MemoTable {
    Nested,
    Flat,
    Limited(NonZeroUsize),
}

const COVERAGES: [(&str, Coverage); 5] = [
    ("sparse", Coverage::Sparse),
    ("nesting", Coverage::Nesting),
    ("everything", Coverage::Everything),
    ("on-demand", Coverage::OnDemand),
    ("nothing", Coverage::Nothing),
];

impl MemoStrategy {
    /// A new, empty memo of this strategy.
    pub fn memo(self) -> Box<dyn Memo> {
        match self.parts() {
            CoveredStrategy(MemoTable::Nested, coverage) => Box::new(NestedMemo::new(coverage)),
            CoveredStrategy(MemoTable::Flat, coverage) => Box::new(FlatMemo::new(coverage)),
            CoveredStrategy(MemoTable::Limited(size), coverage) => Box::new(LimitedMemo::new(size, coverage)),
        }
    }

    /// The strategy with the same table, for the rules of `coverage`. `Auto` and `None` have the table of `Flat`.
    #[must_use]
    pub fn with_coverage(self, coverage: Coverage) -> Self {
        match (self.parts().0, coverage) {
            (MemoTable::Nested, Coverage::Sparse) => Self::Nested,
            (MemoTable::Flat, Coverage::Sparse) => Self::Flat,
            (MemoTable::Limited(size), Coverage::Sparse) => Self::Limited(size),
            (MemoTable::Flat, Coverage::OnDemand) => Self::Auto,
            (_, Coverage::Nothing) => Self::None,
            (table, _) => Self::Covered(CoveredStrategy(table, coverage)),
        }
    }

    fn parts(self) -> CoveredStrategy {
        match self {
            Self::Auto => CoveredStrategy(MemoTable::Flat, Coverage::OnDemand),
            Self::Nested => CoveredStrategy(MemoTable::Nested, Coverage::Sparse),
            Self::Flat => CoveredStrategy(MemoTable::Flat, Coverage::Sparse),
            Self::Limited(size) => CoveredStrategy(MemoTable::Limited(size), Coverage::Sparse),
            Self::None => CoveredStrategy(MemoTable::Flat, Coverage::Nothing),
            Self::Covered(parts) => parts,
        }
    }
}

impl fmt::Display for MemoStrategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Nested => f.write_str("nested"),
            Self::Flat => f.write_str("flat"),
            Self::Limited(size) => write!(f, "limited:{size}"),
            Self::None => f.write_str("none"),
            Self::Covered(CoveredStrategy(_, coverage)) => {
                let name = COVERAGES.iter().find(|(_, it)| it == coverage).map_or("", |(name, _)| name);
                write!(f, "{}+{name}", self.with_coverage(Coverage::Sparse))
            }
        }
    }
}

impl FromStr for MemoStrategy {
    type Err = UnknownMemoStrategy;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (table, coverage) =
            text.split_once('+').map_or((text, None), |(table, rest)| (table, Some(rest)));
        let limited = |text: &str| text.strip_prefix("limited:")?.parse().ok().map(Self::Limited);
        let named = |all: &[Self]| all.iter().copied().find(|it| it.to_string() == table);
        let covered = || {
            let &(_, coverage) = COVERAGES.iter().find(|(name, _)| Some(*name) == coverage)?;
            Some(limited(table).or(named(&[Self::Nested, Self::Flat]))?.with_coverage(coverage))
        };
        let plain = named(&[Self::Auto, Self::Nested, Self::Flat, Self::None]).filter(|_| coverage.is_none());
        limited(text).or(plain).or_else(covered).ok_or(UnknownMemoStrategy)
    }
}

/// The text names no [`MemoStrategy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownMemoStrategy;

impl fmt::Display for UnknownMemoStrategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            "expected auto, nested, flat, none, or limited:N with N of 1 or more; \
             a table may end in +sparse, +nesting, +everything, +on-demand or +nothing",
        )
    }
}

impl std::error::Error for UnknownMemoStrategy {}
