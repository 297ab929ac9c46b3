//! Why a grammar was refused.

use std::fmt;
use std::ops::Range;

use crate::LineColumn;

/// A fault in a grammar or in an extension of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarError {
    kind: GrammarErrorKind,
    message: String,
    span: Option<Range<usize>>,
    place: Option<LineColumn>,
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
}

impl GrammarError {
    pub(crate) fn new(
        kind: GrammarErrorKind,
        message: impl Into<String>,
        span: Option<Range<usize>>,
    ) -> Self {
        Self { kind, message: message.into(), span, place: None }
    }

    pub(crate) fn located_in(mut self, text: &str) -> Self {
        self.place = self.span.as_ref().map(|span| LineColumn::of(text, span.start));
        self
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> &GrammarErrorKind {
        &self.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes at fault, if the grammar came from text.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some(place) => write!(f, "{place}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for GrammarError {}

/// The candidate that `name` is most likely a misspelling of, if one is near enough.
pub fn closest_name<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, allowed) = (name.to_lowercase(), name.len().div_ceil(3));
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
