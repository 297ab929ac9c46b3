//! JSON-RPC messages on a stream of bytes.
//!
//! The `lsp-server` crate ends its stream at the first message that it cannot read. Here such a message is an item like
//! any other, which the session answers with an error, and reading goes on at the next `Content-Length`.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use serde_json::{Value, json};

const MOST_HEADER_BYTES: u64 = 1 << 16;
const MOST_BODY_BYTES: u64 = 1 << 30;

/// The protocol's codes for the failure of a request.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    ContentModified = -32801,
    RequestFailed = -32803,
}

impl Code {
    pub(crate) fn saying(self, message: impl AsRef<str>) -> Value {
        json!({ "code": self as i32, "message": message.as_ref() })
    }
}

/// The result of a request, or its error object.
pub(crate) type Outcome = Result<Value, Value>;

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) id: Value,
    pub(crate) method: String,
    pub(crate) params: Value,
}

#[derive(Debug)]
pub(crate) enum Message {
    Request(Request),
    Notification {
        method: String,
        params: Value,
    },
    Response {
        id: Value,
        outcome: Outcome,
    },
    /// What could not be read, with the error to reply with.
    Malformed {
        id: Value,
        error: Value,
    },
}

impl Message {
    fn malformed(id: Value, code: Code, why: impl AsRef<str>) -> Self {
        Self::Malformed { id, error: code.saying(why) }
    }

    fn parse(body: &[u8]) -> Self {
        let retry = |_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)));
        let mut fields = match serde_json::from_slice(body).or_else(retry) {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => {
                return Self::malformed(Value::Null, Code::InvalidRequest, "a message must be an object");
            }
            Err(error) => {
                return Self::malformed(
                    Value::Null,
                    Code::ParseError,
                    format!("the message is not JSON: {error}"),
                );
            }
        };
        let params = fields.remove("params").unwrap_or_default();
        let error = fields.remove("error").filter(|error| !error.is_null());
        let is_id = |id: &Value| id.is_number() || id.is_string();
        match (
            fields.remove("method"),
            fields.remove("id"),
            error.map(Err).or(fields.remove("result").map(Ok)),
        ) {
            (Some(Value::String(method)), None, _) => Self::Notification { method, params },
            (Some(Value::String(method)), Some(id), _) if is_id(&id) => {
                Self::Request(Request { id, method, params })
            }
            (None, Some(id), Some(outcome)) => Self::Response { id, outcome },
            (_, id, _) => {
                let why =
                    "a request needs a `method` that is a string, and an `id` that is a number or a string";
                Self::malformed(id.filter(is_id).unwrap_or_default(), Code::InvalidRequest, why)
            }
        }
    }

    /// The next message, or `None` at the end of `input`.
    pub(crate) fn read(input: &mut impl BufRead) -> Option<Self> {
        let (mut length, mut has_header) = (None, false);
        loop {
            let mut line = Vec::new();
            input.take(MOST_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&len| len > 0)?;
            let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
            // After a wrong length, the rest of a body stands before the next header on its line.
            if let Some((_, number)) = line.rsplit_once("content-length:") {
                length = number.trim().parse().ok().filter(|&length| length <= MOST_BODY_BYTES);
            } else if line.is_empty() && has_header {
                break;
            }
            has_header |= !line.is_empty();
        }
        let Some(length) = length else {
            return Some(Self::malformed(
                Value::Null,
                Code::ParseError,
                "the message has no valid `Content-Length`",
            ));
        };
        let mut body = Vec::new();
        input.take(length).read_to_end(&mut body).ok().filter(|&len| len as u64 == length)?;
        Some(Self::parse(&body))
    }
}

/// An editor that counts in UTF-16 can hold half of a pair, which Rust's strings cannot. U+FFFD has the same width, so
/// the columns of later edits still fit.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut result, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        result.push_str(&rest[..at]);
        rest = &rest[at..];
        let (len, is_lone) = match unit(rest) {
            Some(0xd800..0xdc00) if matches!(unit(&rest[6..]), Some(0xdc00..0xe000)) => (12, false),
            Some(0xd800..0xe000) => (6, true),
            _ => (rest.ceil_char_boundary(2), false),
        };
        result.push_str(if is_lone { "\\ufffd" } else { &rest[..len] });
        rest = &rest[len..];
    }
    result + rest
}

/// Sends messages from a thread of its own, so that a peer who does not read cannot stop the session. What is sent
/// to a peer who has left is dropped.
#[derive(Clone)]
pub(crate) struct Outbox(Sender<Value>);

impl Outbox {
    /// The thread ends when the last clone is dropped, and all is written.
    pub(crate) fn to(mut output: impl Write + Send + 'static) -> (Self, JoinHandle<io::Result<()>>) {
        let (sender, messages) = mpsc::channel::<Value>();
        let write = move |message: Value| {
            let body = message.to_string();
            output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
            output.flush()
        };
        (Self(sender), thread::spawn(move || messages.into_iter().try_for_each(write)))
    }

    fn send<const N: usize>(&self, fields: [(&str, Value); N]) {
        let fields = fields.into_iter().filter(|(name, value)| *name != "params" || !value.is_null());
        _ = self.0.send(Value::from_iter([("jsonrpc", "2.0".into())].into_iter().chain(fields)));
    }

    pub(crate) fn notify(&self, method: &str, params: Value) {
        self.send([("method", method.into()), ("params", params)]);
    }

    pub(crate) fn request(&self, id: impl Into<Value>, method: &str, params: Value) {
        self.send([("id", id.into()), ("method", method.into()), ("params", params)]);
    }

    pub(crate) fn respond(&self, id: Value, outcome: Outcome) {
        self.send([("id", id), outcome.map_or_else(|error| ("error", error), |result| ("result", result))]);
    }

    /// Shows the user a warning.
    pub(crate) fn warn(&self, message: &str) {
        self.notify("window/showMessage", json!({ "type": 2, "message": message }));
    }
}

/// The field `name` of `value`, which is made an object first if it is none.
pub(crate) fn field<'v>(value: &'v mut Value, name: &str) -> &'v mut Value {
    if !value.is_object() {
        *value = json!({});
    }
    &mut value[name]
}

/// The items of `value`, which has none unless it is an array.
pub(crate) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_of_a_pair_keeps_its_width() {
        let body = br#"{"method":"m","params":"\ud83d \ud83d\ude00 \\ud83d \ude00"}"#;
        let Message::Notification { params, .. } = Message::parse(body) else { panic!() };
        assert_eq!(params, "\u{fffd} 😀 \\ud83d \u{fffd}");
    }
}
