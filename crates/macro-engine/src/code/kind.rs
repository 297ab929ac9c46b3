//! What a diagnostic is about, in a form that programs can rely on.

use std::fmt;

use peg_core::ParseErrorKind;

/// The kinds of [`Diagnostic`](crate::Diagnostic). A kind displays as its [name](Self::name).
///
/// ```
/// use macro_engine::{DiagnosticKind, toy};
///
/// let error = toy::expand_in(&toy::language(), "1 + ;").unwrap_err();
/// assert_eq!(error.kind(), DiagnosticKind::Syntax);
/// assert_eq!(error.kind().name(), "syntax");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// A text does not parse, or fails a check that goes with parsing.
    Syntax,
    /// A text uses syntax of a later release of its language.
    Release,
    /// A parse or an expansion is too large, too deep or too slow, or was cancelled.
    Limit,
    /// A grammar has a mistake.
    Grammar,
    /// A macro, a quotation or an option names a rule that the grammar lacks.
    UnknownRule,
    /// A macro or a pattern is malformed, or clashes with another.
    Definition,
    /// A macro or one of its patterns can never match.
    HiddenMacro,
    /// The macros or classes that a file asks for cannot be given to it.
    Require,
    /// A quotation does not parse, or does not suit the values that it unquotes.
    Quotation,
    /// What a macro returns or adds does not fit where it is called.
    Expansion,
    /// A name cannot be made to keep its meaning.
    Hygiene,
    /// The body of a macro does not compile, or fails when it runs.
    Body,
    /// Java has to run, and cannot or may not.
    Jvm,
    /// The Java compiler has something to say about the expanded program.
    Javac,
    /// A file cannot be found, read or written, or has the name of another.
    File,
    /// A file is not valid in its charset.
    Encoding,
    /// An argument or a setting cannot be used.
    Usage,
    /// A file cannot be searched or rewritten with the pattern that was given.
    Rewrite,
    /// A step of a trace that was asked for.
    Trace,
    /// The author of a macro or of a tool made the diagnostic, and gave it no other kind.
    #[default]
    Custom,
}

impl DiagnosticKind {
    /// Every kind. Later versions may have more.
    ///
    /// ```
    /// use macro_engine::DiagnosticKind;
    ///
    /// let named = DiagnosticKind::ALL.iter().find(|kind| kind.name() == "hidden-macro");
    /// assert_eq!(named, Some(&DiagnosticKind::HiddenMacro));
    /// ```
    pub const ALL: &[Self] = &[
        Self::Syntax,
        Self::Release,
        Self::Limit,
        Self::Grammar,
        Self::UnknownRule,
        Self::Definition,
        Self::HiddenMacro,
        Self::Require,
        Self::Quotation,
        Self::Expansion,
        Self::Hygiene,
        Self::Body,
        Self::Jvm,
        Self::Javac,
        Self::File,
        Self::Encoding,
        Self::Usage,
        Self::Rewrite,
        Self::Trace,
        Self::Custom,
    ];

    /// Its name in lower case, with hyphens between the words. A name never changes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Release => "release",
            Self::Limit => "limit",
            Self::Grammar => "grammar",
            Self::UnknownRule => "unknown-rule",
            Self::Definition => "definition",
            Self::HiddenMacro => "hidden-macro",
            Self::Require => "require",
            Self::Quotation => "quotation",
            Self::Expansion => "expansion",
            Self::Hygiene => "hygiene",
            Self::Body => "body",
            Self::Jvm => "jvm",
            Self::Javac => "javac",
            Self::File => "file",
            Self::Encoding => "encoding",
            Self::Usage => "usage",
            Self::Rewrite => "rewrite",
            Self::Trace => "trace",
            Self::Custom => "custom",
        }
    }
}

impl From<ParseErrorKind> for DiagnosticKind {
    fn from(kind: ParseErrorKind) -> Self {
        use ParseErrorKind::{Cancelled, TooDeep, TooLong, TooSlow, UnknownRule};
        match kind {
            TooLong | TooDeep | TooSlow | Cancelled => Self::Limit,
            UnknownRule => Self::UnknownRule,
            _ => Self::Syntax,
        }
    }
}

impl fmt::Display for DiagnosticKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
