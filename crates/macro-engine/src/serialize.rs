//! Diagnostics in the terms of `serde`, with the fields that the command's JSON messages have.

use std::ops::Range;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::code::{Diagnostic, DiagnosticKind, Place, Severity};
use crate::host::Fault;

const PLACE_FIELDS: usize = 5;

/// Every field is there even with no place, since formats that do not name their fields need that.
fn add_place<F: SerializeStruct>(fields: &mut F, place: Option<&Place>) -> Result<(), F::Error> {
    let (start, span) = (place.map(Place::line_column), place.map(Place::span));
    fields.serialize_field("path", &place.map(|place| place.source().name()))?;
    fields.serialize_field("line", &start.map(|start| start.line))?;
    fields.serialize_field("column", &start.map(|start| start.column))?;
    fields.serialize_field("start", &span.as_ref().map(|span| span.start))?;
    fields.serialize_field("end", &span.map(|span| span.end))
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Diagnostic", 5 + PLACE_FIELDS)?;
        fields.serialize_field("kind", &self.kind())?;
        fields.serialize_field("severity", &self.severity())?;
        fields.serialize_field("message", self.message())?;
        add_place(&mut fields, self.place())?;
        fields.serialize_field("related", &self.related().map(AtPlace).collect::<Vec<_>>())?;
        fields.serialize_field("notes", &self.notes().collect::<Vec<_>>())?;
        fields.end()
    }
}

/// A related place of a diagnostic, and what to say there.
struct AtPlace<'a>((&'a Place, &'a str));

impl Serialize for AtPlace<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (place, text) = self.0;
        let mut fields = serializer.serialize_struct("Related", 1 + PLACE_FIELDS)?;
        fields.serialize_field("message", text)?;
        add_place(&mut fields, Some(place))?;
        fields.end()
    }
}

impl Serialize for Place {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Place", PLACE_FIELDS)?;
        add_place(&mut fields, Some(self))?;
        fields.end()
    }
}

impl Serialize for Fault {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Fault", 5)?;
        fields.serialize_field("kind", &self.kind)?;
        fields.serialize_field("message", &self.message)?;
        fields.serialize_field("start", &self.span.start)?;
        fields.serialize_field("end", &self.span.end)?;
        fields.serialize_field("related", self.related.as_ref().map(AtSpan).as_slice())?;
        fields.end()
    }
}

/// The related bytes of a fault, and what to say there.
struct AtSpan<'a>(&'a (Range<usize>, String));

impl Serialize for AtSpan<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (span, text) = self.0;
        let mut fields = serializer.serialize_struct("Related", 3)?;
        fields.serialize_field("message", text)?;
        fields.serialize_field("start", &span.start)?;
        fields.serialize_field("end", &span.end)?;
        fields.end()
    }
}

impl Serialize for DiagnosticKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
