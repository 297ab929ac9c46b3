//! Passes requests and notifications between the editor and the Java server.
//!
//! Nothing here waits for that server. A request that it has not answered in time, or cannot answer because it has gone,
//! gets this server's own answer.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::bodies::BodiesProject;
use super::edits::Purpose;
use super::mirror::{Mirror, Mirrored};
use super::places::{ToEditor, mirrored, refusal, to_java};
use super::problems::{Problems, is_same};
use super::process::Process;
use super::rescue::{QUESTION, Rescue};
use super::setup;
use super::words::has_word;
use crate::answers::{self, COMPLETION, REFERENCES, RENAME, TOKENS};
use crate::layout::sources_in;
use crate::outline::word_at;
use crate::params::MessageParams;
use crate::protocol::{path_of, real_path, uri_of};
use crate::transport::{Code, Message, Outbox, Outcome, Request, field, items};
use crate::workspace::Workspace;

/// How long the Java server has to start, and to answer a request about one document.
const PATIENCE: Duration = Duration::from_secs(20);
const TIME_TO_END: Duration = Duration::from_secs(3);
/// The other open files are checked again once the user has paused for this long.
const PAUSE: Duration = Duration::from_millis(600);
const INITIALIZE: u64 = 0;

/// A request of the editor's that the Java server is to answer.
struct Pending {
    request: Request,
    document: Option<Mirrored>,
    /// The mirror's clock when it was sent, or `None` while the Java server is starting.
    asked_at: Option<u32>,
    deadline: Option<Instant>,
}

pub(crate) struct JavaServer {
    command: String,
    process: Process,
    editor: Outbox,
    mirror: Mirror,
    /// Its result for `initialize`, once it has started.
    greeting: Option<Value>,
    started: Instant,
    is_said_to_be_slow: bool,
    /// The editor's notifications from before it had started.
    early: Vec<(String, Value)>,
    /// By the id that it has been given.
    pending: BTreeMap<u64, Pending>,
    /// Its own ids for the requests that it has sent to the editor, by the ids that they have there.
    relayed: BTreeMap<u64, Value>,
    last_id: u64,
    /// The last completion's document, and the mirror's clock at the last request that may lead to an edit later.
    completed_in: Option<Mirrored>,
    offered_at: u32,
    /// By the real path of the source.
    problems: BTreeMap<PathBuf, Problems>,
    /// When to check the open files again, and the file whose change makes that needful, if it is only one.
    recheck: Option<(Instant, Option<PathBuf>)>,
    /// The editor's settings, and what they were last sent as.
    settings: [Value; 2],
    refreshes_tokens: bool,
    rescue: Rescue,
}

impl JavaServer {
    /// `params` are those of the editor's `initialize`. `tell` gets the server's messages, and `None` when it ends.
    pub(crate) fn start(
        command: &str,
        params: &Value,
        (workspace, editor): (&Workspace, Outbox),
        tell: impl Fn(Option<Message>) + Send + 'static,
    ) -> io::Result<Self> {
        let process = Process::start(command, tell)?;
        let bodies = BodiesProject::new(&setup::classpath(&workspace.sets))?;
        let own = setup::initialize(params.clone(), &workspace.sets, &bodies.project.root);
        let settings = [params, &own].map(|it| it["initializationOptions"]["settings"].clone());
        process.outbox.request(INITIALIZE, "initialize", own);
        Ok(Self {
            command: command.into(),
            mirror: Mirror::new(process.outbox.clone(), bodies),
            process,
            editor,
            greeting: None,
            started: Instant::now(),
            is_said_to_be_slow: false,
            early: Vec::new(),
            pending: BTreeMap::new(),
            relayed: BTreeMap::new(),
            last_id: INITIALIZE,
            completed_in: None,
            offered_at: 0,
            problems: BTreeMap::new(),
            recheck: None,
            rescue: Rescue::default(),
            settings,
            refreshes_tokens: params["capabilities"]["workspace"]["semanticTokens"]["refreshSupport"] == true,
        })
    }

    pub(crate) fn is_ready(&self) -> bool {
        self.greeting.is_some()
    }

    fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    fn notify(&mut self, method: &str, params: Value) {
        match self.is_ready() {
            true => self.process.outbox.notify(method, params),
            false => self.early.push((method.into(), params)),
        }
    }

    /// Sends the shadow of the file at `path`, which is open.
    pub(crate) fn update(&mut self, workspace: &mut Workspace, path: &Path) {
        if self.is_ready() {
            let clock = self.mirror.clock;
            self.mirror.update_open(workspace, path);
            self.note_change(clock, Some(path));
            // It says nothing new if its text has not changed, but the source may have.
            if let Some((problems, now)) = self.problems.get_mut(path).zip(self.mirror.documents.get(path))
                && problems.shadow.java.text() == now.shadow.java.text()
            {
                problems.shadow = now.shadow.clone();
            }
        }
    }

    fn note_change(&mut self, clock: u32, path: Option<&Path>) {
        if self.mirror.clock != clock {
            let only = path
                .filter(|&path| self.recheck.as_ref().is_none_or(|(_, only)| only.as_deref() == Some(path)));
            self.recheck = Some((Instant::now() + PAUSE, only.map(Path::to_owned)));
        }
    }

    /// The file at `path` has been opened. If the Java server holds it already, it has no reason of its own to check it.
    pub(crate) fn opened(&mut self, path: &Path) {
        self.recheck =
            self.mirror.documents.contains_key(path).then(|| (Instant::now(), None)).or(self.recheck.take());
    }

    /// The editor has closed the file at `path`, whose path under its source folder is `home`.
    pub(crate) fn closed(&mut self, path: &Path, home: PathBuf) {
        self.problems.remove(path);
        self.mirror.backlog.insert(home);
    }

    /// Plans to read the closed files under `folder` again.
    pub(crate) fn rescan(&mut self, folder: &Path) {
        let held =
            self.mirror.documents.values().map(|it| it.home.clone()).filter(|home| home.starts_with(folder));
        let files: Vec<PathBuf> = sources_in(folder, "java").chain(held).collect();
        self.mirror.backlog.extend(files);
    }

    /// The file or the folder at `home` has changed on the disk.
    pub(crate) fn changed(&mut self, home: &Path, is_new: bool) {
        self.rescan(home);
        let kind = if !home.exists() {
            3
        } else if is_new {
            1
        } else {
            2
        };
        let path = real_path(home);
        // jdtls closes a file that has been deleted.
        if kind == 3 {
            self.mirror.close(&path);
        }
        self.mirror.saved.extend(self.mirror.documents.contains_key(&path).then_some(path));
        self.notify(
            "workspace/didChangeWatchedFiles",
            json!({ "changes": [{ "uri": uri_of(home), "type": kind }] }),
        );
        self.recheck = Some((Instant::now() + PAUSE, None));
    }

    /// Tells the Java server of new source sets, or of the editor's new `settings`.
    pub(crate) fn configure(&mut self, workspace: &Workspace, settings: Option<Value>) {
        let is_told = settings.is_some();
        self.settings[0] = settings.unwrap_or_else(|| self.settings[0].take());
        let mut all = self.settings[0].clone();
        setup::add_settings(&mut all, &workspace.sets);
        if std::mem::replace(&mut self.settings[1], all.clone()) != all || is_told {
            self.notify("workspace/didChangeConfiguration", json!({ "settings": all }));
        }
        _ = self.mirror.bodies.project.set_classpath(&setup::classpath(&workspace.sets));
    }

    pub(crate) fn change_folders(&mut self, added: &[PathBuf], removed: &[PathBuf]) {
        self.notify("workspace/didChangeWorkspaceFolders", setup::folder_change(added, removed));
    }

    /// Passes on a notification of the editor's that this server has no use for.
    pub(crate) fn pass_on(&mut self, method: &str, mut params: Value) {
        let document = MessageParams(&params).uri().and_then(|uri| mirrored(&self.mirror, uri));
        // On a save, jdtls puts the text on the disk in the place of the shadow.
        if method.ends_with("Save") && document.is_none_or(|it| !it.shadow.is_plain()) {
            return;
        }
        to_java(&self.mirror, &mut params, None);
        self.notify(method, params);
    }

    fn catch_up(&mut self, workspace: &mut Workspace) -> bool {
        let (Some(home), clock) = (self.mirror.backlog.pop_first(), self.mirror.clock) else { return false };
        self.mirror.update_closed(workspace, &home);
        self.note_change(clock, None);
        true
    }

    /// When there is next something to do for [`work`](Self::work).
    pub(crate) fn next_work(&self) -> Option<Instant> {
        let own = match self.is_ready() {
            true if !self.mirror.backlog.is_empty() => Some(self.started),
            true => self.recheck.as_ref().map(|(when, _)| *when),
            false => (!self.is_said_to_be_slow).then(|| self.started + PATIENCE),
        };
        self.pending.values().filter_map(|it| it.deadline).chain(own).chain(self.rescue.due).min()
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
        let Some((_, changed)) = self.recheck.take_if(|(when, _)| *when <= now) else { return };
        let is_jdtls = self
            .greeting
            .as_ref()
            .is_some_and(|it| it["serverInfo"]["name"].as_str().is_some_and(|name| name.contains("JDT")));
        let others = workspace.files.keys().filter(|path| is_jdtls && Some(*path) != changed.as_ref());
        for document in others.filter_map(|path| self.mirror.documents.get(path)) {
            self.process
                .outbox
                .notify("java/validateDocument", json!({ "textDocument": { "uri": document.uri } }));
        }
    }

    fn answer_alone(&self, workspace: &Workspace, request: Request) {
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
    fn hidden_use(&self, workspace: &Workspace, request: &Request) -> Option<Value> {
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
    fn restore_problems(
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
