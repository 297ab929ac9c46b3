//! Why a text is not Java.

use std::fmt;
use std::ops::Range;

use peg_core::{LineColumn, ParseError, ParseErrorKind};

/// A fault in Java source text.
///
/// ```
/// use java_grammar::{JavaParser, Release};
///
/// let text = "class A { int x = ; }";
/// let error = JavaParser::new(Release::NEWEST).parse(text).unwrap_err();
/// assert_eq!(&text[error.span()], ";");
/// assert_eq!(error.to_string(), "1:19: expected an expression, found `;`");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    kind: SyntaxErrorKind,
    message: String,
    span: Range<usize>,
    place: LineColumn,
    related: Option<(Range<usize>, String)>,
}

/// The kinds of [`SyntaxError`]. A kind displays as its [name](Self::name).
///
/// ```
/// use java_grammar::{JavaParser, Release, SyntaxErrorKind};
///
/// let error = JavaParser::new(Release::OLDEST).parse("record Point(int x) {}").unwrap_err();
/// assert_eq!(error.kind(), SyntaxErrorKind::Release);
/// assert_eq!(error.kind().name(), "release");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SyntaxErrorKind {
    /// The text does not parse, or fails a [`check`](crate::check).
    Syntax,
    /// The text uses syntax of a later release.
    Release,
    /// The parse went past one of the parser's [`Limits`](peg_core::Limits), or was cancelled.
    Limit,
    /// The grammar has no rule of the name that the parse was to start with.
    UnknownRule,
}

impl SyntaxErrorKind {
    /// Its name in lower case, with hyphens between the words. A name never changes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Release => "release",
            Self::Limit => "limit",
            Self::UnknownRule => "unknown-rule",
        }
    }

    pub(crate) fn of(error: &ParseError) -> Self {
        use ParseErrorKind::{Cancelled, TooDeep, TooLong, TooSlow, UnknownRule};
        match error.kind() {
            TooLong | TooDeep | TooSlow | Cancelled => Self::Limit,
            UnknownRule => Self::UnknownRule,
            _ => Self::Syntax,
        }
    }
}

impl fmt::Display for SyntaxErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl SyntaxError {
    pub(crate) fn new(message: impl Into<String>, text: &str, span: Range<usize>) -> Self {
        let place = LineColumn::of(text, span.start);
        Self { kind: SyntaxErrorKind::Syntax, message: message.into(), place, span, related: None }
    }

    /// At the place of `error`, whose line is known already.
    pub(crate) fn like(error: &ParseError, message: impl Into<String>) -> Self {
        let (span, place) = (error.span(), error.line_column());
        Self { kind: SyntaxErrorKind::Syntax, message: message.into(), place, span, related: None }
    }

    pub(crate) fn with_kind(self, kind: SyntaxErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn with_related(self, related: Option<(Range<usize>, String)>) -> Self {
        Self { related, ..self }
    }

    /// What kind of error it is.
    pub fn kind(&self) -> SyntaxErrorKind {
        self.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Where those bytes start.
    pub fn line_column(&self) -> LineColumn {
        self.place
    }

    /// Another place that explains it, such as the bracket that was not closed, and what to say there.
    pub fn related(&self) -> Option<(Range<usize>, &str)> {
        self.related.as_ref().map(|(span, note)| (span.clone(), note.as_str()))
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

impl std::error::Error for SyntaxError {}
