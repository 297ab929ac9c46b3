//! The ways in which one file can end without a result.

use macro_engine::Diagnostic;

/// Why a file has no result.
#[derive(Clone, Debug)]
pub(crate) enum FileFailure {
    Error(Diagnostic),
    /// A file that it requires has an error, which is reported there.
    Inherited,
    /// It has a Java body, and was not to run any.
    NeedsJava,
}

impl From<Diagnostic> for FileFailure {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

impl FileFailure {
    /// The error that is to be reported for this file, if there is one.
    pub(crate) fn own(self) -> Option<Diagnostic> {
        if let Self::Error(error) = self { Some(error) } else { None }
    }
}
