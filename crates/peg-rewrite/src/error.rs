//! Why a search or a rewrite gave no result.

use std::fmt;
use std::ops::Range;

use peg_core::LineColumn;

/// A fault in a pattern or a replacement, or code that cannot be rewritten.
///
/// ```
/// use peg_rewrite::peg_core::Grammar;
/// use peg_rewrite::{Query, Rewrite, RewriteErrorKind};
///
/// let grammar = Grammar::new(r#"pair ::= name "," name  name ::= [a-z]+"#)?;
/// let error = Rewrite::new(Query::new(&grammar, "$A,$B", None)?, "$B,$C").unwrap_err();
/// assert_eq!(error.to_string(), "1:4: the replacement has `$C`, which the pattern does not bind");
/// assert_eq!((error.kind(), error.span()), (RewriteErrorKind::Replacement, 3..5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RewriteError {
    kind: RewriteErrorKind,
    message: String,
    span: Range<usize>,
    place: LineColumn,
}

/// Which text a [`RewriteError`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RewriteErrorKind {
    /// The pattern.
    Pattern,
    /// The replacement.
    Replacement,
    /// The code that is searched or rewritten.
    Code,
}

impl RewriteError {
    pub(crate) fn new(
        kind: RewriteErrorKind,
        message: impl Into<String>,
        text: &str,
        span: Range<usize>,
    ) -> Self {
        Self { kind, message: message.into(), place: LineColumn::of(text, span.start), span }
    }

    /// Which text is at fault.
    pub fn kind(&self) -> RewriteErrorKind {
        self.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes at fault, in the text that [`kind`](Self::kind) names.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for RewriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

impl std::error::Error for RewriteError {}
