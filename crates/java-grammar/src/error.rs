//! Why a text is not Java.

use std::fmt;
use std::ops::Range;

use peg_core::LineColumn;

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
    message: String,
    span: Range<usize>,
    place: LineColumn,
    related: Option<(Range<usize>, String)>,
}

impl SyntaxError {
    pub(crate) fn new(message: impl Into<String>, text: &str, span: Range<usize>) -> Self {
        Self { message: message.into(), place: LineColumn::of(text, span.start), span, related: None }
    }

    pub(crate) fn with_related(self, related: Option<(Range<usize>, String)>) -> Self {
        Self { related, ..self }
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
