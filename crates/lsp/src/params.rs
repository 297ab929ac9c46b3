//! Reads the parameters of the editor's messages, one field at a time.
//!
//! The server builds its own answers from `lsp_types`, but does not use its types for parameters. They
//! refuse a whole message for one odd field, also a field that is never needed here: a missing `languageId` or
//! `version`, or a column of 2⁵³ − 1 for "the end of the line". The test below holds such messages. A notification
//! cannot be answered with an error, so the edit would be lost without a word, and every later edit misplaced.

use lsp_types::{Position, Range};
use serde_json::Value;

/// The parameters of a request or a notification about one document. A field that is malformed counts as missing.
#[derive(Clone, Copy)]
pub(crate) struct MessageParams<'m>(pub(crate) &'m Value);

impl<'m> MessageParams<'m> {
    pub(crate) fn uri(self) -> Option<&'m str> {
        self.0["textDocument"]["uri"].as_str().or(self.0["item"]["uri"].as_str())
    }

    pub(crate) fn version(self) -> Option<i64> {
        self.0["textDocument"]["version"].as_i64()
    }

    pub(crate) fn text(self) -> Option<&'m str> {
        self.0["textDocument"]["text"].as_str()
    }

    pub(crate) fn position(self) -> Option<Position> {
        position(&self.0["position"])
    }

    /// Each range with the text that replaces it, or `None` for a change that has no text. Where a range lacks an
    /// end, that is the end of the document on its side.
    pub(crate) fn changes(self) -> Option<impl Iterator<Item = Option<(Range, &'m str)>>> {
        Some(self.0["contentChanges"].as_array()?.iter().map(|change| {
            let start = position(&change["range"]["start"]).unwrap_or(Position::new(0, 0));
            let end = position(&change["range"]["end"]).unwrap_or(Position::new(u32::MAX, u32::MAX));
            Some((Range::new(start, end), change["text"].as_str()?))
        }))
    }
}

pub(crate) fn range(value: &Value) -> Option<Range> {
    Some(Range::new(position(&value["start"])?, position(&value["end"])?))
}

pub(crate) fn position(value: &Value) -> Option<Position> {
    let number = |name: &str| Some(u32::try_from(value[name].as_u64()?).unwrap_or(u32::MAX));
    Some(Position::new(number("line")?, number("character")?))
}

#[cfg(test)]
mod tests {
    use lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, HoverParams};
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn messages_that_the_types_of_the_protocol_refuse_are_read() {
        let opened = json!({ "textDocument": { "uri": "a:b", "version": 1, "text": "x" } });
        assert_eq!(MessageParams(&opened).text(), Some("x"));
        assert!(from_value::<DidOpenTextDocumentParams>(opened).is_err());

        for version in [json!(null), json!("7"), json!(1_700_000_000_000_u64)] {
            let document = json!({ "uri": "a:b", "version": version });
            let changed = json!({ "textDocument": document, "contentChanges": [{ "text": "x" }] });
            assert_eq!(MessageParams(&changed).changes().unwrap().flatten().count(), 1);
            assert!(from_value::<DidChangeTextDocumentParams>(changed).is_err());
        }

        let far = json!({ "line": 2, "character": (1_u64 << 53) - 1 });
        let hover = json!({ "textDocument": { "uri": "a:b" }, "position": far });
        assert_eq!(MessageParams(&hover).position(), Some(Position::new(2, u32::MAX)));
        assert!(from_value::<HoverParams>(hover).is_err());
    }
}
