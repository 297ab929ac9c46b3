//! What an engine keeps from file to file.

use std::ops::Range;
use std::path::PathBuf;

use crate::code::Diagnostic;
use crate::language::{Language, Parsers};
use crate::quote::{Quoter, Quoters, Rematcher};

/// The caches and settings that expansion works with, and what it leaves for the engine's user to take.
#[derive(Default)]
pub(crate) struct Resources {
    pub(crate) parsers: Parsers,
    quoters: Quoters,
    pub(super) rematcher: Rematcher,
    /// See [`Engine::with_steps`](crate::Engine::with_steps).
    pub(crate) steps: Option<usize>,
    /// See [`Engine::with_trace`](crate::Engine::with_trace).
    pub(crate) trace: Option<Vec<String>>,
    pub(crate) reports: Vec<Diagnostic>,
    pub(crate) dependencies: Vec<PathBuf>,
    /// See [`Engine::take_skipped`](crate::Engine::take_skipped).
    pub(crate) skipped: Vec<Range<usize>>,
}

impl Resources {
    /// Resources with nothing in them, whose parsers have the same settings.
    pub(crate) fn spare(&self) -> Self {
        Self { parsers: self.parsers.spare(), ..Self::default() }
    }

    pub(crate) fn quoter(&mut self, language: &Language) -> &mut Quoter {
        self.quoters.of(language, &self.parsers)
    }
}
