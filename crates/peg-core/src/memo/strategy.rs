//! The built-in memo strategies by name, for flags and settings.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use super::interface::{Coverage, Memo};
use super::tables::{FlatMemo, LimitedMemo, NestedMemo};

/// The strategies that come with the crate. They parse from `auto`, `nested`, `flat`, `limited:N`, `none`.
///
/// ```
/// use peg_core::{Coverage, MemoStrategy};
///
/// let strategy: MemoStrategy = "limited:4".parse()?;
/// assert_eq!(strategy.memo().coverage(), Coverage::Nesting);
/// assert!("limited:0".parse::<MemoStrategy>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
            Self::Auto => Box::new(FlatMemo::new(Coverage::OnDemand)),
            Self::Nested => Box::new(NestedMemo::default()),
            Self::Flat => Box::new(FlatMemo::new(Coverage::Nesting)),
            Self::Limited(size) => Box::new(LimitedMemo::new(size)),
            Self::None => Box::new(FlatMemo::new(Coverage::Nothing)),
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
