//! The options of a project, which every later stage reads.
//!
//! They are kept apart from the public `Project`, whose methods run those stages, so that no stage can call back
//! into the stages above it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use java_grammar::{JavaParser, Release};
use macro_engine::{Diagnostic, DocumentHistory, Engine, Macro, Source};
use peg_core::{Limits, MemoStrategy, ParseHistory};

use crate::charset::Charset;
use crate::files::read_source;
use crate::jvm::JvmOptions;
use crate::syntax::detect::{has_word, uses_macro_syntax};

/// The methods of [`Project`](crate::Project) that set these fields say what each one means.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) output: PathBuf,
    pub(crate) release: Release,
    pub(crate) is_release_given: bool,
    pub(crate) charset: Charset,
    pub(crate) memo: MemoStrategy,
    pub(crate) limits: Limits,
    pub(crate) jobs: usize,
    pub(crate) jvm: JvmOptions,
    pub(crate) class_output: Option<PathBuf>,
    pub(crate) dump: bool,
    pub(crate) hygiene: bool,
    pub(crate) source_maps: bool,
    pub(crate) pretty: bool,
    /// The report is to have the mappings of every file.
    pub(crate) keeps_mappings: bool,
    pub(crate) trace: Option<Vec<String>>,
    pub(crate) progress: Option<ProgressCallback>,
    pub(crate) rust_macros: BTreeMap<String, Vec<Macro>>,
    pub(crate) libraries: MacroLibrary,
    /// What files require without saying so, each with the word that a file must have for that, or an empty one.
    pub(crate) common_requires: Vec<(String, String)>,
    /// The settings file that these options were read from.
    pub(crate) file: Option<PathBuf>,
    pub(crate) unsaved: BTreeMap<PathBuf, Source>,
    /// By the path of an unsaved file, if parses are kept.
    pub(crate) histories: Option<Arc<Mutex<BTreeMap<PathBuf, FileHistory>>>>,
}

/// Macros that are compiled into a program, for [`Project::library`](crate::Project::library). They are loaded only if a file
/// requires them. They must give the same result for the same input as long as the program is the same, since a rebuild
/// keeps what they have made.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct MacroLibrary {
    pub(crate) rust_macros: BTreeMap<String, Vec<Macro>>,
    pub(crate) files: BTreeMap<String, &'static str>,
}

impl MacroLibrary {
    /// Adds a macro to `module`, which is written like `pkg.File`.
    pub fn rust_macro(mut self, module: &str, definition: Macro) -> Self {
        self.rust_macros.entry(module.into()).or_default().push(definition.in_module(module));
        self
    }

    /// Adds `text` as the `.javam` file of `module`.
    pub fn macro_file(mut self, module: &str, text: &'static str) -> Self {
        self.files.insert(module.into(), text);
        self
    }
}

/// The earlier parses of a file, as plain Java and with the macros that it requires.
#[derive(Debug, Default)]
pub(crate) struct FileHistory {
    pub(crate) plain: Option<(Release, JavaParser, ParseHistory)>,
    pub(crate) document: DocumentHistory,
}

#[derive(Clone)]
pub(crate) struct ProgressCallback(pub(crate) Arc<dyn Fn(usize, usize) + Send + Sync>);

impl std::fmt::Debug for ProgressCallback {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Progress")
    }
}

impl Default for Settings {
    fn default() -> Self {
        let cache = Some(".sakhar".into());
        Self {
            sources: Vec::new(),
            output: "generated".into(),
            release: Release::default(),
            is_release_given: false,
            charset: Charset::default(),
            memo: MemoStrategy::default(),
            limits: Limits::default(),
            jobs: 0,
            jvm: JvmOptions {
                java_home: None,
                classpath: Default::default(),
                flags: Vec::new(),
                cache,
                timeout: Duration::from_secs(30),
                allows_jvm: true,
                spare: None,
                project_classes: Vec::new(),
            },
            class_output: None,
            dump: false,
            hygiene: true,
            source_maps: false,
            pretty: false,
            keeps_mappings: false,
            trace: None,
            progress: None,
            rust_macros: BTreeMap::new(),
            libraries: MacroLibrary::default(),
            common_requires: Vec::new(),
            file: None,
            unsaved: BTreeMap::new(),
            histories: None,
        }
    }
}

impl Settings {
    pub(crate) fn engine(&self) -> Engine {
        Engine::new().with_memo(self.memo).with_limits(self.limits).with_hygiene(self.hygiene)
    }

    /// An engine for the files that the user asked about, and not for those that their macros need.
    pub(crate) fn tracing_engine(&self) -> Engine {
        self.engine().with_trace(self.trace.clone())
    }

    /// Whether `text` may be more than plain Java.
    pub(crate) fn may_use_macros(&self, text: &str) -> bool {
        self.common_requires.iter().any(|(word, _)| has_word(text, word)) || uses_macro_syntax(text)
    }

    pub(crate) fn source_folders(&self) -> Vec<PathBuf> {
        if self.sources.is_empty() { vec![PathBuf::from("src")] } else { self.sources.clone() }
    }

    /// Tells whoever has asked for it that `done` of `total` files are done.
    pub(crate) fn report_progress(&self, done: usize, total: usize) {
        self.progress.iter().for_each(|progress| (progress.0)(done, total));
    }

    /// The text of the file at `path`: what the editor holds of it, or else what the disk does.
    pub(crate) fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        // The source folders may reach it through a link.
        let through_link = || self.unsaved.get(&path.canonicalize().ok()?);
        self.unsaved
            .get(path)
            .or_else(|| (!self.unsaved.is_empty()).then(through_link)?)
            .cloned()
            .map_or_else(|| read_source(path, self.limits.input_bytes, &self.charset), Ok)
    }

    /// Runs `parse` with the history of `path`, if it has one. Those of files that have been closed are dropped.
    pub(crate) fn with_history<T>(
        &self,
        path: &Path,
        parse: impl FnOnce(&mut FileHistory) -> T,
    ) -> Option<T> {
        let histories = self.histories.as_ref().filter(|_| self.unsaved.contains_key(path))?;
        let mut histories = histories.lock().unwrap_or_else(PoisonError::into_inner);
        histories.retain(|path, _| self.unsaved.contains_key(path));
        Some(parse(histories.entry(path.into()).or_default()))
    }

    pub(crate) fn java_parser(&self) -> JavaParser {
        let mut parser = JavaParser::with_memo(self.release, self.memo.memo());
        *parser.parser_mut().limits_mut() = self.limits;
        parser
    }

    pub(crate) fn has_file(&self, path: &Path) -> bool {
        self.unsaved.contains_key(path) || path.symlink_metadata().is_ok()
    }
}
