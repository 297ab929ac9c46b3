//! Starts the worker when it is first needed, and again if it has died, and hands it the compiled classes.

use std::io;
use std::time::SystemTime;

use hashbrown::{HashMap, HashSet};
use macro_engine::{Diagnostic, DiagnosticKind};

use super::cache::ClassFile;
use super::handles::Handles;
use super::options::JvmOptions;
use super::process::Process;
use super::toolchain::Toolchain;
use super::units::{JavaUnitId, JavaUnits, UnitState};
use super::wire::{Channel, MessageWriter, order};

/// Starts the message for a body that cannot be run.
pub(crate) const NEEDS_JDK: &str = "its body is Java, so";

/// All that changes while the bodies of one build are compiled and run.
#[derive(Default)]
pub(super) struct JvmState {
    pub(super) units: JavaUnits,
    pub(super) toolchain: Option<Result<Toolchain, String>>,
    pub(super) worker: Option<Worker>,
    /// A call has failed for want of a JDK.
    pub(super) lacks_tool: bool,
    /// No body has run before this.
    pub(super) first_ready: Option<SystemTime>,
}

/// A running JVM, and what it has been told.
pub(super) struct Worker {
    pub(super) process: Process,
    pub(super) handles: Handles,
    /// The units whose classes the worker has.
    defined: HashSet<JavaUnitId>,
    /// The bodies that it has all the classes for, each with whether it may run ahead of its quotations.
    pub(super) ready: HashMap<JavaUnitId, bool>,
}

impl JvmState {
    pub(super) fn toolchain(&mut self, options: &JvmOptions) -> Result<&Toolchain, Diagnostic> {
        let found = self.toolchain.get_or_insert_with(|| Toolchain::new(options));
        found
            .as_ref()
            .map_err(|why| Diagnostic::error(format!("{NEEDS_JDK} {why}")).with_kind(DiagnosticKind::Jvm))
    }

    /// The worker, started if need be, with every class that is compiled.
    pub(super) fn running(&mut self, options: &JvmOptions) -> Result<&mut Worker, Diagnostic> {
        let mut worker = match self.worker.take() {
            Some(worker) => worker,
            None => {
                let Toolchain { jdk, cache, setting, .. } = self.toolchain(options)?;
                let start = || {
                    jdk.worker_classes(cache).and_then(|classes| {
                        Process::start(jdk, &classes, &options.classpath.entries(), &options.flags)
                    })
                };
                let started =
                    options.spare.as_ref().and_then(|spare| spare.take(*setting)).map_or_else(start, Ok);
                let process = started.map_err(|error| {
                    self.toolchain =
                        Some(Err(format!("a JVM is needed, but none could be started: {error}")));
                    self.lacks_tool = true;
                    self.toolchain(options).err().unwrap_or_else(|| lost(&error))
                })?;
                Worker {
                    process,
                    handles: Handles::default(),
                    defined: HashSet::new(),
                    ready: HashMap::new(),
                }
            }
        };
        for unit in self.units.ids() {
            if let UnitState::Compiled(classes) = &self.units[unit].state
                && worker.defined.insert(unit)
            {
                let define = |(name, bytes): &ClassFile| {
                    worker.process.send(MessageWriter::new(order::DEFINE).text(name).bytes(bytes))
                };
                classes.iter().try_for_each(define).map_err(|error| lost(&error))?;
            }
        }
        self.first_ready.get_or_insert_with(SystemTime::now);
        Ok(self.worker.insert(worker))
    }
}

pub(super) fn lost(error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("the JVM that runs Java bodies failed: {error}")).with_kind(DiagnosticKind::Jvm)
}
