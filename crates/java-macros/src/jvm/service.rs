//! The JVM as the rest of the crate sees it: a place to add Java code, which is compiled only once a body needs it.
//!
//! One lock guards the worker, so bodies run one at a time.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use macro_engine::{Diagnostic, Source};

use super::cache::ClassFile;
use super::compile::compile;
use super::options::JvmOptions;
use super::units::{JavaUnit, JavaUnitId, UnitState};
use super::worker::JvmState;
use crate::host::quotations::Quotations;

pub(crate) struct Jvm {
    pub(super) options: JvmOptions,
    pub(crate) quotations: Arc<Quotations>,
    state: Mutex<JvmState>,
}

impl Jvm {
    pub(crate) fn new(options: JvmOptions, quotations: Arc<Quotations>) -> Self {
        Self { options, quotations, state: Mutex::default() }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, JvmState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds `text`, which has the lines of `source`. It is compiled once a body that needs it is.
    pub(crate) fn add(&self, source: &Source, text: String, body_of: Option<&str>) -> JavaUnitId {
        self.lock().units.add(JavaUnit {
            source: source.clone(),
            text,
            needs: Vec::new(),
            body_of: body_of.map(String::from),
            state: UnitState::Written,
            has_state: Default::default(),
        })
    }

    pub(crate) fn source_of(&self, unit: JavaUnitId) -> Source {
        self.lock().units[unit].source.clone()
    }

    /// Lets each of `units` refer to each of `needs`.
    pub(crate) fn link(&self, units: &[JavaUnitId], needs: &[JavaUnitId]) {
        let mut state = self.lock();
        units.iter().for_each(|&unit| state.units[unit].needs.extend(needs));
    }

    /// Compiles the bodies that nothing has called, if there is a JDK, and gives the errors that no call has
    /// reported.
    pub(crate) fn finish(&self) -> Vec<Diagnostic> {
        let mut state = self.lock();
        let trouble = (self.options.allows_jvm
            && !state.units.to_compile().is_empty()
            && state.toolchain(&self.options).is_ok())
        .then(|| compile(&mut state, &self.options));
        if let (Some(worker), Some(Ok(toolchain)), Some(spare)) =
            (state.worker.take(), &state.toolchain, &self.options.spare)
        {
            spare.keep(worker.process, toolchain.setting);
        }
        let unreported = state.units.iter().filter_map(|unit| match (&unit.state, &unit.body_of) {
            (UnitState::Failed(error, false), Some(name)) => {
                Some(error.clone().in_context(&format!("in macro `{name}`")))
            }
            (UnitState::Failed(error, false), None) => Some(error.clone()),
            _ => None,
        });
        unreported.chain(trouble.and_then(Result::err).filter(|_| !state.lacks_tool)).collect()
    }

    /// Whether the classes that are written in `source` have a static field that can change.
    pub(crate) fn has_state_in(&self, source: &Source) -> bool {
        let mut state = self.lock();
        let is_written = |unit: &JavaUnit| unit.source == *source && matches!(unit.state, UnitState::Written);
        if self.options.allows_jvm && state.units.iter().any(is_written) {
            _ = compile(&mut state, &self.options);
        }
        state.units.iter().filter(|unit| unit.source == *source).any(JavaUnit::has_state)
    }

    /// Whether any Java has been compiled or run.
    pub(crate) fn is_in_use(&self) -> bool {
        matches!(self.lock().toolchain, Some(Ok(_)))
    }

    /// A time before which no body has read a file, if any has run.
    pub(crate) fn first_ready(&self) -> Option<SystemTime> {
        self.lock().first_ready
    }

    /// The names of the cache's entries for the classes of this build.
    pub(crate) fn cache_entries(&self) -> BTreeSet<String> {
        self.lock().toolchain.iter().flatten().flat_map(|toolchain| toolchain.classes.asked_for()).collect()
    }

    pub(crate) fn lacks_tool(&self) -> bool {
        self.lock().lacks_tool
    }

    /// Every class that is compiled.
    pub(crate) fn classes(&self) -> Vec<ClassFile> {
        let classes = |unit: &JavaUnit| {
            if let UnitState::Compiled(classes) = &unit.state { classes.clone() } else { Vec::new() }
        };
        self.lock().units.iter().flat_map(classes).collect()
    }
}
