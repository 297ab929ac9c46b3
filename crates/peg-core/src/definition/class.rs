//! Sets of characters.

use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// A set of characters, of which [`Expr::class`](crate::Expr::class) matches one.
///
/// ```
/// use peg_core::CharClass;
///
/// let hex = CharClass::new(['0'..='9', 'a'..='f']);
/// assert!(hex.contains('c'));
/// assert!(hex.negate().contains('g'));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharClass(ClassUnicode);

impl CharClass {
    /// The characters in any of `ranges`. A range that runs backwards is empty.
    pub fn new(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Self {
        let ranges = ranges.into_iter().filter(|range| !range.is_empty());
        Self(ClassUnicode::new(ranges.map(|range| ClassUnicodeRange::new(*range.start(), *range.end()))))
    }

    /// A Unicode general category (`Lu`), script (`Greek`) or binary property (`XID_Start`).
    ///
    /// ```
    /// use peg_core::CharClass;
    ///
    /// assert!(CharClass::unicode("Greek").is_some_and(|greek| greek.contains('λ')));
    /// assert_eq!(CharClass::unicode("Klingon"), None);
    /// ```
    pub fn unicode(name: &str) -> Option<Self> {
        if !name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '=')) {
            return None;
        }
        match regex_syntax::parse(&format!(r"\p{{{name}}}")).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => Some(Self(class)),
            // A property that one character has comes back as a literal.
            HirKind::Literal(bytes) => Some(Self::new(str::from_utf8(&bytes.0).ok()?.chars().map(|c| c..=c))),
            _ => None,
        }
    }

    /// The characters that are not in this set.
    #[must_use]
    pub fn negate(mut self) -> Self {
        self.0.negate();
        self
    }

    /// The characters that are in either set.
    #[must_use]
    pub fn union(mut self, other: &Self) -> Self {
        self.0.union(&other.0);
        self
    }

    /// Whether `c` is in the set.
    pub fn contains(&self, c: char) -> bool {
        let ranges = self.0.ranges();
        ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
    }

    /// The set as ascending ranges that do not overlap.
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<char>> + '_ {
        self.0.iter().map(|range| range.start()..=range.end())
    }

    pub(crate) fn all() -> Self {
        Self::new(['\0'..=char::MAX])
    }

    /// Its characters in any case, by Unicode's simple case folding.
    pub(crate) fn caseless(mut self) -> Self {
        self.0.case_fold_simple();
        self
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let mut both = self.0.clone();
        both.intersect(&other.0);
        !both.ranges().is_empty()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.ranges().is_empty()
    }

    pub(crate) fn without(mut self, other: &Self) -> Self {
        self.0.difference(&other.0);
        self
    }

    /// Where the character at `at` ends, if it is in the set.
    pub(crate) fn step(&self, text: &str, at: usize) -> Option<usize> {
        let c = text.get(at..)?.chars().next()?;
        self.contains(c).then(|| at + c.len_utf8())
    }
}
