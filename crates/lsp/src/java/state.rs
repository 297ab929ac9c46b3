//! What this server knows of the Java server, and of the requests that are on their way.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::bodies::BodiesProject;
use super::mirror::{Mirror, Mirrored};
use super::problems::Problems;
use super::process::Process;
use super::rescue::Rescue;
use super::setup;
use crate::transport::{Message, Outbox, Request};
use crate::workspace::Workspace;

/// How long the Java server has to start, and to answer a request about one document.
pub(super) const PATIENCE: Duration = Duration::from_secs(20);
pub(super) const TIME_TO_END: Duration = Duration::from_secs(3);
/// The other open files are checked again once the user has paused for this long.
pub(super) const PAUSE: Duration = Duration::from_millis(600);
/// By this long after that, the Java server has most often checked the edited file by itself.
pub(super) const LONG_PAUSE: Duration = Duration::from_secs(2);
pub(super) const INITIALIZE: u64 = 0;

/// A request of the editor's that the Java server is to answer.
pub(super) struct Pending {
    pub(super) request: Request,
    pub(super) document: Option<Mirrored>,
    /// The mirror's clock when it was sent, or `None` while the Java server is starting.
    pub(super) asked_at: Option<u32>,
    pub(super) deadline: Option<Instant>,
}

pub(crate) struct JavaServer {
    pub(super) command: String,
    pub(super) process: Process,
    pub(super) editor: Outbox,
    pub(super) mirror: Mirror,
    /// Its result for `initialize`, once it has started.
    pub(super) greeting: Option<Value>,
    pub(super) started: Instant,
    pub(super) is_said_to_be_slow: bool,
    /// The editor's notifications from before it had started.
    pub(super) early: Vec<(String, Value)>,
    /// By the id that it has been given.
    pub(super) pending: BTreeMap<u64, Pending>,
    /// Its own ids for the requests that it has sent to the editor, by the ids that they have there.
    pub(super) relayed: BTreeMap<u64, Value>,
    pub(super) last_id: u64,
    /// The last completion's document, and the mirror's clock at the last request that may lead to an edit later.
    pub(super) completed_in: Option<Mirrored>,
    pub(super) offered_at: u32,
    /// By the real path of the source.
    pub(super) problems: BTreeMap<PathBuf, Problems>,
    /// When to check the open files again, and the file whose change makes that needful, if it is only one.
    pub(super) recheck: Option<(Instant, Option<PathBuf>)>,
    /// When to check that one file again too. jdtls may overlook a change that arrives while it is publishing.
    pub(super) second_check: Option<(Instant, PathBuf)>,
    /// The editor's settings, and what they were last sent as.
    pub(super) settings: [Value; 2],
    pub(super) refreshes_tokens: bool,
    pub(super) rescue: Rescue,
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
            second_check: None,
            rescue: Rescue::default(),
            settings,
            refreshes_tokens: params["capabilities"]["workspace"]["semanticTokens"]["refreshSupport"] == true,
        })
    }

    pub(crate) fn is_ready(&self) -> bool {
        self.greeting.is_some()
    }

    pub(super) fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        match self.is_ready() {
            true => self.process.outbox.notify(method, params),
            false => self.early.push((method.into(), params)),
        }
    }
}
