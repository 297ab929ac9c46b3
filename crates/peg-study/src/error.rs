//! Why a study gave no report.

use std::fmt;

/// Why a study could not be run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StudyError {
    kind: StudyErrorKind,
    message: String,
}

/// What a [`StudyError`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StudyErrorKind {
    /// The study has no strategy, no round, or no text that is not empty.
    Empty,
    /// The grammar lacks the rule that the texts are to match.
    UnknownRule,
    /// Every text that is not empty has a syntax error.
    Syntax,
    /// One strategy accepts a text that another refuses, so a memo gives wrong answers.
    Disagreement,
}

impl StudyError {
    pub(crate) fn new(kind: StudyErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What it is about.
    pub fn kind(&self) -> StudyErrorKind {
        self.kind
    }
}

impl fmt::Display for StudyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for StudyError {}
