//! A tree of sources and what to do with it.

mod bodies;
mod build;
mod compile;
mod graph;
mod inspect;
mod library;
mod macro_file;
mod modules;
mod output;
mod paths;
mod preview;
mod products;
mod record;
mod report;
mod roots;
mod seen;
mod source_map;
mod threads;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use java_grammar::Release;
use macro_engine::{Diagnostic, Engine, Macro, Source};
use peg_core::{Limits, MemoStrategy};

pub use self::inspect::ParsedFile;
pub use self::preview::ExpandedFile;
pub use self::report::Report;
use crate::Charset;
use crate::jvm::JvmOptions;

/// Sources to expand or check, and how.
///
/// ```no_run
/// let report = java_macros::Project::new().source("src/main/java").output("target/expanded").expand();
/// for diagnostic in report.diagnostics() {
///     eprintln!("{diagnostic}");
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Project {
    sources: Vec<PathBuf>,
    output: PathBuf,
    release: Release,
    charset: Charset,
    memo: MemoStrategy,
    limits: Limits,
    jobs: usize,
    jvm: JvmOptions,
    class_output: Option<PathBuf>,
    dump: bool,
    hygiene: bool,
    source_maps: bool,
    pretty: bool,
    /// The report is to have the mappings of every file.
    keeps_mappings: bool,
    trace: Option<Vec<String>>,
    progress: Option<Progress>,
    rust_macros: BTreeMap<String, Vec<Macro>>,
    unsaved: BTreeMap<PathBuf, Source>,
}

#[derive(Clone)]
struct Progress(Arc<dyn Fn(usize, usize) + Send + Sync>);

impl std::fmt::Debug for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Progress")
    }
}

impl Default for Project {
    fn default() -> Self {
        let cache = Some(".sakhar".into());
        Self {
            sources: Vec::new(),
            output: "generated".into(),
            release: Release::default(),
            charset: Charset::default(),
            memo: MemoStrategy::default(),
            limits: Limits::default(),
            jobs: 0,
            jvm: JvmOptions {
                java_home: None,
                classpath: Vec::new(),
                cache,
                timeout: Duration::from_secs(30),
                allows_jvm: true,
                spare: None,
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
            unsaved: BTreeMap::new(),
        }
    }
}

impl Project {
    /// A project that expands `src` into `generated`, with its cache in `.sakhar`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder of sources, laid out by package. With none, it is `src`.
    pub fn source(mut self, folder: impl Into<PathBuf>) -> Self {
        self.sources.push(folder.into());
        self
    }

    /// The folder for the plain Java.
    pub fn output(self, folder: impl Into<PathBuf>) -> Self {
        Self { output: folder.into(), ..self }
    }

    /// The release of Java that the sources are in.
    pub fn release(self, release: Release) -> Self {
        Self { release, ..self }
    }

    /// The charset of the sources and of the output.
    pub fn charset(self, charset: Charset) -> Self {
        Self { charset, ..self }
    }

    /// The memo strategy of its parsers.
    pub fn memo(self, memo: MemoStrategy) -> Self {
        Self { memo, ..self }
    }

    /// The limits of its parsers.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// How many threads work on it. 0, the default, is one for each core.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Adds to the class path of macro bodies, written as for `java`: `lib/*` is every jar in `lib`.
    pub fn classpath(mut self, classpath: impl AsRef<OsStr>) -> Self {
        for entry in std::env::split_paths(&classpath).filter(|entry| !entry.as_os_str().is_empty()) {
            let Some(folder) = entry.parent().filter(|_| entry.ends_with("*")) else {
                self.jvm.classpath.push(entry);
                continue;
            };
            let files = std::fs::read_dir(Path::new(".").join(folder))
                .into_iter()
                .flatten()
                .flatten()
                .map(|file| file.path());
            let mut jars: Vec<PathBuf> = files
                .filter(|file| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("jar")))
                .collect();
            jars.sort();
            self.jvm.classpath.extend(jars);
        }
        self
    }

    /// The folder in which compiled bodies and the record of the last build are kept, or `None` to keep nothing.
    pub fn cache_dir(mut self, folder: Option<PathBuf>) -> Self {
        self.jvm.cache = folder;
        self
    }

    /// The JDK that runs Java bodies, in place of that of `JAVA_HOME` or `PATH`.
    pub fn java_home(mut self, folder: impl Into<PathBuf>) -> Self {
        self.jvm.java_home = Some(folder.into());
        self
    }

    /// How long one call of a Java body may take: 30 seconds by default.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.jvm.timeout = timeout;
        self
    }

    /// Also writes the classes of bodies and helpers as `.class` files under `folder`.
    pub fn class_output(self, folder: impl Into<PathBuf>) -> Self {
        Self { class_output: Some(folder.into()), ..self }
    }

    /// Whether the macro files are written to the output too, with the macros in them expanded.
    pub fn dump_macro_files(self, dump: bool) -> Self {
        Self { dump, ..self }
    }

    /// Whether the names of macros and callers are kept apart. Off, every macro is as in caxap.
    pub fn hygiene(self, hygiene: bool) -> Self {
        Self { hygiene, ..self }
    }

    /// Whether each expanded file gets a source map beside it, as `Name.java.map`.
    pub fn source_maps(self, source_maps: bool) -> Self {
        Self { source_maps, ..self }
    }

    /// Whether generated code is laid out for reading, in place of true lines.
    pub fn pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Reports each call of one of `macros`, or of any if that is empty, as a note with its captures and result.
    pub fn trace(self, macros: Vec<String>) -> Self {
        Self { trace: Some(macros), ..self }
    }

    /// Whether bodies in Java may run. They have all the rights of this process; templates run no code.
    pub fn allow_jvm(mut self, allowed: bool) -> Self {
        self.jvm.allows_jvm = allowed;
        self
    }

    /// Takes `text` for the file at `path`, as an editor holds it. What writes an output folder reads the disk.
    pub fn unsaved(mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let path = path.into();
        self.unsaved.insert(path.clone(), Source::new(path.display().to_string(), text));
        self
    }

    /// Keeps the JVM from one build to the next, for as long as this project or a clone of it lives. The bodies
    /// start afresh in each build.
    pub fn keep_jvm(mut self) -> Self {
        self.jvm.spare = Some(Arc::default());
        self
    }

    /// Calls `progress` from any thread, with how many files are done and how many there are to do.
    pub fn on_progress(self, progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Progress(Arc::new(progress))), ..self }
    }

    /// Adds a macro that is defined in Rust. Sources require it as if it stood in the macro file `module`,
    /// which is written like `pkg.File`.
    pub fn rust_macro(mut self, module: &str, definition: Macro) -> Self {
        self.rust_macros.entry(module.into()).or_default().push(definition.in_module(module));
        self
    }

    /// What a program needs on its class path to use quotations and matches while it runs. That library starts
    /// `command` with the argument `serve`, which must then call [`serve`](crate::serve).
    pub fn runtime_classpath(&self, command: &Path) -> Result<Vec<PathBuf>, Report> {
        crate::jvm::runtime_classpath(&self.jvm, command).map_err(Report::refusing)
    }

    fn engine(&self) -> Engine {
        Engine::new().with_memo(self.memo).with_limits(self.limits).with_hygiene(self.hygiene)
    }

    /// An engine for the files that the user asked about, and not for those that their macros need.
    fn tracing_engine(&self) -> Engine {
        self.engine().with_trace(self.trace.clone())
    }
}

/// Why a file has no result.
#[derive(Clone, Debug)]
enum Failure {
    Error(Diagnostic),
    /// A file that it requires has an error, which is reported there.
    Inherited,
    /// It has a Java body, and was not to run any.
    NeedsJava,
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

impl Failure {
    fn own(self) -> Option<Diagnostic> {
        if let Self::Error(error) = self { Some(error) } else { None }
    }
}
