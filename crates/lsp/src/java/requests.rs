//! Passes the editor's requests to the Java server.
//!
//! Nothing here waits for that server. A request that it has not answered in time, or cannot answer because it has gone,
//! gets this server's own answer.

use std::time::Instant;

use serde_json::{Value, json};

use super::mirror::Mirrored;
use super::places::{mirrored, refusal, to_java};
use super::problems::is_same;
use super::state::{JavaServer, PATIENCE, Pending};
use super::words::has_word;
use crate::answers::{self, COMPLETION, REFERENCES, RENAME, TOKENS};
use crate::outline::word_at;
use crate::params::MessageParams;
use crate::transport::{Code, Request, field, items};
use crate::workspace::Workspace;

impl JavaServer {
    pub(super) fn answer_alone(&self, workspace: &Workspace, request: Request) {
        let unanswered = || match request.method.as_str() {
            method if method.ends_with("/resolve") => Ok(request.params.clone()),
            method if method.starts_with("textDocument/") || method == "workspace/symbol" => Ok(Value::Null),
            _ => Err(Code::RequestFailed.saying("The Java server has not answered.")),
        };
        self.editor.respond(
            request.id.clone(),
            answers::without_java(workspace, &request).unwrap_or_else(unanswered),
        );
    }

    pub(crate) fn ask(&mut self, workspace: &mut Workspace, request: Request) {
        let (id, method) = (self.next_id(), request.method.as_str());
        if !self.is_ready() {
            // The words of macros are not to wait for their colours.
            if self.started.elapsed() >= PATIENCE || method == TOKENS {
                return self.answer_alone(workspace, request);
            }
            let deadline = Some(self.started + PATIENCE);
            self.pending.insert(id, Pending { request, document: None, asked_at: None, deadline });
            return;
        }
        let is_of_document = method.starts_with("textDocument/") && ![REFERENCES, RENAME].contains(&method);
        // Whatever searches the project, or may edit it, needs the present shadow of every file.
        while (!is_of_document || method.ends_with("codeAction"))
            && !method.ends_with("/resolve")
            && self.catch_up(workspace)
        {}
        if let Some(error) = (method == RENAME).then(|| self.hidden_use(workspace, &request)).flatten() {
            return self.editor.respond(request.id, Err(error));
        }
        let mut params = request.params.clone();
        let mut document = MessageParams(&params).uri().and_then(|uri| mirrored(&self.mirror, uri)).cloned();
        let mut asked_at = self.mirror.clock;
        match method {
            "completionItem/resolve" => document.clone_from(&self.completed_in),
            "codeAction/resolve" => asked_at = self.offered_at,
            _ => to_java(&self.mirror, &mut params, None),
        }
        match method {
            COMPLETION => self.completed_in.clone_from(&document),
            "textDocument/codeAction" | "workspace/executeCommand" => self.offered_at = asked_at,
            _ => {}
        }
        if let Some(document) =
            document.as_ref().filter(|it| method == "textDocument/codeAction" && !it.shadow.is_plain())
        {
            self.restore_problems(workspace, document, &request.params, &mut params);
        }
        self.process.outbox.request(id, method, params);
        let deadline =
            (is_of_document || method == "completionItem/resolve").then(|| Instant::now() + PATIENCE);
        self.pending.insert(id, Pending { request, document, asked_at: Some(asked_at), deadline });
    }

    /// The refusal of a renaming that may miss a use of the name, in text that the Java server cannot see.
    pub(super) fn hidden_use(&self, workspace: &Workspace, request: &Request) -> Option<Value> {
        let (file, offset) = answers::cursor(workspace, request)?;
        let name = Some(word_at(file.source.text(), offset).0).filter(|name| !name.is_empty())?;
        let hides_it = |Mirrored { shadow, .. }: &&Mirrored| match shadow.is_unexpanded {
            true => has_word(shadow.source.text(), name),
            false => {
                !shadow.doubtful.is_empty() && shadow.left_out().into_iter().any(|text| has_word(text, name))
            }
        };
        let file = self.mirror.documents.values().find(hides_it)?.home.file_name()?.display();
        Some(refusal(&format!("{file} has `{name}` in code that cannot be expanded now")))
    }

    /// A quick fix goes by the range of its diagnostic, so the Java server gets back exactly those that it has sent.
    pub(super) fn restore_problems(
        &self,
        workspace: &Workspace,
        document: &Mirrored,
        asked: &Value,
        params: &mut Value,
    ) {
        let shown = self
            .problems
            .get(&document.path)
            .map(|it| it.shown(workspace, &document.shadow.source))
            .unwrap_or_default();
        let sent = |asked: &Value| Some(shown.iter().find(|(_, it)| is_same(it, asked))?.0.clone());
        *field(field(params, "context"), "diagnostics") =
            items(&asked["context"]["diagnostics"]).iter().filter_map(sent).collect();
    }

    /// Whether the editor's request `id` was waiting for the Java server. It then waits no longer.
    pub(crate) fn cancel(&mut self, id: &Value) -> bool {
        let Some((own, pending)) = self.pending.extract_if(.., |_, it| it.request.id == *id).next() else {
            return false;
        };
        pending.asked_at.inspect(|_| self.process.outbox.notify("$/cancelRequest", json!({ "id": own })));
        true
    }
}
