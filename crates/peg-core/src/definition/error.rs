//! Why a grammar was refused.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::input::LineColumn;

/// A fault in a grammar or in an extension of one.
///
/// ```
/// use peg_core::{Grammar, GrammarErrorKind};
///
/// let error = Grammar::new("list ::= itme*  item ::= [a-z]").unwrap_err();
/// assert_eq!(error.to_string(), "1:10: `itme` is not a rule; did you mean `item`?");
/// assert_eq!(*error.kind(), GrammarErrorKind::UnknownRule("itme".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarError(Box<GrammarErrorDetails>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct GrammarErrorDetails {
    kind: GrammarErrorKind,
    message: String,
    span: Option<Range<usize>>,
    place: Option<LineColumn>,
    file: Option<PathBuf>,
}

/// The kinds of [`GrammarError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GrammarErrorKind {
    /// The text is not in the notation.
    Syntax,
    /// The rule of this name is used or extended, but not defined.
    UnknownRule(String),
    /// The rule of this name is defined twice.
    DuplicateRule(String),
    /// The rule of this name is used as a precedence level, but is not one.
    NotALevel(String),
    /// A `*` or `+` repeats something that can match nothing.
    EmptyLoop,
    /// A rule reaches itself without consuming input, but not as the first thing that it matches.
    HiddenLeftRecursion,
    /// A rule that calls the hook can match nothing.
    EmptyHook,
    /// An expression is nested too deeply, or is too large.
    TooLarge,
    /// A file cannot be read, or imports itself into a namespace.
    Import,
    /// A rule is given another number of arguments than it has parameters.
    Arguments,
    /// A `@spacing` or `@word` rule cannot hold as it is declared.
    Spacing,
    /// A warning: the start rule does not lead to the rule of this name.
    UnusedRule(String),
    /// A warning: an earlier alternative matches wherever this one would.
    HiddenAlternative,
    /// A warning: a token that excludes a keyword also excludes each longer word that starts with it.
    KeywordPrefix,
    /// A warning: a rule is recursive on both sides of an operator, which then groups to the right.
    RightGrouping,
}

#[cfg(any(feature = "miette", feature = "serde"))]
impl GrammarErrorKind {
    /// The name that other programs are given. It never changes.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::UnknownRule(_) => "unknown-rule",
            Self::DuplicateRule(_) => "duplicate-rule",
            Self::NotALevel(_) => "not-a-level",
            Self::EmptyLoop => "empty-loop",
            Self::HiddenLeftRecursion => "hidden-left-recursion",
            Self::EmptyHook => "empty-hook",
            Self::TooLarge => "too-large",
            Self::Import => "import",
            Self::Arguments => "arguments",
            Self::Spacing => "spacing",
            Self::UnusedRule(_) => "unused-rule",
            Self::HiddenAlternative => "hidden-alternative",
            Self::KeywordPrefix => "keyword-prefix",
            Self::RightGrouping => "right-grouping",
        }
    }
}

impl GrammarError {
    pub(crate) fn new(
        kind: GrammarErrorKind,
        message: impl Into<String>,
        span: Option<Range<usize>>,
    ) -> Self {
        Self(Box::new(GrammarErrorDetails { kind, message: message.into(), span, place: None, file: None }))
    }

    /// Its span counts from `offset` bytes before the start of `text`.
    pub(crate) fn located_in(mut self, text: &str, offset: usize, file: Option<&Path>) -> Self {
        self.0.span = self.span().map(|span| span.start - offset..span.end - offset);
        self.0.place = self.span().map(|span| LineColumn::of(text, span.start));
        self.0.file = file.map(Path::to_owned);
        self
    }

    pub(crate) fn shifted(mut self, by: usize) -> Self {
        self.0.span = self.span().map(|span| span.start + by..span.end + by);
        self
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> &GrammarErrorKind {
        &self.0.kind
    }

    /// Whether the grammar works all the same. Only [`Grammar::check`](crate::Grammar::check) gives these.
    pub fn is_warning(&self) -> bool {
        use GrammarErrorKind::{HiddenAlternative, KeywordPrefix, RightGrouping, UnusedRule};
        matches!(self.kind(), UnusedRule(_) | HiddenAlternative | KeywordPrefix | RightGrouping)
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The bytes at fault, if the grammar came from text.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    pub(crate) fn line_column(&self) -> Option<LineColumn> {
        self.0.place
    }

    /// The file that those bytes are in, if the grammar was [loaded](crate::Grammar::load).
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.line_column() {
            self.file().iter().try_for_each(|file| write!(f, "{}:", file.display()))?;
            write!(f, "{place}: ")?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for GrammarError {}
