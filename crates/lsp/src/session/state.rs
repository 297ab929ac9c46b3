//! The state of a session, and its start.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::handshake;
use crate::java::JavaServer;
use crate::transport::{Message, Outbox, Request};
use crate::watching::DiskWatcher;
use crate::workspace::{Options, SourceSets, Workspace};

/// Edits that come closer together than this are one burst. Nobody types so fast.
pub(super) const PAUSE: Duration = Duration::from_millis(30);
/// After a sketch, the whole file waits for this pause, in which the Java server works on its completions.
pub(super) const PAUSE_AFTER_SKETCH: Duration = Duration::from_millis(250);
/// A Java server that starts this quickly has its capabilities passed on.
pub(super) const WAIT_FOR_JAVA: Duration = Duration::from_millis(400);

pub(super) const BODIES_NOT_RUN: &str = "Some macros have Java bodies, which run only with `--run-bodies`. Until then, Java's errors \
                              around their calls are hidden, and what they declare is unknown.";

pub(super) fn warn_once(editor: &Outbox, told: &mut BTreeSet<String>, warning: &str) {
    if told.insert(warning.into()) {
        editor.warn(warning);
    }
}

pub(super) enum Event {
    /// `None` when that peer has left.
    Editor(Option<Message>),
    Java(Option<Message>),
    /// A path that has changed, and whether it is new.
    Disk(PathBuf, bool),
}

pub(super) struct Session {
    pub(super) editor: Outbox,
    pub(super) events: Receiver<Event>,
    /// Those that have been taken from the channel, to look for cancellations.
    pub(super) inbox: VecDeque<Event>,
    pub(super) workspace: Workspace,
    pub(super) java: Option<JavaServer>,
    pub(super) watcher: DiskWatcher,
    /// What asks the editor to report changes on the disk, until it has been sent.
    pub(super) registration: Option<Value>,
    /// The paths that have changed on the disk, each with whether it is new.
    pub(super) changed: BTreeMap<PathBuf, bool>,
    /// The macro files whose unsaved text has changed.
    pub(super) edited_macros: BTreeSet<PathBuf>,
    /// The open files that are to be checked and published.
    pub(super) unchecked: BTreeSet<PathBuf>,
    /// This server's own diagnostics of each open file.
    pub(super) found: BTreeMap<PathBuf, Vec<Value>>,
    pub(super) last_edit: Instant,
    /// The last edit came after a pause, so the Java server gets it at once.
    pub(super) is_keystroke: bool,
    /// The Java server has a sketch of the last edit.
    pub(super) is_sketched: bool,
    /// The warnings that the user has had.
    pub(super) told: BTreeSet<String>,
    pub(super) is_shut_down: bool,
}

impl Session {
    pub(super) fn start(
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
}
