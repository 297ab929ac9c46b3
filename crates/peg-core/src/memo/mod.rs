//! Remembers what a rule did at a position, so that backtracking need not match it again.

mod tables;

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use self::tables::{Flat, Limited, Nested};

/// A memo strategy. It may forget any entry at any time: that costs time, and never changes a result.
pub trait Memo: Send {
    /// The entry last inserted for `key`, if it is still held.
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry>;

    /// Offers an entry.
    fn insert(&mut self, key: MemoKey, entry: MemoEntry);

    /// Forgets everything. It is called before each parse, and at some commit points.
    fn clear(&mut self);

    /// Which rules the parser brings to this memo.
    fn coverage(&self) -> Coverage {
        Coverage::Nesting
    }
}

/// Which rules are memoised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// None.
    Nothing,
    /// Those of [`Nesting`](Self::Nesting), but only in the stretches of a text where backtracking has
    /// already cost more than a few times the text's length.
    OnDemand,
    /// Those that can hold a recursive rule, which are all that time needs to stay linear.
    Nesting,
    /// Every rule, also inside tokens, which turns the scanners off: a textbook packrat parser.
    Everything,
}

/// A rule at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemoKey {
    pub(crate) rule: u32,
    pub(crate) position: u32,
}

impl MemoKey {
    /// A small number that stands for the rule under the grammar in force.
    pub fn rule(self) -> usize {
        self.rule as usize
    }

    /// The position in the text.
    pub fn position(self) -> usize {
        self.position as usize
    }
}

/// What a rule did at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoEntry {
    /// The record of the match, or 0 for a failure.
    pub(crate) record: u32,
    pub(crate) kind: u32,
}

/// The strategies that come with the crate. They parse from `auto`, `nested`, `flat`, `limited:N`, `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemoStrategy {
    /// One table, used [on demand](Coverage::OnDemand).
    #[default]
    Auto,
    /// A table of positions, each with a table of rules.
    Nested,
    /// One table keyed by rule and position.
    Flat,
    /// The last N entries of each rule.
    Limited(NonZeroUsize),
    /// No memo.
    None,
}

impl MemoStrategy {
    /// A new, empty memo of this strategy.
    pub fn memo(self) -> Box<dyn Memo> {
        match self {
            Self::Auto => Box::new(Flat::new(Coverage::OnDemand)),
            Self::Nested => Box::new(Nested::default()),
            Self::Flat => Box::new(Flat::new(Coverage::Nesting)),
            Self::Limited(size) => Box::new(Limited::new(size)),
            Self::None => Box::new(Flat::new(Coverage::Nothing)),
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
        }
    }
}

impl FromStr for MemoStrategy {
    type Err = UnknownMemoStrategy;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let limited = text.strip_prefix("limited:").and_then(|size| size.parse().ok()).map(Self::Limited);
        let named =
            [Self::Auto, Self::Nested, Self::Flat, Self::None].into_iter().find(|it| it.to_string() == text);
        limited.or(named).ok_or(UnknownMemoStrategy)
    }
}

/// The text names no [`MemoStrategy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownMemoStrategy;

impl fmt::Display for UnknownMemoStrategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("expected auto, nested, flat, none, or limited:N with N of 1 or more")
    }
}

impl std::error::Error for UnknownMemoStrategy {}
