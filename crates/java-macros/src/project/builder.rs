//! [`Project`] itself, and the methods that set its options.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use java_grammar::Release;
use macro_engine::{Macro, Source};
use peg_core::{Limits, MemoStrategy};

use crate::charset::Charset;
use crate::settings::{MacroLibrary, ProgressCallback, Settings};

/// Sources to expand or check, and how.
///
/// ```
/// use std::fs;
///
/// use java_macros::Project;
///
/// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
/// fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
/// fs::write("src/Circle.java", "require macro Pi; class Circle { double half = π; }")?;
///
/// let report = Project::new().source("src").output("expanded").expand();
/// for diagnostic in report.diagnostics() {
///     eprintln!("{diagnostic}");
/// }
/// assert!(fs::read_to_string("expanded/Circle.java")?.contains("half = 3.14;"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Project {
    pub(crate) settings: Settings,
}

impl Project {
    /// A project that expands `src` into `generated`, with its cache in `.sakhar`.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// assert!(Project::new().expand().is_ok());
    /// assert_eq!(fs::read_to_string("generated/A.java")?, "class A {}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder of sources, laid out by package. With none, it is `src`.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::create_dir("macros")?;
    /// fs::write("macros/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// fs::write("src/Circle.java", "require macro Pi; class Circle { double half = π; }")?;
    /// assert!(Project::new().source("src").source("macros").expand().is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn source(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.sources.push(folder.into());
        self
    }

    /// The folder for the plain Java.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// assert!(Project::new().output("build/java").expand().is_ok());
    /// assert!(fs::exists("build/java/A.java")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn output(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.output = folder.into();
        self
    }

    /// The release of Java that the sources are in, and that [`compile`](Self::compile) compiles for. Without it, the
    /// sources are read as the newest release, and compiled for that or for the JDK's own, whichever is older.
    ///
    /// ```
    /// # use java_macros::Project;
    /// let project = Project::new().release("11".parse()?).unsaved("P.java", "record P(int x) {}");
    /// let report = project.check(&["P.java".into()]);
    /// assert_eq!(report.diagnostics()[0].message(), "records need release 16");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn release(mut self, release: Release) -> Self {
        (self.settings.release, self.settings.is_release_given) = (release, true);
        self
    }

    /// The charset of the sources and of the output.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", b"class Caf\xe9 {}")?;
    /// assert!(!Project::new().check(&["src".into()]).is_ok());
    /// assert!(Project::new().charset("ISO-8859-1".parse()?).check(&["src".into()]).is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn charset(mut self, charset: Charset) -> Self {
        self.settings.charset = charset;
        self
    }

    /// The memo strategy of its parsers.
    pub fn memo(mut self, memo: MemoStrategy) -> Self {
        self.settings.memo = memo;
        self
    }

    /// The limits of its parsers.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// How many threads work on it. 0, the default, is one for each core.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.settings.jobs = jobs;
        self
    }

    /// Adds to the class path of macro bodies, written as for `java`: `lib/*` is every jar in `lib`.
    pub fn classpath(mut self, classpath: impl AsRef<OsStr>) -> Self {
        let entries = std::env::split_paths(&classpath).filter(|entry| !entry.as_os_str().is_empty());
        self.settings.jvm.classpath.extend(entries);
        self
    }

    /// The folder in which compiled bodies and the record of the last build are kept, or `None` to keep nothing.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// let project = Project::new().cache_dir(None);
    /// assert_eq!(project.expand().expanded(), 1);
    /// // With no record of the first build, the second does all the work again.
    /// assert_eq!(project.expand().expanded(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cache_dir(mut self, folder: Option<PathBuf>) -> Self {
        self.settings.jvm.cache = folder;
        self
    }

    /// The JDK that runs Java bodies, in place of that of `JAVA_HOME` or `PATH`.
    pub fn java_home(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.jvm.java_home = Some(folder.into());
        self
    }

    /// How long one call of a Java body may take: 30 seconds by default.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.settings.jvm.timeout = timeout;
        self
    }

    /// Also writes the classes of bodies and helpers as `.class` files under `folder`.
    pub fn class_output(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.class_output = Some(folder.into());
        self
    }

    /// Whether the macro files are written to the output too, with the macros in them expanded.
    pub fn dump_macro_files(mut self, dump: bool) -> Self {
        self.settings.dump = dump;
        self
    }

    /// Whether the names of macros and callers are kept apart. Off, every macro is as in caxap.
    pub fn hygiene(mut self, hygiene: bool) -> Self {
        self.settings.hygiene = hygiene;
        self
    }

    /// Whether each expanded file gets a source map beside it, as `Name.java.map`.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// # fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// # fs::write("src/Circle.java", "require macro Pi; class Circle { double half = π; }")?;
    /// assert!(Project::new().source_maps(true).expand().is_ok());
    /// assert!(fs::read_to_string("generated/Circle.java.map")?.contains("../src/Circle.java"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn source_maps(mut self, source_maps: bool) -> Self {
        self.settings.source_maps = source_maps;
        self
    }

    /// Whether generated code is laid out for reading, in place of true lines.
    pub fn pretty(mut self, pretty: bool) -> Self {
        self.settings.pretty = pretty;
        self
    }

    /// Reports each call of one of `macros`, or of any if that is empty, as a note with its captures and result.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// fs::write("src/Circle.java", "require macro Pi; class Circle { double half = π; }")?;
    /// let report = Project::new().trace(vec!["Pi".into()]).expand();
    /// assert!(report.diagnostics()[0].notes().any(|note| note.contains("3.14")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trace(mut self, macros: Vec<String>) -> Self {
        self.settings.trace = Some(macros);
        self
    }

    /// Whether bodies in Java may run. They have all the rights of this process; templates run no code.
    ///
    /// ```
    /// # use java_macros::Project;
    /// let text = r##"macro Home as literal : "home!" {
    ///     String home = System.getenv("HOME");
    ///     return `literal[ "#home" ]`;
    /// }
    /// class A { String home = home!; }"##;
    /// let (file, report) = Project::new().allow_jvm(false).unsaved("A.java", text).expand_file("A.java".as_ref(), None);
    /// assert!(file.is_none());
    /// assert!(report.diagnostics()[0].message().contains("its body is Java"));
    /// ```
    pub fn allow_jvm(mut self, allowed: bool) -> Self {
        self.settings.jvm.allows_jvm = allowed;
        self
    }

    /// Takes `text` for the file at `path`, as an editor holds it. What writes an output folder reads the disk.
    ///
    /// ```
    /// # use java_macros::Project;
    /// let project = Project::new().unsaved("Draft.java", "class Draft { int x = ; }");
    /// assert!(!project.check(&["Draft.java".into()]).is_ok());
    /// ```
    pub fn unsaved(mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let path = path.into();
        self.settings.unsaved.insert(path.clone(), Source::new(path.display().to_string(), text));
        self
    }

    /// Keeps the parses of the [unsaved](Self::unsaved) files, for as long as this project or a clone of it lives. The
    /// next version of such a file is then parsed only where it has changed, unless it defines macros.
    ///
    /// ```
    /// # use java_macros::Project;
    /// let (project, paths) = (Project::new().keep_parses(), ["Draft.java".into()]);
    /// assert!(!project.clone().unsaved("Draft.java", "class Draft { int x = ; }").check(&paths).is_ok());
    /// assert!(project.clone().unsaved("Draft.java", "class Draft { int x = 1; }").check(&paths).is_ok());
    /// ```
    pub fn keep_parses(mut self) -> Self {
        self.settings.histories = Some(Default::default());
        self
    }

    /// Keeps the JVM from one build to the next, for as long as this project or a clone of it lives. The bodies
    /// start afresh in each build.
    pub fn keep_jvm(mut self) -> Self {
        self.settings.jvm.spare = Some(Arc::default());
        self
    }

    /// Calls `progress` from any thread, with how many files are done and how many there are to do.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// let project = Project::new().on_progress(|done, total| eprintln!("{done} of {total}"));
    /// assert!(project.expand().is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn on_progress(mut self, progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.settings.progress = Some(ProgressCallback(Arc::new(progress)));
        self
    }

    /// Adds the macros of `library`, for sources to require. The source folders and the class path count before it.
    pub fn library(mut self, library: MacroLibrary) -> Self {
        self.settings.libraries.rust_macros.extend(library.rust_macros);
        self.settings.libraries.files.extend(library.files);
        self
    }

    /// Gives every `.java` file the macros that `require macro` would, before `target`, such as `pkg.*` or `pkg.File:Name`.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// fs::write("src/Circle.java", "class Circle { double half = π; }")?;
    /// assert!(Project::new().require("Pi").expand().is_ok());
    /// assert!(fs::read_to_string("generated/Circle.java")?.contains("half = 3.14;"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn require(self, target: &str) -> Self {
        self.require_where("", target)
    }

    /// Like [`require`](Self::require), only for the files that have `word` in their code.
    pub fn require_where(mut self, word: &str, target: &str) -> Self {
        self.settings.common_requires.push((word.into(), target.into()));
        self
    }

    /// Adds a macro that is defined in Rust. Sources require it as if it stood in the macro file `module`,
    /// which is written like `pkg.File`.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// use java_macros::macro_engine::{Macro, Strategy};
    /// use java_macros::peg_core::Expr;
    ///
    /// let answer = Macro::new("Answer", Strategy::As("literal".into()), Expr::parse(r#""answer!""#)?)
    ///     .expands_with(|call| call.quote("literal", "42", &[]));
    /// fs::write("src/A.java", "require macro lib.Numbers:Answer; class A { int x = answer!; }")?;
    ///
    /// assert!(Project::new().rust_macro("lib.Numbers", answer).expand().is_ok());
    /// assert!(fs::read_to_string("generated/A.java")?.contains("int x = 42;"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rust_macro(mut self, module: &str, definition: Macro) -> Self {
        self.settings.rust_macros.entry(module.into()).or_default().push(definition.in_module(module));
        self
    }
}
