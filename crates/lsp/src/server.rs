//! The loop over the editor's messages.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use java_macros::Project;
use java_macros::java_grammar::Release;
use java_macros::macro_engine::Source;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::protocol::{location_of, offset_of, path_of};
use crate::workspace::{File, Workspace};
use crate::{completion, definition, diagnostics, hover, tokens};

/// A language server that has not started yet.
#[derive(Debug)]
#[must_use]
pub struct Server {
    project: Project,
    release: Release,
    cache_dir: PathBuf,
    runs_bodies: bool,
}

impl Server {
    /// A server for the files of `project`, whose source folders must be absolute paths if it has any. The
    /// release and the cache are set here, and not on the project.
    pub fn new(project: Project) -> Self {
        Self { project, release: Release::default(), cache_dir: ".sakhar".into(), runs_bodies: false }
    }

    /// The release of Java that the sources are in.
    pub fn release(self, release: Release) -> Self {
        Self { release, ..self }
    }

    /// The folder for compiled bodies, and for the grammar that the editor is shown.
    pub fn cache_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache_dir: folder.into(), ..self }
    }

    /// Whether bodies in Java run, for hovers and when a file is opened or saved. They have the user's rights, so
    /// this is off unless it is set here, or by `runBodies` in the editor's `initializationOptions`.
    pub fn run_bodies(self, runs_bodies: bool) -> Self {
        Self { runs_bodies, ..self }
    }

    /// Serves over standard input and output, and says whether the editor shut it down before it left.
    pub fn serve(self) -> io::Result<bool> {
        let (connection, threads) = Connection::stdio();
        let (id, options) = connection.initialize_start().map_err(io::Error::other)?;
        connection.initialize_finish(id, capabilities()).map_err(io::Error::other)?;
        let workspace = Workspace {
            project: self.project.release(self.release).cache_dir(Some(self.cache_dir.clone())).keep_jvm(),
            runs_bodies: self.runs_bodies || options["initializationOptions"]["runBodies"] == true,
            scratch: self.cache_dir,
            grammar: java_macros::language(self.release).grammar().clone(),
            files: BTreeMap::new(),
        };
        let was_shut_down = Session { connection, workspace, stale: BTreeMap::new() }.run()?;
        threads.join().map(|()| was_shut_down)
    }
}

fn capabilities() -> Value {
    json!({
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": { "triggerCharacters": ["#", "`", ":"] },
            "semanticTokensProvider": { "legend": { "tokenTypes": tokens::TYPES, "tokenModifiers": [] }, "full": true },
        },
        "serverInfo": { "name": "sakhar", "version": env!("CARGO_PKG_VERSION") },
    })
}

struct Session {
    connection: Connection,
    workspace: Workspace,
    /// The files to check again, each with whether it was just opened or saved.
    stale: BTreeMap<String, bool>,
}

impl Session {
    fn run(mut self) -> io::Result<bool> {
        let mut is_shut_down = false;
        loop {
            // Keys that come faster than checks are taken together.
            let waiting = self.connection.receiver.try_recv().ok();
            if !matches!(waiting, Some(Message::Notification(_))) {
                self.check_stale()?;
            }
            match waiting.or_else(|| self.connection.receiver.recv().ok()) {
                Some(Message::Request(request)) => {
                    let response = match is_shut_down {
                        true => refusal(&request, ErrorCode::InvalidRequest, "the server is shut down"),
                        false => self.answer(&request),
                    };
                    is_shut_down |= request.method == "shutdown";
                    self.send(response)?;
                }
                Some(Message::Notification(Notification { method, params })) if method != "exit" => {
                    self.note(&method, &params).transpose()?;
                }
                Some(Message::Response(_)) => {}
                Some(Message::Notification(_)) | None => return Ok(is_shut_down),
            }
        }
    }

    fn send(&self, message: impl Into<Message>) -> io::Result<()> {
        self.connection.sender.send(message.into()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn publish(&self, uri: &str, version: Option<i64>, diagnostics: Vec<Value>) -> io::Result<()> {
        let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
        version.into_iter().for_each(|version| params["version"] = version.into());
        self.send(Notification::new("textDocument/publishDiagnostics".into(), params))
    }

    fn check_stale(&mut self) -> io::Result<()> {
        let Some(project) = (!self.stale.is_empty()).then(|| self.workspace.with_unsaved()) else {
            return Ok(());
        };
        for (uri, is_settled) in std::mem::take(&mut self.stale) {
            let Some(file) = self.workspace.files.get_mut(&uri) else { continue };
            let (found, version) =
                (diagnostics::check(&project, file, is_settled && self.workspace.runs_bodies), file.version);
            self.publish(&uri, version, found)?;
        }
        Ok(())
    }

    /// `None` for a notification that is unknown or malformed, which the protocol says to ignore.
    fn note(&mut self, method: &str, params: &Value) -> Option<io::Result<()>> {
        let (document, files) = (&params["textDocument"], &mut self.workspace.files);
        let (uri, version) = (document["uri"].as_str()?, document["version"].as_i64());
        let path = path_of(uri);
        let source = |text: &str| Source::new(path.display().to_string(), text);
        match method {
            "textDocument/didOpen" => {
                let file = File {
                    source: source(document["text"].as_str()?),
                    path: path.clone(),
                    version,
                    parsed: None,
                };
                files.insert(uri.into(), file);
            }
            "textDocument/didChange" => {
                let file = files.get_mut(uri)?;
                for change in params["contentChanges"].as_array()? {
                    let (old, range) = (file.source.text(), &change["range"]);
                    let start = offset_of(&file.source, &range["start"]).unwrap_or(0);
                    let end = offset_of(&file.source, &range["end"]).unwrap_or(old.len()).max(start);
                    file.source = source(&[&old[..start], change["text"].as_str()?, &old[end..]].concat());
                }
                file.version = version;
            }
            "textDocument/didSave" => {}
            "textDocument/didClose" => _ = files.remove(uri),
            _ => return None,
        }
        let is_saved = method.ends_with("didSave");
        if is_saved || path.extension().is_some_and(|it| it == "javam") {
            let callers = files.iter().filter(|(_, file)| file.source.text().contains("require"));
            callers.for_each(|(uri, _)| *self.stale.entry(uri.clone()).or_default() |= is_saved);
        }
        self.stale.insert(uri.into(), !method.ends_with("didChange"));
        Some(if files.contains_key(uri) { Ok(()) } else { self.publish(uri, None, Vec::new()) })
    }

    fn answer(&self, request: &Request) -> Response {
        let (workspace, params) = (&self.workspace, &request.params);
        let file = params["textDocument"]["uri"].as_str().and_then(|uri| workspace.files.get(uri));
        let cursor = file.and_then(|file| Some((file, offset_of(&file.source, &params["position"])?)));
        let result = match &*request.method {
            "shutdown" => None,
            "textDocument/hover" => cursor.and_then(|(file, offset)| hover::hover(workspace, file, offset)),
            "textDocument/definition" => cursor
                .and_then(|(file, offset)| definition::definition(workspace, file, offset))
                .as_ref()
                .map(location_of),
            "textDocument/completion" => {
                cursor.and_then(|(file, offset)| completion::completions(workspace, file, offset))
            }
            "textDocument/semanticTokens/full" => {
                file.map(|file| json!({ "data": tokens::semantic_tokens(file) }))
            }
            _ => return refusal(request, ErrorCode::MethodNotFound, "sakhar has no such method"),
        };
        Response::new_ok(request.id.clone(), result)
    }
}

fn refusal(request: &Request, code: ErrorCode, message: &str) -> Response {
    Response::new_err(request.id.clone(), code as i32, message.into())
}
