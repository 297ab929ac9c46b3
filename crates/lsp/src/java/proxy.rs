//! Takes the Java server's messages, and does the work that falls due while the editor is silent.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::edits::Purpose;
use super::places::ToEditor;
use super::problems::Problems;
use super::rescue::QUESTION;
use super::state::{INITIALIZE, JavaServer, LONG_PAUSE, PATIENCE, PAUSE, Pending, TIME_TO_END};
use crate::answers::RENAME;
use crate::protocol::{path_of, real_path};
use crate::transport::{Code, Message, Outcome, Request, items};
use crate::workspace::Workspace;

impl JavaServer {
    /// When there is next something to do for [`work`](Self::work).
    pub(crate) fn next_work(&self) -> Option<Instant> {
        let own = match self.is_ready() {
            true if !self.mirror.backlog.is_empty() => Some(self.started),
            true => self.recheck.as_ref().map(|(when, _)| *when),
            false => (!self.is_said_to_be_slow).then(|| self.started + PATIENCE),
        };
        self.pending
            .values()
            .filter_map(|it| it.deadline)
            .chain(own)
            .chain(self.rescue.due)
            .chain(self.second_check.as_ref().map(|(when, _)| *when))
            .min()
    }

    /// Does a small piece of the work that is due.
    pub(crate) fn work(&mut self, workspace: &mut Workspace) {
        let now = Instant::now();
        let late: Vec<(u64, Pending)> =
            self.pending.extract_if(.., |_, it| it.deadline.is_some_and(|it| it <= now)).collect();
        if (!late.is_empty() || !self.is_ready() && self.started + PATIENCE <= now)
            && !std::mem::replace(&mut self.is_said_to_be_slow, true)
        {
            self.editor.warn(&format!(
                "The Java server `{}` is slow to answer. sakhar goes on, and uses it when it does.",
                self.command
            ));
        }
        for (id, pending) in late {
            pending.asked_at.inspect(|_| self.process.outbox.notify("$/cancelRequest", json!({ "id": id })));
            self.answer_alone(workspace, pending.request);
        }
        self.rescue.ask_if_due(&self.process.outbox);
        if !self.is_ready() || self.catch_up(workspace) {
            return;
        }
        let mut paths =
            Vec::from_iter(self.second_check.take_if(|(when, _)| *when <= now).map(|(_, path)| path));
        if let Some((_, changed)) = self.recheck.take_if(|(when, _)| *when <= now) {
            paths.extend(workspace.files.keys().filter(|path| Some(*path) != changed.as_ref()).cloned());
            self.second_check = changed.map(|path| (now + LONG_PAUSE, path));
        }
        let is_jdtls = self
            .greeting
            .as_ref()
            .is_some_and(|it| it["serverInfo"]["name"].as_str().is_some_and(|name| name.contains("JDT")));
        for document in paths.iter().filter(|_| is_jdtls).filter_map(|path| self.mirror.documents.get(path)) {
            self.process
                .outbox
                .notify("java/validateDocument", json!({ "textDocument": { "uri": document.uri } }));
        }
    }

    /// Passes on the editor's response to a request of the Java server's.
    pub(crate) fn relay(&mut self, id: &Value, outcome: Outcome) {
        if let Some(own) = id.as_u64().and_then(|id| self.relayed.remove(&id)) {
            self.process.outbox.respond(own, outcome);
        }
    }

    /// The Java server's diagnostics for the open file at `path`.
    pub(crate) fn problems(&self, workspace: &Workspace, path: &Path) -> Vec<Value> {
        let shown = self
            .problems
            .get(path)
            .zip(workspace.files.get(path))
            .map(|(it, file)| it.shown(workspace, &file.source));
        shown.into_iter().flatten().map(|(_, shown)| shown).collect()
    }

    /// Takes a message of the Java server's. It gives the open file whose diagnostics that has changed, or why the
    /// server is of no use.
    pub(crate) fn receive(
        &mut self,
        workspace: &mut Workspace,
        message: Message,
    ) -> Result<Option<PathBuf>, String> {
        let mut mapper = ToEditor {
            workspace,
            mirror: &self.mirror,
            asked_about: None,
            asked_at: self.offered_at,
            purpose: Purpose::Other,
        };
        match message {
            Message::Response { id, outcome } if id == INITIALIZE && !self.is_ready() => self.begin(
                workspace,
                outcome.map_err(|error| format!("it refused to start: {}", error["message"]))?,
            ),
            Message::Response { id, outcome } if id == QUESTION => {
                if outcome.is_ok_and(|answer| {
                    self.rescue.take_answer(&answer, &workspace.sets, &self.process.outbox)
                }) {
                    self.mirror.reopen();
                    self.recheck = Some((Instant::now() + PAUSE, None));
                    self.editor.warn(
                        "The Java server could not import the Maven or Gradle build. It uses the source folders and the jars \
                         that sakhar has found.",
                    );
                }
            }
            Message::Response { id, outcome } => {
                let Some(Pending { request, document, asked_at, .. }) =
                    id.as_u64().and_then(|id| self.pending.remove(&id))
                else {
                    return Ok(None);
                };
                mapper.purpose = match request.method.as_str() {
                    RENAME => Purpose::Renaming,
                    method if method.ends_with("ormatting") => Purpose::Formatting,
                    _ => Purpose::Other,
                };
                (mapper.asked_about, mapper.asked_at) = (document, asked_at.unwrap_or(0));
                let legend = self
                    .greeting
                    .as_ref()
                    .map_or(&Value::Null, |it| &it["capabilities"]["semanticTokensProvider"]["legend"]);
                match outcome {
                    Ok(result) => {
                        self.editor.respond(request.id.clone(), mapper.result(&request, result, legend))
                    }
                    // The editor was promised features that this Java server may lack.
                    Err(error)
                        if error["code"] == Code::MethodNotFound as i32
                            && request.method.starts_with("textDocument/") =>
                    {
                        self.answer_alone(workspace, request)
                    }
                    Err(error) => self.editor.respond(request.id, Err(error)),
                }
            }
            Message::Notification { method, params } if method == "textDocument/publishDiagnostics" => {
                return Ok(self.take_problems(workspace, params));
            }
            Message::Notification { method, params } if method == "$/cancelRequest" => {
                let relayed = self.relayed.iter().find(|(_, own)| **own == params["id"]);
                relayed.inspect(|(id, _)| self.editor.notify(&method, json!({ "id": id })));
            }
            Message::Notification { method, mut params } => {
                // What jdtls has checked while it was importing the project may have false errors.
                if method == "language/eventNotification"
                    || method == "language/status" && params["type"] == "ServiceReady"
                {
                    self.recheck = Some((Instant::now() + PAUSE, None));
                }
                if method == "language/status" {
                    self.rescue.note_status(&params, &mapper.workspace.sets);
                }
                if mapper.map(&mut params, None).is_ok() {
                    self.editor.notify(&method, params);
                }
            }
            Message::Request(Request { id, method, mut params }) => match mapper.map(&mut params, None) {
                Ok(()) => {
                    let own = self.next_id();
                    self.relayed.insert(own, id);
                    self.editor.request(own, &method, params);
                }
                Err(error) => {
                    self.editor.warn(error["message"].as_str().unwrap_or_default());
                    self.process
                        .outbox
                        .respond(id, Ok(json!({ "applied": false, "failureReason": error["message"] })));
                }
            },
            Message::Malformed { .. } => {}
        }
        Ok(None)
    }

    fn take_problems(&mut self, workspace: &Workspace, params: Value) -> Option<PathBuf> {
        let uri = params["uri"].as_str()?;
        let Some(document) = self.mirror.at(uri) else {
            if !path_of(uri).is_some_and(|path| {
                self.mirror.bodies.has(&path) || workspace.files.contains_key(&real_path(&path))
            }) {
                self.editor.notify("textDocument/publishDiagnostics", params);
            }
            return None;
        };
        // Those of a closed file would go out of date, since it is not checked again.
        workspace.files.get(&document.path)?;
        let problems =
            Problems { sent: items(&params["diagnostics"]).to_vec(), shadow: document.shadow.clone() };
        self.problems.insert(document.path.clone(), problems);
        Some(document.path.clone())
    }

    /// Gives the Java server, which has just started, all that has happened in the meantime.
    fn begin(&mut self, workspace: &mut Workspace, greeting: Value) {
        let sync = &greeting["capabilities"]["textDocumentSync"];
        self.mirror.is_incremental = *sync == 2 || sync["change"] == 2;
        self.greeting = Some(greeting);
        for (method, params) in
            [("initialized".into(), json!({}))].into_iter().chain(std::mem::take(&mut self.early))
        {
            self.notify(&method, params);
        }
        // The open files come last, or they would be checked against classes that lack their generated members.
        while self.catch_up(workspace) {}
        for path in Vec::from_iter(workspace.files.keys().cloned()) {
            self.update(workspace, &path);
        }
        for pending in std::mem::take(&mut self.pending).into_values() {
            self.ask(workspace, pending.request);
        }
        if self.refreshes_tokens {
            self.editor.request("tokens", "workspace/semanticTokens/refresh", Value::Null);
        }
    }

    /// Goes on without the Java server, which has ended by itself unless there is another `reason`.
    pub(crate) fn give_up(mut self, workspace: &Workspace, reason: Option<String>) {
        for pending in std::mem::take(&mut self.pending).into_values() {
            self.answer_alone(workspace, pending.request);
        }
        let reason = reason.unwrap_or_else(|| self.process.end(Duration::from_millis(300)));
        self.editor.warn(&format!(
            "The Java server `{}` has stopped ({reason}). sakhar goes on without it.",
            self.command
        ));
    }

    /// Asks the Java server to save its state and end.
    pub(crate) fn stop(mut self, workspace: &Workspace) {
        for pending in std::mem::take(&mut self.pending).into_values() {
            self.answer_alone(workspace, pending.request);
        }
        if self.is_ready() {
            self.process.outbox.request("shutdown", "shutdown", Value::Null);
            self.process.outbox.notify("exit", Value::Null);
            self.process.end(TIME_TO_END);
        }
    }
}
