//! Errors and places in the terms of `serde`. Trees are in `tree::flat`.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::definition::GrammarError;
use crate::error::{Expected, ParseError};
use crate::input::LineColumn;
use crate::memo::UnknownMemoStrategy;

impl Serialize for LineColumn {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("LineColumn", 2)?;
        fields.serialize_field("line", &self.line)?;
        fields.serialize_field("column", &self.column)?;
        fields.end()
    }
}

impl Serialize for ParseError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let expected: Vec<String> = self.expected().iter().map(Expected::to_string).collect();
        let mut fields =
            serializer.serialize_struct("ParseError", 7 + usize::from(self.inside_token().is_some()))?;
        fields.serialize_field("kind", self.kind().name())?;
        fields.serialize_field("message", self.message())?;
        fields.serialize_field("line", &self.line_column().line)?;
        fields.serialize_field("column", &self.line_column().column)?;
        fields.serialize_field("start", &self.span().start)?;
        fields.serialize_field("end", &self.span().end)?;
        fields.serialize_field("expected", &expected)?;
        match self.inside_token() {
            Some(inner) => fields.serialize_field("inside_token", inner)?,
            None => fields.skip_field("inside_token")?,
        }
        fields.end()
    }
}

impl Serialize for GrammarError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (place, span) = (self.line_column(), self.span());
        let mut fields = serializer.serialize_struct("GrammarError", 8)?;
        fields.serialize_field("kind", self.kind().name())?;
        fields.serialize_field("severity", if self.is_warning() { "warning" } else { "error" })?;
        fields.serialize_field("message", self.message())?;
        fields.serialize_field("path", &self.file().map(|file| file.to_string_lossy()))?;
        fields.serialize_field("line", &place.map(|place| place.line))?;
        fields.serialize_field("column", &place.map(|place| place.column))?;
        fields.serialize_field("start", &span.as_ref().map(|span| span.start))?;
        fields.serialize_field("end", &span.map(|span| span.end))?;
        fields.end()
    }
}

impl Serialize for UnknownMemoStrategy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("UnknownMemoStrategy", 2)?;
        fields.serialize_field("kind", "usage")?;
        fields.serialize_field("message", &self.to_string())?;
        fields.end()
    }
}
