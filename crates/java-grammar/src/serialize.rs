//! Errors in the terms of `serde`.

use std::ops::Range;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::error::{SyntaxError, SyntaxErrorKind};
use crate::release::UnknownRelease;

impl Serialize for SyntaxError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let related = self.related().map(|(span, text)| Related(span, text));
        let mut fields = serializer.serialize_struct("SyntaxError", 7)?;
        fields.serialize_field("kind", &self.kind())?;
        fields.serialize_field("message", self.message())?;
        fields.serialize_field("line", &self.line_column().line)?;
        fields.serialize_field("column", &self.line_column().column)?;
        fields.serialize_field("start", &self.span().start)?;
        fields.serialize_field("end", &self.span().end)?;
        fields.serialize_field("related", related.as_slice())?;
        fields.end()
    }
}

/// Bytes that explain an error, and what to say there.
struct Related<'a>(Range<usize>, &'a str);

impl Serialize for Related<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Related", 3)?;
        fields.serialize_field("message", self.1)?;
        fields.serialize_field("start", &self.0.start)?;
        fields.serialize_field("end", &self.0.end)?;
        fields.end()
    }
}

impl Serialize for SyntaxErrorKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Serialize for UnknownRelease {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("UnknownRelease", 2)?;
        fields.serialize_field("kind", "usage")?;
        fields.serialize_field("message", &self.to_string())?;
        fields.end()
    }
}
