//! Compiles and runs the macro bodies that are real Java, in one worker that starts when first needed.

mod body;
mod cache;
mod compile;
mod dialogue;
mod javac;
mod jdk;
mod process;
mod runtime;
mod units;
mod wire;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use hashbrown::HashMap;
use macro_engine::{Diagnostic, Source};

pub(crate) use self::body::JavaBody;
use self::cache::Class;
use self::dialogue::Handles;
pub(crate) use self::javac::Complaint;
use self::jdk::Jdk;
pub(crate) use self::jdk::hash_tree;
use self::process::Process;
pub(crate) use self::runtime::runtime_classpath;
pub use self::runtime::serve;
pub(crate) use self::units::UnitId;
use self::units::{State, Unit, Units};
use self::wire::{Channel, Writer, order};
use crate::syntax::quotations::Quotations;

/// Starts the message for a body that cannot be run.
pub(crate) const NEEDS_JDK: &str = "its body is Java, so";

/// How Java bodies are run.
#[derive(Clone, Debug)]
pub(crate) struct JvmOptions {
    pub(crate) java_home: Option<PathBuf>,
    pub(crate) classpath: Vec<PathBuf>,
    /// `None` keeps nothing.
    pub(crate) cache: Option<PathBuf>,
    pub(crate) timeout: Duration,
    pub(crate) allows_jvm: bool,
    /// Where the worker waits between builds, if it is to.
    pub(crate) spare: Option<Arc<Spare>>,
}

/// A worker, with the setting of the toolchain that it was started for.
#[derive(Default)]
pub(crate) struct Spare(Mutex<Option<(Process, blake3::Hash)>>);

impl std::fmt::Debug for Spare {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Spare")
    }
}

impl Spare {
    /// The worker, made to forget all that it was given, if it still runs and suits `setting`.
    fn take(&self, setting: blake3::Hash) -> Option<Process> {
        let (mut process, _) = self.0.lock().ok()?.take().filter(|(_, own)| *own == setting)?;
        process
            .send(&mut Writer::new(order::RESET))
            .and_then(|()| process.receive())
            .is_ok()
            .then_some(process)
    }
}

pub(crate) fn java_command(options: &JvmOptions) -> Result<std::process::Command, String> {
    Ok(Jdk::find(options.java_home.as_deref())
        .map_err(|why| format!("a JDK is needed, but {why}"))?
        .command("java"))
}

pub(crate) struct Jvm {
    options: JvmOptions,
    pub(crate) quotations: Arc<Quotations>,
    inner: Mutex<Inner>,
}

#[derive(Default)]
struct Inner {
    units: Units,
    toolchain: Option<Result<Toolchain, String>>,
    worker: Option<Worker>,
    /// A call has failed for want of a JDK.
    lacks_tool: bool,
}

struct Toolchain {
    jdk: Jdk,
    /// The hash of all that goes into a class besides sources.
    setting: blake3::Hash,
    cache: PathBuf,
    /// Holds `cache` when nothing is to be kept.
    _scratch: Option<tempfile::TempDir>,
}

struct Worker {
    process: Process,
    handles: Handles,
    /// For each unit, whether the worker has its classes.
    defined: Vec<bool>,
    /// The bodies that it has all the classes for, each with whether it may run ahead of its quotations.
    ready: HashMap<UnitId, bool>,
}

impl Jvm {
    pub(crate) fn new(options: JvmOptions, quotations: Arc<Quotations>) -> Self {
        Self { options, quotations, inner: Mutex::default() }
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds `text`, which has the lines of `source`. It is compiled once a body that needs it is.
    pub(crate) fn add(&self, source: &Source, text: String, body_of: Option<&str>) -> UnitId {
        let units = &mut self.lock().units.0;
        units.push(Unit {
            source: source.clone(),
            text,
            needs: Vec::new(),
            body_of: body_of.map(String::from),
            state: State::Written,
            has_state: Default::default(),
        });
        units.len() - 1
    }

    pub(crate) fn source_of(&self, unit: UnitId) -> Source {
        self.lock().units.0[unit].source.clone()
    }

    /// Lets each of `units` refer to each of `needs`.
    pub(crate) fn link(&self, units: &[UnitId], needs: &[UnitId]) {
        let mut inner = self.lock();
        units.iter().for_each(|&unit| inner.units.0[unit].needs.extend(needs));
    }

    /// Compiles the bodies that nothing has called, if there is a JDK, and gives the errors that no call has
    /// reported.
    pub(crate) fn finish(&self) -> Vec<Diagnostic> {
        let mut inner = self.lock();
        let trouble = (self.options.allows_jvm
            && !inner.units.to_compile().is_empty()
            && inner.toolchain(&self.options).is_ok())
        .then(|| inner.compile(&self.options));
        if let (Some(worker), Some(Ok(toolchain)), Some(spare)) =
            (inner.worker.take(), &inner.toolchain, &self.options.spare)
        {
            *spare.0.lock().unwrap_or_else(PoisonError::into_inner) =
                Some((worker.process, toolchain.setting));
        }
        let unreported = inner.units.0.iter().filter_map(|unit| match (&unit.state, &unit.body_of) {
            (State::Failed(error, false), Some(name)) => {
                Some(error.clone().in_context(&format!("in macro `{name}`")))
            }
            (State::Failed(error, false), None) => Some(error.clone()),
            _ => None,
        });
        unreported.chain(trouble.and_then(Result::err).filter(|_| !inner.lacks_tool)).collect()
    }

    /// Whether the classes that are written in `source` have a static field that can change.
    pub(crate) fn has_state_in(&self, source: &Source) -> bool {
        let mut inner = self.lock();
        let is_written = |unit: &Unit| unit.source == *source && matches!(unit.state, State::Written);
        if self.options.allows_jvm && inner.units.0.iter().any(is_written) {
            _ = inner.compile(&self.options);
        }
        inner.units.0.iter().filter(|unit| unit.source == *source).any(Unit::has_state)
    }

    pub(crate) fn lacks_tool(&self) -> bool {
        self.lock().lacks_tool
    }

    /// Every class that is compiled.
    pub(crate) fn classes(&self) -> Vec<Class> {
        let classes = |unit: &Unit| {
            if let State::Compiled(classes) = &unit.state { classes.clone() } else { Vec::new() }
        };
        self.lock().units.0.iter().flat_map(classes).collect()
    }
}

impl Toolchain {
    fn new(options: &JvmOptions) -> Result<Self, String> {
        let jdk = Jdk::find(options.java_home.as_deref())
            .map_err(|why| format!("a JDK (17 or later) is needed, but {why}"))?;
        let mut hasher = blake3::Hasher::new_keyed(jdk.identity.as_bytes());
        for entry in &options.classpath {
            let counts =
                |path: &Path| path == entry || path.extension().is_some_and(|extension| extension == "class");
            hash_tree(entry, &mut hasher, counts)
                .map_err(|error| format!("{} cannot be read: {error}", entry.display()))?;
        }
        let (cache, scratch) =
            match options.cache.clone().filter(|cache| std::fs::create_dir_all(cache).is_ok()) {
                Some(cache) => (cache, None),
                None => {
                    let scratch = tempfile::tempdir()
                        .map_err(|error| format!("there is no folder for its classes: {error}"))?;
                    (scratch.path().to_owned(), Some(scratch))
                }
            };
        Ok(Self { jdk, setting: hasher.finalize(), cache, _scratch: scratch })
    }
}

impl Inner {
    fn toolchain(&mut self, options: &JvmOptions) -> Result<&Toolchain, Diagnostic> {
        let found = self.toolchain.get_or_insert_with(|| Toolchain::new(options));
        found.as_ref().map_err(|why| Diagnostic::error(format!("{NEEDS_JDK} {why}")))
    }

    /// Makes sure that a worker runs and has the classes of `unit`, and says whether that body may run ahead.
    fn prepare(&mut self, unit: UnitId, options: &JvmOptions) -> Result<bool, Diagnostic> {
        if let Some(&runs_ahead) = self.worker.as_ref().and_then(|worker| worker.ready.get(&unit)) {
            return Ok(runs_ahead);
        }
        self.compile(options).inspect_err(|_| self.lacks_tool = true)?;
        if let Some(State::Failed(error, reported)) =
            self.units.failed_for(unit).map(|failed| &mut self.units.0[failed].state)
        {
            *reported = true;
            return Err(error.clone());
        }
        let runs_ahead = options.classpath.is_empty() && !self.units.may_catch(unit);
        self.running(options)?.ready.insert(unit, runs_ahead);
        Ok(runs_ahead)
    }

    /// The worker, started if need be, with every class that is compiled.
    fn running(&mut self, options: &JvmOptions) -> Result<&mut Worker, Diagnostic> {
        let mut worker = match self.worker.take() {
            Some(worker) => worker,
            None => {
                let Toolchain { jdk, cache, setting, .. } = self.toolchain(options)?;
                let start = || {
                    jdk.worker_classes(cache)
                        .and_then(|classes| Process::start(jdk, &classes, &options.classpath))
                };
                let started =
                    options.spare.as_ref().and_then(|spare| spare.take(*setting)).map_or_else(start, Ok);
                let process = started.map_err(|error| {
                    self.toolchain =
                        Some(Err(format!("a JVM is needed, but none could be started: {error}")));
                    self.lacks_tool = true;
                    self.toolchain(options).err().unwrap_or_else(|| lost(&error))
                })?;
                Worker { process, handles: Handles::default(), defined: Vec::new(), ready: HashMap::new() }
            }
        };
        worker.defined.resize(self.units.0.len(), false);
        for (unit, defined) in self.units.0.iter().zip(&mut worker.defined).filter(|(_, defined)| !**defined)
        {
            if let State::Compiled(classes) = &unit.state {
                let define = |(name, bytes): &Class| {
                    worker.process.send(Writer::new(order::DEFINE).text(name).bytes(bytes))
                };
                classes.iter().try_for_each(define).map_err(|error| lost(&error))?;
                *defined = true;
            }
        }
        Ok(self.worker.insert(worker))
    }
}

fn lost(error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("the JVM that runs Java bodies failed: {error}"))
}
