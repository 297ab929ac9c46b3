//! Reports in the terms of `serde`.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::charset::UnknownCharset;
use crate::report::Report;

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Report", 7)?;
        fields.serialize_field("ok", &self.is_ok())?;
        fields.serialize_field("misconfigured", &self.misconfigured)?;
        fields.serialize_field("files", &self.files)?;
        fields.serialize_field("bytes", &self.bytes)?;
        fields.serialize_field("written", &self.written)?;
        fields.serialize_field("expanded", &self.expanded)?;
        fields.serialize_field("diagnostics", &self.diagnostics)?;
        fields.end()
    }
}

impl Serialize for UnknownCharset {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("UnknownCharset", 2)?;
        fields.serialize_field("kind", "usage")?;
        fields.serialize_field("message", &self.to_string())?;
        fields.end()
    }
}
