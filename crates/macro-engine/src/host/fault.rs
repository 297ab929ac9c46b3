//! An error in a text that has no name, as a host reports it.

use std::ops::Range;

use crate::code::{Diagnostic, Source};

/// Something wrong in a text, as a [`Host`](crate::Host) reports it. The engine knows which file or quotation the text
/// is, and turns the fault into a [`Diagnostic`].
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
    /// What is wrong.
    pub message: String,
    /// The bytes at fault.
    pub span: Range<usize>,
    /// Other bytes that explain it, and what to say there.
    pub related: Option<(Range<usize>, String)>,
}

impl Fault {
    /// A fault with nothing related.
    pub fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { message: message.into(), span, related: None }
    }

    /// The diagnostic for this fault in the text of `source`.
    pub fn in_source(self, source: &Source) -> Diagnostic {
        let (span, text) = self.related.unzip();
        let diagnostic = Diagnostic::error(self.message).at(source.place(self.span));
        diagnostic.with_related(span.map(|span| source.place(span)), text.unwrap_or_default())
    }
}
