//! What is reported to the user.

use std::fmt;

use crate::Place;

/// An error or a warning, with the places that explain it. It displays as `name:line:column: error: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    is_error: bool,
    message: String,
    place: Option<Place>,
    related: Vec<(Place, String)>,
    notes: Vec<String>,
}

impl Diagnostic {
    /// An error with no place yet. One that an [`Expander`](crate::Expander) returns is put at the call.
    pub fn error(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            is_error: true,
            message: message.into(),
            place: None,
            related: Vec::new(),
            notes: Vec::new(),
        }))
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        let mut warning = Self::error(message);
        warning.0.is_error = false;
        warning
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

    /// Whether it is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.0.is_error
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
        write!(f, "{}: {}", if self.is_error() { "error" } else { "warning" }, self.message())
    }
}

impl std::error::Error for Diagnostic {}
