//! What is reported to the user.

use std::fmt;

use super::kind::DiagnosticKind;
use super::source::Place;

/// An error, a warning or a note, with the places that explain it.
///
/// It displays as one line. A tool that shows source code can also use its [related places](Self::related) and its
/// [notes](Self::notes).
///
/// ```
/// use macro_engine::{Diagnostic, Source};
///
/// let source = Source::new("in.txt", "let a = 1;\nlet a = 2;");
/// let error = Diagnostic::error("`a` is bound twice")
///     .at(source.place(15..16))
///     .with_related(source.place(4..5), "it is first bound here");
/// assert_eq!(error.to_string(), "in.txt:2:5: error: `a` is bound twice");
/// assert_eq!(error.related().count(), 1);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<DiagnosticData>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct DiagnosticData {
    kind: DiagnosticKind,
    severity: Severity,
    message: String,
    place: Option<Place>,
    related: Vec<RelatedPlace>,
    notes: Vec<String>,
}

/// Another place that explains a diagnostic, and what to say there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RelatedPlace {
    pub(crate) place: Place,
    pub(crate) text: String,
}

/// How bad a [`Diagnostic`] is. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result.
    Error,
    /// There is a result, which may not be what was meant.
    Warning,
    /// Nothing is wrong. A trace is made of notes.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

impl Diagnostic {
    /// An error with no place yet. If an [`Expander`](crate::Expander) returns it so, it is put at the call.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// A diagnostic of any severity, with no place yet.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self(Box::new(DiagnosticData {
            kind: DiagnosticKind::default(),
            severity,
            message: message.into(),
            place: None,
            related: Vec::new(),
            notes: Vec::new(),
        }))
    }

    /// Sets the kind, which is [`DiagnosticKind::Custom`] at first.
    ///
    /// ```
    /// use macro_engine::{Diagnostic, DiagnosticKind};
    ///
    /// let error = Diagnostic::error("cannot read colours.txt");
    /// assert_eq!(error.kind(), DiagnosticKind::Custom);
    /// assert_eq!(error.with_kind(DiagnosticKind::File).kind().name(), "file");
    /// ```
    #[must_use]
    pub fn with_kind(mut self, kind: DiagnosticKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Sets the place, unless the diagnostic has one. So the most exact place can be set first, and a rougher one
    /// as a fallback.
    ///
    /// ```
    /// use macro_engine::{Diagnostic, Source};
    ///
    /// let source = Source::new("in.txt", "f(x)");
    /// let error = Diagnostic::error("unknown name").at(source.place(2..3)).at(source.place(0..4));
    /// assert_eq!(error.to_string(), "in.txt:1:3: error: unknown name");
    /// ```
    #[must_use]
    pub fn at(mut self, place: impl Into<Option<Place>>) -> Self {
        self.0.place = self.0.place.take().or(place.into());
        self
    }

    /// Makes the place the first of the related places, so that the diagnostic can be given a new one.
    pub(crate) fn unplaced(mut self) -> Self {
        let place = self.0.place.take();
        self.0
            .related
            .splice(0..0, place.map(|place| RelatedPlace { place, text: "one is defined here".into() }));
        self
    }

    /// Adds another place, and what to say there. It does nothing if `place` is `None`.
    #[must_use]
    pub fn with_related(mut self, place: impl Into<Option<Place>>, text: impl Into<String>) -> Self {
        self.0.related.extend(place.into().map(|place| RelatedPlace { place, text: text.into() }));
        self
    }

    /// Adds a remark that has no place.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Puts `context` and a colon before the message.
    ///
    /// ```
    /// let error = macro_engine::Diagnostic::error("a list is empty").in_context("in macro `Max`");
    /// assert_eq!(error.message(), "in macro `Max`: a list is empty");
    /// ```
    #[must_use]
    pub fn in_context(mut self, context: &str) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// What it is about. The wording of a message may change from one version to the next, and its kind does not.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind
    }

    /// Whether this is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong, if that is known.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The other places, each with what to say there.
    pub fn related(&self) -> impl Iterator<Item = (&Place, &str)> {
        self.related_places().iter().map(|related| (&related.place, related.text.as_str()))
    }

    pub(crate) fn related_places(&self) -> &[RelatedPlace] {
        &self.0.related
    }

    /// The remarks that have no place.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.0.notes.iter().map(String::as_str)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        write!(f, "{}: {}", self.severity(), self.message())
    }
}

impl std::error::Error for Diagnostic {}
