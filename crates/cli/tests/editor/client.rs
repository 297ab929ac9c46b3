//! An editor for the tests. A place in a file is given as a piece of its text, with `|` for the cursor.

use std::collections::BTreeMap;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::support::Folder;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(90);

pub(crate) struct Client {
    pub(crate) folder: Folder,
    /// Where the names of files start.
    root: PathBuf,
    server: Child,
    incoming: Receiver<Value>,
    last_id: i32,
    texts: BTreeMap<String, String>,
    pub(crate) greeting: Value,
    /// The last diagnostics of each URI.
    pub(crate) found: BTreeMap<String, Vec<Value>>,
    /// All that the server has sent.
    pub(crate) heard: Vec<Value>,
}

pub(crate) fn uri_of(path: &Path) -> String {
    format!(
        "file://{}",
        path.display().to_string().trim_end_matches('/').replace('%', "%25").replace(' ', "%20")
    )
}

pub(crate) fn messages(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|it| it["message"].as_str().unwrap()).collect()
}

pub(crate) fn position(text: &str, offset: usize) -> Value {
    let line = &text[text[..offset].rfind('\n').map_or(0, |at| at + 1)..offset];
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// The range of `piece` in `text`. Two `|` in it mark a part, and one marks an empty range.
pub(crate) fn range(text: &str, piece: &str) -> Value {
    let whole = piece.replace('|', "");
    let at = text.find(&whole).unwrap_or_else(|| panic!("no {whole:?} in {text}"));
    let [start, end] = match (piece.find('|'), piece.rfind('|')) {
        (Some(first), Some(last)) => [first, last - usize::from(last > first)],
        _ => [0, whole.len()],
    };
    json!({ "start": position(text, at + start), "end": position(text, at + end) })
}

fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |at: &Value| {
        let start: usize =
            text.split_inclusive('\n').take(at["line"].as_u64().unwrap() as usize).map(str::len).sum();
        let units: Vec<u16> =
            text[start..].encode_utf16().take(at["character"].as_u64().unwrap() as usize).collect();
        start + String::from_utf16(&units).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}

pub(crate) fn applied(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> =
        edits.as_array().unwrap().iter().map(|it| (span(text, &it["range"]), &it["newText"])).collect();
    edits.sort_by_key(|(span, _)| span.start);
    let mut result = text.to_owned();
    edits.into_iter().rev().for_each(|(span, new)| result.replace_range(span, new.as_str().unwrap()));
    result
}

impl Client {
    /// Opens a folder of `files` as the workspace. The server runs in another folder.
    pub(crate) fn start<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>, arguments: &[&str]) -> Self {
        Self::in_folder(Folder::new(files), arguments)
    }

    pub(crate) fn in_folder(folder: Folder, arguments: &[&str]) -> Self {
        let (mut command, root) = (folder.command("lsp"), folder.path(""));
        command.args(arguments).current_dir(env!("CARGO_TARGET_TMPDIR"));
        Self::with(folder, command, &root, json!({ "rootUri": uri_of(&root), "capabilities": {} }))
    }

    pub(crate) fn with(folder: Folder, mut command: Command, root: &Path, params: Value) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        // `lsp_server` cannot read a response whose id is null.
        let mut read = move || {
            let mut lines = [String::new(), String::new()];
            lines
                .iter_mut()
                .try_for_each(|line| std::io::BufRead::read_line(&mut output, line).ok().map(drop))?;
            let mut body = vec![0; lines[0].trim().strip_prefix("Content-Length: ")?.parse().ok()?];
            std::io::Read::read_exact(&mut output, &mut body).ok()?;
            sender.send(serde_json::from_slice(&body).unwrap()).ok()
        };
        std::thread::spawn(move || while read().is_some() {});
        let (texts, greeting, found, heard) = Default::default();
        let mut client =
            Self { folder, root: root.into(), server, incoming, last_id: 0, texts, greeting, found, heard };
        client.greeting = client.ask("initialize", params).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        uri_of(&self.root.join(name))
    }

    pub(crate) fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    pub(crate) fn text(&self, name: &str) -> String {
        self.texts
            .get(name)
            .cloned()
            .unwrap_or_else(|| std::fs::read_to_string(self.root.join(name)).unwrap())
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    /// Reads up to the first message for which `is_it` holds. It agrees to every request of the server's.
    pub(crate) fn hear(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self
                .incoming
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|why| panic!("{why}, with {:#?}", self.found));
            if message["method"] == "textDocument/publishDiagnostics" {
                let params = &message["params"];
                self.found.insert(
                    params["uri"].as_str().unwrap().into(),
                    params["diagnostics"].as_array().unwrap().clone(),
                );
            } else if message["method"].is_string() && !message["id"].is_null() {
                self.send(Response::new_ok(
                    serde_json::from_value(message["id"].clone()).unwrap(),
                    json!({ "applied": true }),
                ));
            }
            self.heard.push(message.clone());
            if is_it(&message) {
                return message;
            }
        }
    }

    /// The result, or the error object.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.last_id += 1;
        let id = self.last_id;
        self.send(Request::new(id.into(), method.into(), params));
        let response = self.hear(|it| it["id"] == id && it["method"].is_null());
        response.get("result").cloned().ok_or(response["error"].clone())
    }

    /// The result, or the code of the error.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> Result<Value, i64> {
        self.request(method, params).map_err(|error| error["code"].as_i64().unwrap())
    }

    pub(crate) fn tell(&mut self, method: &str, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": 1, "text": text });
        self.notify(
            &format!("textDocument/{method}"),
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
        self.texts.insert(name.into(), text.into());
        self.texts.retain(|other, _| other != name || method != "didClose");
    }

    pub(crate) fn open(&mut self, name: &str) {
        self.tell("didOpen", name, &self.text(name));
    }

    /// Sends only the change.
    pub(crate) fn change(&mut self, name: &str, old: &str, new: &str) {
        let range = range(&self.text(name), old);
        self.texts
            .insert(name.into(), applied(&self.text(name), &json!([{ "range": range, "newText": new }])));
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": new }] }),
        );
    }

    pub(crate) fn at(&mut self, method: &str, name: &str, line: u64, character: u64) -> Value {
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": character } });
        self.ask(&format!("textDocument/{method}"), params).unwrap()
    }

    pub(crate) fn cursor(&self, name: &str, piece: &str) -> Value {
        let position = &range(&self.text(name), piece)["start"];
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "context": { "includeDeclaration": true, "triggerKind": 1 } })
    }

    pub(crate) fn on(&mut self, method: &str, name: &str, piece: &str) -> Result<Value, Value> {
        self.request(&format!("textDocument/{method}"), self.cursor(name, piece))
    }

    /// The new text of each file that the renaming changes, or the reason for its refusal.
    pub(crate) fn rename(
        &mut self,
        name: &str,
        piece: &str,
        new_name: &str,
    ) -> Result<BTreeMap<String, String>, String> {
        let mut params = self.cursor(name, piece);
        params["newName"] = new_name.into();
        let edit = self.request("textDocument/rename", params);
        edit.map(|edit| self.edited(&edit)).map_err(|error| error["message"].as_str().unwrap().into())
    }

    fn name_of(&self, uri: &str) -> String {
        uri.strip_prefix(&format!("{}/", self.uri(""))).unwrap_or_else(|| panic!("{uri} is outside")).into()
    }

    pub(crate) fn edited(&self, edit: &Value) -> BTreeMap<String, String> {
        let plain =
            edit["changes"].as_object().into_iter().flatten().map(|(uri, edits)| (uri.as_str(), edits));
        let versioned = edit["documentChanges"].as_array().into_iter().flatten();
        let versioned = versioned.filter_map(|it| Some((it["textDocument"]["uri"].as_str()?, &it["edits"])));
        plain
            .chain(versioned)
            .map(|(uri, edits)| (self.name_of(uri), applied(&self.text(&self.name_of(uri)), edits)))
            .collect()
    }

    pub(crate) fn covered(&self, name: &str, range: &Value) -> String {
        self.text(name)[span(&self.text(name), range)].into()
    }

    /// One location or several, each as its file, its line from 1, and its text.
    pub(crate) fn places(&self, locations: &Value) -> Vec<String> {
        let place = |it: &Value| {
            let name = self.name_of(it["uri"].as_str().unwrap());
            format!(
                "{name}:{} {}",
                it["range"]["start"]["line"].as_u64().unwrap() + 1,
                self.covered(&name, &it["range"])
            )
        };
        let mut places: Vec<String> =
            locations.as_array().map_or(vec![locations], Vec::from_iter).into_iter().map(place).collect();
        places.sort();
        places
    }

    /// The server publishes what it has found before it answers a request.
    pub(crate) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        assert_eq!(self.ask("unknown", json!({})), Err(-32601));
        self.found[&self.uri(name)].clone()
    }

    /// Waits, without asking anything, until the diagnostics of `name` lie on these pieces of its text.
    pub(crate) fn await_errors(&mut self, name: &str, pieces: &[&str]) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            if let Some(found) = self.found.get(&uri).filter(|it| it.len() == pieces.len())
                && pieces
                    .iter()
                    .all(|piece| found.iter().any(|it| it["range"] == range(&self.text(name), piece)))
            {
                return found.clone();
            }
            self.hear(|it| it["params"]["uri"] == uri);
        }
    }

    /// What the user has been shown.
    pub(crate) fn warnings(&self) -> Vec<&str> {
        self.heard
            .iter()
            .filter(|it| it["method"] == "window/showMessage")
            .map(|it| it["params"]["message"].as_str().unwrap())
            .collect()
    }

    pub(crate) fn leave(mut self, shuts_down: bool) -> Option<i32> {
        if shuts_down {
            assert_eq!(self.ask("shutdown", Value::Null), Ok(Value::Null));
        }
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    /// At the end of its input the server stops the Java server, which a kill would leave running.
    fn drop(&mut self) {
        _ = self.server.wait();
    }
}
