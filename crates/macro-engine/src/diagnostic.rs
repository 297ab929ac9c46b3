//! What is reported to the user.

use std::fmt;

use crate::Place;

/// An error, a warning or a note, with the places that explain it. It displays as `name:line:column: error: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    severity: Severity,
    message: String,
    place: Option<Place>,
    related: Vec<(Place, String)>,
    notes: Vec<String>,
}

/// How bad a [`Diagnostic`] is. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result.
    Error,
    /// There is one, which may not be what was meant.
    Warning,
    /// It only informs, as a trace does.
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
    /// An error with no place yet. One that an [`Expander`](crate::Expander) returns is put at the call.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// One with no place yet.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity,
            message: message.into(),
            place: None,
            related: Vec::new(),
            notes: Vec::new(),
        }))
    }

    /// Sets its place, unless it has one.
    #[must_use]
    pub fn at(mut self, place: impl Into<Option<Place>>) -> Self {
        self.0.place = self.0.place.take().or(place.into());
        self
    }

    /// Makes its place the first of the others, so that it can be given a new one.
    pub(crate) fn unplaced(mut self) -> Self {
        let place = self.0.place.take();
        self.0.related.splice(0..0, place.map(|place| (place, "one is defined here".into())));
        self
    }

    /// Adds another place, and what to say there.
    #[must_use]
    pub fn with_related(mut self, place: impl Into<Option<Place>>, text: impl Into<String>) -> Self {
        self.0.related.extend(place.into().map(|place| (place, text.into())));
        self
    }

    /// Adds a remark that has no place.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Puts `context` and a colon before the message.
    #[must_use]
    pub fn in_context(mut self, context: &str) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// How bad it is.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether it is an error.
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The other places, each with what to say there.
    pub fn related(&self) -> impl Iterator<Item = (&Place, &str)> {
        self.0.related.iter().map(|(place, text)| (place, text.as_str()))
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
