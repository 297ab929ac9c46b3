//! How a project wants its Java bodies run, and the worker that it may keep from one build to the next.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::process::Process;
use super::wire::{Channel, MessageWriter, order};
use crate::classes::GivenClassPath;

/// How Java bodies are run.
#[derive(Clone, Debug)]
pub(crate) struct JvmOptions {
    pub(crate) java_home: Option<PathBuf>,
    pub(crate) classpath: GivenClassPath,
    /// The user's options for the JVM.
    pub(crate) flags: Vec<String>,
    /// `None` keeps nothing.
    pub(crate) cache: Option<PathBuf>,
    pub(crate) timeout: Duration,
    pub(crate) allows_jvm: bool,
    /// Where the worker waits between builds, if it is to.
    pub(crate) spare: Option<Arc<Spare>>,
    /// The classes that a body could require, for the sake of messages.
    pub(crate) project_classes: Vec<String>,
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
    /// Holds `process` for the next build.
    pub(super) fn keep(&self, process: Process, setting: blake3::Hash) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((process, setting));
    }

    /// The worker, made to forget all that it was given, if it still runs and suits `setting`.
    pub(super) fn take(&self, setting: blake3::Hash) -> Option<Process> {
        let (mut process, _) = self.0.lock().ok()?.take().filter(|(_, own)| *own == setting)?;
        process
            .send(&mut MessageWriter::new(order::RESET))
            .and_then(|()| process.receive())
            .is_ok()
            .then_some(process)
    }
}
