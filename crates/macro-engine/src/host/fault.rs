//! An error in a text that has no name, as a host reports it.

use std::fmt;
use std::ops::Range;

use crate::code::{Diagnostic, DiagnosticKind, Source};

/// Something wrong in a text, as a [`Host`](crate::Host) reports it. The engine knows which file or quotation the text
/// is, and turns the fault into a [`Diagnostic`]. It displays as its message.
///
/// ```
/// use macro_engine::{Fault, Source};
///
/// let error = Fault::new("this escape has no digits", 4..6).in_source(&Source::new("in.txt", r"a = \u;"));
/// assert_eq!(error.to_string(), "in.txt:1:5: error: this escape has no digits");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The kind of its diagnostic.
    pub kind: DiagnosticKind,
    /// What is wrong.
    pub message: String,
    /// The bytes at fault.
    pub span: Range<usize>,
    /// Other bytes that explain it, and what to say there.
    pub related: Option<(Range<usize>, String)>,
}

impl Fault {
    /// A fault of the kind [`DiagnosticKind::Syntax`], with nothing related.
    pub fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { kind: DiagnosticKind::Syntax, message: message.into(), span, related: None }
    }

    /// The diagnostic for this fault in the text of `source`.
    pub fn in_source(self, source: &Source) -> Diagnostic {
        let (span, text) = self.related.unzip();
        let diagnostic = Diagnostic::error(self.message).with_kind(self.kind).at(source.place(self.span));
        diagnostic.with_related(span.map(|span| source.place(span)), text.unwrap_or_default())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}
