//! The releases of Java, and the grammar of each.

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use peg_core::Grammar;

use crate::layers::{JAVA_7, LAYERS};

/// A release of Java, without its preview features. The default is the newest.
///
/// ```
/// use java_grammar::Release;
///
/// let release: Release = "1.8".parse()?;
/// assert_eq!(release.number(), 8);
/// assert!(release < Release::default());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release(u8);

/// A piece of syntax that a release adds.
pub(crate) struct Feature {
    pub(crate) release: Release,
    pub(crate) name: &'static str,
    pub(crate) rules: &'static str,
}

impl Release {
    /// Java 7.
    pub const OLDEST: Self = Self(7);
    /// The newest release that this version of the crate knows.
    pub const NEWEST: Self = Self(25);

    /// Java `number`, if the crate knows it.
    ///
    /// ```
    /// # use java_grammar::Release;
    /// assert_eq!(Release::new(17).map(Release::number), Some(17));
    /// assert_eq!(Release::new(6), None);
    /// ```
    pub fn new(number: u8) -> Option<Self> {
        (Self::OLDEST.0..=Self::NEWEST.0).contains(&number).then_some(Self(number))
    }

    /// Its number.
    pub fn number(self) -> u8 {
        self.0
    }

    /// Its grammar, which is built on first use. The start rule is `compilationUnit`.
    ///
    /// ```
    /// # use java_grammar::Release;
    /// let grammar = Release::NEWEST.grammar().extend(r#"statement |= "unless" spacing parExpression block"#)?;
    /// assert!(peg_core::Parser::new(&grammar).parse_rule("statement", "unless (done) { work(); }").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn grammar(self) -> Grammar {
        static BUILT: [OnceLock<Grammar>; LAYERS.len() + 1] = [const { OnceLock::new() }; LAYERS.len() + 1];
        let build = || Grammar::new(JAVA_7)?.extend(&self.layers().collect::<String>());
        BUILT[self.layers().count()].get_or_init(|| build().expect("the tests build every release")).clone()
    }

    fn layers(self) -> impl Iterator<Item = &'static str> {
        LAYERS.iter().filter(move |(release, _)| *release <= self.0).map(|(_, layer)| *layer)
    }

    /// The features of the later releases, oldest first.
    pub(crate) fn later_features(self) -> impl Iterator<Item = Feature> {
        LAYERS.iter().filter(move |(release, _)| *release > self.0).flat_map(|&(release, layer)| {
            let parts = layer.split("// Feature: ").filter_map(|part| part.split_once('\n'));
            parts.map(move |(name, rules)| Feature { release: Self(release), name: name.trim_end(), rules })
        })
    }
}

impl Default for Release {
    fn default() -> Self {
        Self::NEWEST
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Release {
    type Err = UnknownRelease;

    /// Reads `17`, and also `1.7` and `1.8`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = text.strip_prefix("1.").filter(|old| matches!(*old, "7" | "8")).unwrap_or(text);
        number.parse().ok().and_then(Self::new).ok_or(UnknownRelease)
    }
}

/// The text names no [`Release`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownRelease;

impl fmt::Display for UnknownRelease {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected a release from {} to {}", Release::OLDEST, Release::NEWEST)
    }
}

impl std::error::Error for UnknownRelease {}
