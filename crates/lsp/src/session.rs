//! The loop over the editor's messages.
//!
//! An edit only marks its file as stale. Stale files are checked when no further notification is waiting, so a
//! burst of typing costs one check, and a request is always answered from text that has been checked.

use std::collections::BTreeMap;
use std::io;

use java_macros::macro_engine::Source;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{Diagnostic, LspNotificationMethod, LspRequestMethod, PublishDiagnosticsParams};

use crate::params::MessageParams;
use crate::protocol::{location_of, offset_of, path_of};
use crate::workspace::{OpenFile, Workspace};
use crate::{completion, definition, diagnostics, hover, tokens};

pub(crate) struct EditorSession {
    connection: Connection,
    workspace: Workspace,
    /// The files to check again, by URI, each with whether it was just opened or saved.
    stale: BTreeMap<String, bool>,
}

impl EditorSession {
    pub(crate) fn new(connection: Connection, workspace: Workspace) -> Self {
        Self { connection, workspace, stale: BTreeMap::new() }
    }

    /// Serves until the editor leaves, and says whether it asked for a shutdown first.
    pub(crate) fn run(mut self) -> io::Result<bool> {
        let mut is_shut_down = false;
        loop {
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
                    is_shut_down |= LspRequestMethod::from(&*request.method) == LspRequestMethod::Shutdown;
                    self.send(response)?;
                }
                Some(Message::Notification(Notification { method, params })) => {
                    match method.as_str().into() {
                        LspNotificationMethod::Exit => return Ok(is_shut_down),
                        method => _ = self.note(method, MessageParams(&params)).transpose()?,
                    }
                }
                Some(Message::Response(_)) => {}
                None => return Ok(is_shut_down),
            }
        }
    }

    fn send(&self, message: impl Into<Message>) -> io::Result<()> {
        self.connection.sender.send(message.into()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn publish(&self, uri: &str, version: Option<i64>, diagnostics: Vec<Diagnostic>) -> io::Result<()> {
        let params = PublishDiagnosticsParams { uri: uri.into(), version: None, diagnostics };
        let mut params = serde_json::to_value(params)?;
        // The editor gets its own number back, also one that is too large for the type's `i32`.
        if let Some(version) = version {
            params["version"] = version.into();
        }
        self.send(Notification::new(
            LspNotificationMethod::TextDocumentPublishDiagnostics.to_string(),
            params,
        ))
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

    /// Gives `None` for a notification that is unknown or malformed, which the protocol says to ignore.
    fn note(
        &mut self,
        method: LspNotificationMethod<'_>,
        params: MessageParams<'_>,
    ) -> Option<io::Result<()>> {
        let (uri, version) = (params.uri()?, params.version());
        let (path, files) = (path_of(uri), &mut self.workspace.files);
        let source = |text: &str| Source::new(path.display().to_string(), text);
        match method {
            LspNotificationMethod::TextDocumentDidOpen => {
                let file =
                    OpenFile { source: source(params.text()?), path: path.clone(), version, parsed: None };
                files.insert(uri.into(), file);
            }
            LspNotificationMethod::TextDocumentDidChange => {
                let file = files.get_mut(uri)?;
                for change in params.changes()? {
                    let ((range, text), old) = (change?, file.source.text());
                    let [start, end] = [range.start, range.end].map(|at| offset_of(&file.source, at));
                    file.source = source(&[&old[..start], text, &old[end.max(start)..]].concat());
                }
                file.version = version;
            }
            LspNotificationMethod::TextDocumentDidSave => {}
            LspNotificationMethod::TextDocumentDidClose => _ = files.remove(uri),
            _ => return None,
        }
        let is_saved = method == LspNotificationMethod::TextDocumentDidSave;
        if is_saved || path.extension().is_some_and(|it| it == "javam") {
            let callers = files.iter().filter(|(_, file)| file.source.text().contains("require"));
            callers.for_each(|(uri, _)| *self.stale.entry(uri.clone()).or_default() |= is_saved);
        }
        self.stale.insert(uri.into(), method != LspNotificationMethod::TextDocumentDidChange);
        Some(if files.contains_key(uri) { Ok(()) } else { self.publish(uri, None, Vec::new()) })
    }

    /// A request that is malformed, or is about a file that is not open, gets `null`.
    fn answer(&self, request: &Request) -> Response {
        let (workspace, id) = (&self.workspace, request.id.clone());
        let params = MessageParams(&request.params);
        let file = params.uri().and_then(|uri| workspace.files.get(uri));
        let cursor = file.zip(params.position()).map(|(file, at)| (file, offset_of(&file.source, at)));
        match request.method.as_str().into() {
            LspRequestMethod::Shutdown => Response::new_ok(id, ()),
            LspRequestMethod::TextDocumentHover => {
                Response::new_ok(id, cursor.and_then(|(file, offset)| hover::hover(workspace, file, offset)))
            }
            LspRequestMethod::TextDocumentDefinition => {
                let place = cursor.and_then(|(file, offset)| definition::definition(workspace, file, offset));
                Response::new_ok(id, place.as_ref().map(location_of))
            }
            LspRequestMethod::TextDocumentCompletion => Response::new_ok(
                id,
                cursor.and_then(|(file, offset)| completion::completions(workspace, file, offset)),
            ),
            LspRequestMethod::TextDocumentSemanticTokensFull => {
                Response::new_ok(id, file.map(tokens::semantic_tokens))
            }
            _ => refusal(request, ErrorCode::MethodNotFound, "sakhar has no such method"),
        }
    }
}

fn refusal(request: &Request, code: ErrorCode, message: &str) -> Response {
    Response::new_err(request.id.clone(), code as i32, message.into())
}
