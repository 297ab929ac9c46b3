//! The loop over the messages of the editor and of the Java server.
//!
//! An edit only marks its file as stale. The messages that are waiting are all taken before any file is checked, and
//! the check waits for a short pause. So a burst of typing costs one check, a request that has been cancelled costs
//! nothing, and any other request is answered from text that has been checked.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::grammars::Grammars;
use crate::java::JavaServer;
use crate::params::MessageParams;
use crate::protocol::{has_extension, offset_of, path_of, real_path};
use crate::transport::{Code, Message, Outbox, Request, items};
use crate::watching::{DiskWatcher, is_read, is_settings};
use crate::workspace::{Options, SourceSets, Workspace};
use crate::{answers, diagnostics, handshake};

/// Edits that come closer together than this are one burst. Nobody types so fast.
const PAUSE: Duration = Duration::from_millis(30);
/// After a sketch, the whole file waits for this pause, in which the Java server works on its completions.
const PAUSE_AFTER_SKETCH: Duration = Duration::from_millis(250);
/// A Java server that starts this quickly has its capabilities passed on.
const WAIT_FOR_JAVA: Duration = Duration::from_millis(400);

const BODIES_NOT_RUN: &str = "Some macros have Java bodies, which run only with `--run-bodies`. Until then, Java's errors \
                              around their calls are hidden, and what they declare is unknown.";

fn warn_once(editor: &Outbox, told: &mut BTreeSet<String>, warning: &str) {
    if told.insert(warning.into()) {
        editor.warn(warning);
    }
}

enum Event {
    /// `None` when that peer has left.
    Editor(Option<Message>),
    Java(Option<Message>),
    /// A path that has changed, and whether it is new.
    Disk(PathBuf, bool),
}

/// Serves until the editor leaves, and says whether it asked for a shutdown first.
pub(crate) fn serve(
    options: Options,
    mut input: impl BufRead + Send + 'static,
    output: impl Write + Send + 'static,
) -> io::Result<bool> {
    let (editor, writer) = Outbox::to(output);
    let initialize = loop {
        match Message::read(&mut input) {
            Some(Message::Request(request)) if request.method == "initialize" => break Some(request),
            Some(Message::Request(Request { id, .. })) => {
                editor.respond(id, Err(Code::ServerNotInitialized.saying("`initialize` must come first")))
            }
            Some(Message::Malformed { id, error }) => editor.respond(id, Err(error)),
            Some(Message::Notification { method, .. }) if method == "exit" => break None,
            Some(_) => {}
            None => break None,
        }
    };
    let was_shut_down = initialize.is_some_and(|initialize| {
        let (sender, events) = mpsc::channel();
        let from_editor = sender.clone();
        thread::spawn(move || {
            let messages = std::iter::from_fn(|| Message::read(&mut input)).map(Some).chain([None]);
            messages.map(Event::Editor).try_for_each(|event| from_editor.send(event).ok())
        });
        Session::start(options, initialize, editor.clone(), (sender, events)).run()
    });
    drop(editor);
    writer.join().unwrap_or(Ok(())).map(|()| was_shut_down)
}

struct Session {
    editor: Outbox,
    events: Receiver<Event>,
    /// Those that have been taken from the channel, to look for cancellations.
    inbox: VecDeque<Event>,
    workspace: Workspace,
    java: Option<JavaServer>,
    watcher: DiskWatcher,
    /// What asks the editor to report changes on the disk, until it has been sent.
    registration: Option<Value>,
    /// The paths that have changed on the disk, each with whether it is new.
    changed: BTreeMap<PathBuf, bool>,
    /// The macro files whose unsaved text has changed.
    edited_macros: BTreeSet<PathBuf>,
    /// The open files that are to be checked and published.
    unchecked: BTreeSet<PathBuf>,
    /// This server's own diagnostics of each open file.
    found: BTreeMap<PathBuf, Vec<Value>>,
    last_edit: Instant,
    /// The last edit came after a pause, so the Java server gets it at once.
    is_keystroke: bool,
    /// The Java server has a sketch of the last edit.
    is_sketched: bool,
    /// The warnings that the user has had.
    told: BTreeSet<String>,
    is_shut_down: bool,
}

impl Session {
    fn start(
        mut options: Options,
        initialize: Request,
        editor: Outbox,
        (sender, events): (Sender<Event>, Receiver<Event>),
    ) -> Self {
        let params = &initialize.params;
        options.runs_bodies |= params["initializationOptions"]["runBodies"] == true;
        let workspace = Workspace::new(SourceSets::new(options, handshake::roots(params)));
        let from_disk = sender.clone();
        let java = workspace.sets.options.java_server.as_ref().map(|command| {
            let started = JavaServer::start(command, params, (&workspace, editor.clone()), move |it| {
                _ = sender.send(Event::Java(it))
            });
            started.map_err(|error| {
                format!("Cannot start the Java server `{command}`: {error}. sakhar goes on without it.")
            })
        });
        let (deadline, mut inbox, mut capabilities) = (Instant::now() + WAIT_FOR_JAVA, VecDeque::new(), None);
        while matches!(java, Some(Ok(_))) && capabilities.is_none() {
            let event = events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok();
            capabilities = match &event {
                Some(Event::Java(Some(Message::Response { outcome: Ok(result), .. }))) => {
                    Some(result["capabilities"].clone())
                }
                Some(Event::Java(None)) | None => Some(Value::Null),
                _ => None,
            };
            inbox.extend(event);
        }
        editor.respond(initialize.id, Ok(handshake::greeting(capabilities.as_ref())));
        Self {
            java: java.and_then(|started| started.map_err(|why| editor.warn(&why)).ok()),
            editor,
            events,
            inbox,
            workspace,
            watcher: DiskWatcher::new(move |path, is_new| _ = from_disk.send(Event::Disk(path, is_new))),
            registration: handshake::watch_registration(params),
            changed: BTreeMap::new(),
            edited_macros: BTreeSet::new(),
            unchecked: BTreeSet::new(),
            found: BTreeMap::new(),
            last_edit: Instant::now(),
            is_keystroke: false,
            is_sketched: false,
            told: BTreeSet::new(),
            is_shut_down: false,
        }
    }

    fn run(mut self) -> bool {
        self.take_in_new_sets();
        loop {
            self.inbox.extend(self.events.try_iter());
            let Some(event) = self.inbox.pop_front().or_else(|| self.wait()) else { continue };
            match event {
                Event::Editor(None) => break,
                Event::Editor(Some(Message::Notification { method, .. })) if method == "exit" => break,
                Event::Editor(Some(Message::Notification { method, params })) => self.note(&method, params),
                Event::Editor(Some(Message::Request(request))) => self.answer(request),
                Event::Editor(Some(Message::Response { id, outcome })) => {
                    _ = self.java.as_mut().map(|java| java.relay(&id, outcome))
                }
                Event::Editor(Some(Message::Malformed { id, error })) => self.editor.respond(id, Err(error)),
                Event::Java(message) => self.hear_java(message),
                Event::Disk(path, is_new) => self.note_disk(path, is_new),
            }
        }
        self.java.take().into_iter().for_each(|java| java.stop(&self.workspace));
        self.is_shut_down
    }

    /// Does the work that is due, or else waits for an event until some is.
    fn wait(&mut self) -> Option<Event> {
        let (now, pause_end) =
            (Instant::now(), self.last_edit + if self.is_sketched { PAUSE_AFTER_SKETCH } else { PAUSE });
        let has_own_work = !(self.workspace.stale.is_empty()
            && self.unchecked.is_empty()
            && self.changed.is_empty()
            && self.edited_macros.is_empty());
        let due =
            if has_own_work { Some(pause_end) } else { self.java.as_ref().and_then(JavaServer::next_work) };
        if std::mem::take(&mut self.is_keystroke) && self.java.is_some() {
            if !self.sketch() {
                self.refresh();
            }
        } else if due.is_none_or(|due| due > now) {
            return match self.events.recv_timeout(due.map_or(Duration::MAX, |due| due - now)) {
                Err(RecvTimeoutError::Disconnected) => Some(Event::Editor(None)),
                event => event.ok(),
            };
        } else if has_own_work {
            self.settle();
            self.check();
        } else if let Some(java) = &mut self.java {
            java.work(&mut self.workspace);
        }
        None
    }

    fn hear_java(&mut self, message: Option<Message>) {
        let Some(java) = &mut self.java else { return };
        let was_ready = java.is_ready();
        match message.ok_or(None).and_then(|message| java.receive(&mut self.workspace, message).map_err(Some))
        {
            Ok(Some(path)) if !self.unchecked.contains(&path) && !self.workspace.stale.contains(&path) => {
                self.publish(&path)
            }
            Ok(_) if was_ready == java.is_ready() => {}
            outcome => {
                if let Some((reason, java)) =
                    outcome.err().and_then(|reason| Some((reason, self.java.take()?)))
                {
                    java.give_up(&self.workspace, reason);
                }
                // Plain Java has changed hands.
                self.unchecked.extend(self.workspace.files.keys().cloned());
            }
        }
    }

    /// A notification that is malformed is ignored, as the protocol says.
    fn note(&mut self, method: &str, params: Value) {
        let (workspace, fields) = (&mut self.workspace, MessageParams(&params));
        match method {
            "initialized" => self
                .registration
                .take()
                .into_iter()
                .for_each(|it| self.editor.request("watch", "client/registerCapability", it)),
            "textDocument/didOpen" => {
                let path = workspace.open(fields);
                path.iter().zip(&mut self.java).for_each(|(path, java)| java.opened(path));
                self.note_edit(path);
            }
            "textDocument/didChange" => {
                let path = workspace.change(fields);
                self.note_edit(path);
            }
            "textDocument/didClose" => {
                let Some((uri, home)) =
                    fields.uri().and_then(|uri| Some((uri, workspace.file_at(uri)?.home.clone())))
                else {
                    return;
                };
                let path = workspace.close(uri);
                if let Some(path) = path.as_ref().filter(|path| !workspace.files.contains_key(*path)) {
                    self.found.remove(path);
                    self.java.iter_mut().for_each(|java| java.closed(path, home.clone()));
                }
                self.editor
                    .notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
                self.note_edit(path);
            }
            "workspace/didChangeWatchedFiles" => {
                let is_own = |change: &&Value| {
                    change["uri"]
                        .as_str()
                        .and_then(path_of)
                        .is_some_and(|it| is_read(&it) || it.extension().is_none())
                };
                let (own, others): (Vec<&Value>, Vec<&Value>) =
                    items(&params["changes"]).iter().partition(is_own);
                for change in own {
                    change["uri"]
                        .as_str()
                        .and_then(path_of)
                        .into_iter()
                        .for_each(|path| self.note_disk(path, change["type"] == 1));
                }
                if let Some(java) = self.java.as_mut().filter(|_| !others.is_empty()) {
                    java.pass_on(method, json!({ "changes": others }));
                }
            }
            "workspace/didChangeWorkspaceFolders" => {
                let [added, removed] =
                    ["added", "removed"].map(|name| handshake::folders(&params["event"][name]));
                workspace.sets.roots.retain(|root| !removed.contains(root) && !added.contains(root));
                workspace.sets.roots.extend(added.iter().cloned());
                self.java.iter_mut().for_each(|java| java.change_folders(&added, &removed));
                self.find_sets();
            }
            "workspace/didChangeConfiguration" => self
                .java
                .iter_mut()
                .for_each(|java| java.configure(workspace, Some(params["settings"].clone()))),
            "$/cancelRequest" => {
                if self.java.as_mut().is_some_and(|java| java.cancel(&params["id"])) {
                    self.editor
                        .respond(params["id"].clone(), Err(Code::RequestCancelled.saying("cancelled")));
                }
            }
            _ => {
                if let Some(path) =
                    fields.uri().filter(|_| method == "textDocument/didSave").and_then(path_of)
                {
                    self.note_disk(path, false);
                    self.refresh();
                }
                _ = self.java.as_mut().map(|java| java.pass_on(method, params));
            }
        }
    }

    fn note_edit(&mut self, path: Option<PathBuf>) {
        self.edited_macros.extend(path.filter(|it| has_extension(it, "javam") || has_extension(it, "peg")));
        (self.is_keystroke, self.last_edit) = (self.last_edit.elapsed() >= PAUSE, Instant::now());
    }

    fn note_disk(&mut self, path: PathBuf, is_new: bool) {
        if !path.starts_with(&self.workspace.sets.options.cache_dir) {
            *self.changed.entry(path).or_default() |= is_new;
            self.last_edit = Instant::now();
        }
    }

    /// Finds the source sets anew, and with them the macros of every file.
    fn find_sets(&mut self) {
        self.workspace.sets.find();
        self.workspace.stale.extend(self.workspace.files.keys().cloned());
    }

    fn take_in_new_sets(&mut self) {
        let sets = &mut self.workspace.sets;
        for error in sets.errors.drain(..).map(|error| error.to_string()) {
            warn_once(&self.editor, &mut self.told, &error);
        }
        let first = std::mem::replace(&mut sets.first_new, sets.all.len());
        for (set, _) in &sets.all[first..] {
            set.folders.iter().for_each(|folder| self.watcher.add(folder, true));
            set.settings_folders().iter().for_each(|folder| self.watcher.add(folder, false));
            self.java.iter_mut().for_each(|java| set.folders.iter().for_each(|folder| java.rescan(folder)));
        }
        sets.roots.iter().for_each(|root| self.watcher.add(root, false));
        if let Some(java) = self.java.as_mut().filter(|_| first < self.workspace.sets.all.len()) {
            java.configure(&self.workspace, None);
        }
    }

    /// Follows up all that has changed, on the disk too.
    fn settle(&mut self) {
        let changed = std::mem::take(&mut self.changed);
        if changed.iter().any(|(path, is_new)| {
            is_settings(path)
                || *is_new
                    && has_extension(path, "javam")
                    && !self.workspace.files.contains_key(&real_path(path))
        }) {
            self.find_sets();
        }
        let mut sets = BTreeSet::new();
        for path in std::mem::take(&mut self.edited_macros) {
            let readers = self.workspace.forget(&path);
            // With bodies to run, the closed files wait until the macro file is saved.
            sets.extend(readers.into_iter().filter(|_| !self.workspace.sets.options.runs_bodies));
        }
        for (path, is_new) in changed {
            let home = self.workspace.sets.home_of(&path);
            let readers = self.workspace.forget(&home);
            sets.extend(
                readers
                    .into_iter()
                    .filter(|_| !has_extension(&home, "java") || self.workspace.sets.options.runs_bodies),
            );
            if has_extension(&home, "peg") {
                self.workspace.grammar_files.iter_mut().for_each(|known| _ = known.insert(real_path(&home)));
            } else if !has_extension(&home, "javam") && self.workspace.sets.has(&home) {
                self.java.iter_mut().for_each(|java| java.changed(&home, is_new));
            }
        }
        for folder in sets.into_iter().flat_map(|index| &self.workspace.sets.all[index].0.folders) {
            self.java.iter_mut().for_each(|java| java.rescan(folder));
        }
        self.refresh();
    }

    /// Sends the Java server a sketch, if all that has changed is one long file, and says whether it has.
    fn sketch(&mut self) -> bool {
        let is_all = self.changed.is_empty() && self.edited_macros.is_empty();
        let java = self.java.as_mut().filter(|java| is_all && java.is_ready());
        let sketched = java.and_then(|java| Some((java, self.workspace.sketch()?)));
        self.is_sketched = sketched.map(|(java, path)| java.update(&mut self.workspace, &path)).is_some();
        self.is_sketched
    }

    /// Expands the open files that are stale, and sends them to the Java server.
    fn refresh(&mut self) {
        let paths = self.workspace.refresh();
        self.is_sketched = false;
        if let Some(java) = &mut self.java {
            paths.iter().for_each(|path| java.update(&mut self.workspace, path));
        }
        self.unchecked.extend(paths);
        self.take_in_new_sets();
    }

    fn check(&mut self) {
        for path in Vec::from_iter(self.unchecked.extract_if(.., |path| !self.workspace.stale.contains(path)))
        {
            let Some(file) = self.workspace.files.get(&path) else { continue };
            if self.java.is_some()
                && file.revision.as_ref().is_some_and(|revision| !revision.not_run.is_empty())
            {
                warn_once(&self.editor, &mut self.told, BODIES_NOT_RUN);
            }
            let found = match file.is_grammar() {
                true => {
                    let found = Grammars::of(&self.workspace).diagnostics(&path);
                    found.iter().filter_map(|it| diagnostics::convert(&self.workspace, it, file)).collect()
                }
                false => diagnostics::check(
                    &mut self.workspace,
                    &path,
                    self.java.as_ref().is_some_and(JavaServer::is_ready),
                ),
            };
            self.found.insert(path.clone(), found.iter().map(|it| json!(it)).collect());
            self.publish(&path);
        }
    }

    fn publish(&self, path: &Path) {
        let Some(file) = self.workspace.files.get(path) else { return };
        let of_java = self.java.iter().flat_map(|java| java.problems(&self.workspace, path));
        let all: Vec<Value> = self.found.get(path).into_iter().flatten().cloned().chain(of_java).collect();
        let buffers = self
            .workspace
            .buffers
            .iter()
            .filter(|(_, it)| it.path == path && it.source.text() == file.source.text());
        for (uri, buffer) in buffers {
            let mut params = json!({ "uri": uri, "diagnostics": all });
            buffer.version.inspect(|&version| params["version"] = version.into());
            self.editor.notify("textDocument/publishDiagnostics", params);
        }
    }

    fn answer(&mut self, request: Request) {
        let cancels_it = |event: &Event| matches!(event, Event::Editor(Some(Message::Notification { method, params })) if method == "$/cancelRequest" && params["id"] == request.id);
        let refusal = match request.method.as_str() {
            _ if self.is_shut_down => Some(Code::InvalidRequest.saying("the server is shut down")),
            "initialize" => Some(Code::InvalidRequest.saying("the server is initialized already")),
            _ if self.inbox.iter().any(cancels_it) => Some(Code::RequestCancelled.saying("cancelled")),
            _ => answers::fault_in(&request),
        };
        if let Some(error) = refusal {
            return self.editor.respond(request.id, Err(error));
        }
        let params = MessageParams(&request.params);
        let mut is_sketched = false;
        if let Some((uri, buffer)) =
            params.uri().and_then(|uri| Some((uri, self.workspace.buffers.get(uri)?)))
        {
            let is_typing =
                [answers::COMPLETION, "textDocument/signatureHelp"].contains(&request.method.as_str());
            let cursor = params.position().filter(|_| is_typing).map(|at| offset_of(&buffer.source, at));
            let path = buffer.path.clone();
            self.workspace.focus(uri, cursor);
            is_sketched = is_typing && self.workspace.stale.contains(&path) && self.sketch();
        }
        if !is_sketched {
            self.settle();
        }
        self.is_shut_down = request.method == "shutdown";
        let own = if self.is_shut_down {
            Some(Ok(Value::Null))
        } else {
            answers::before_java(&self.workspace, &request)
        };
        if let Some(java) = self.java.as_mut().filter(|_| own.is_none()) {
            java.ask(&mut self.workspace, request);
            return self.check();
        }
        self.check();
        self.java.take_if(|_| self.is_shut_down).into_iter().for_each(|java| java.stop(&self.workspace));
        let unknown = || Err(Code::MethodNotFound.saying("sakhar has no such method"));
        let outcome =
            own.or_else(|| answers::without_java(&self.workspace, &request)).unwrap_or_else(unknown);
        self.editor.respond(request.id, outcome);
    }
}
