//! What a caller is told of a run.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, DiagnosticKind, Severity};

use crate::jvm::{Jdk, NEEDS_JDK};
use crate::library::Printed;
use crate::output::paths::Paths;

/// What came of expanding or checking. It displays as its errors, one on each line.
///
/// ```
/// # use java_macros::Project;
/// # use std::fs;
/// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
/// fs::write("src/A.java", "require macro Missing; class A {}")?;
///
/// let report = Project::new().expand();
/// assert!(!report.is_ok());
/// assert_eq!(report.diagnostics()[0].message(), "no source folder has `Missing.javam`");
/// assert!(report.to_string().ends_with("A.java:1:15: error: no source folder has `Missing.javam`"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Report {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) misconfigured: bool,
    pub(crate) files: usize,
    pub(crate) bytes: u64,
    pub(crate) written: usize,
    pub(crate) expanded: usize,
    pub(crate) paths: Box<Paths>,
    /// By the name of the source, if the project keeps them.
    pub(crate) mappings: BTreeMap<String, Printed>,
}

impl Report {
    /// The trace, if there is one, and then the errors and warnings, in the order of their files.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether there was no error.
    pub fn is_ok(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether an error lies in the set-up and not in the sources: a folder or a JDK that is missing.
    ///
    /// ```
    /// # use java_macros::Project;
    /// assert!(Project::new().source("no/such/folder").expand().is_misconfigured());
    /// ```
    pub fn is_misconfigured(&self) -> bool {
        self.misconfigured
    }

    /// How many sources and resources there were.
    pub fn files(&self) -> usize {
        self.files
    }

    /// How many bytes they have.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// How many output files were new or had changed.
    pub fn written(&self) -> usize {
        self.written
    }

    /// How many sources were expanded or copied, and not kept from the last build. Macro files and their
    /// helpers do not count.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// assert_eq!(Project::new().expand().expanded(), 1);
    /// assert_eq!(Project::new().expand().expanded(), 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expanded(&self) -> usize {
        self.expanded
    }

    /// The files and folders in which a change can matter to the next build.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// // In a build script:
    /// for input in Project::new().expand().inputs() {
    ///     println!("cargo::rerun-if-changed={}", input.display());
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inputs(&self) -> &[PathBuf] {
        &self.paths.inputs
    }

    /// Those of the [inputs](Self::inputs) that Java bodies have declared with `Expansion.dependsOn`.
    pub fn declared(&self) -> &[PathBuf] {
        &self.paths.declared
    }

    /// Whether the output was made by Java bodies, and another JDK would run them now. No file among the
    /// [inputs](Self::inputs) need show that, since a shim can choose its JDK in any way.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// assert!(!Project::new().expand().jdk_has_changed());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(hidden)]
    pub fn jdk_has_changed(&self) -> bool {
        let differs = |(home, used): &(Option<PathBuf>, Jdk)| {
            Jdk::find(home.as_deref()).is_ok_and(|now| now.identity != used.identity)
        };
        self.paths.jdk.as_ref().is_some_and(differs)
    }

    /// Writes rules in the syntax of Make: one for the manifest of the output folder, which depends on everything,
    /// and one for each output. It refuses a `path` that is an input or an output, and a name that Make or Ninja would
    /// misread.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// Project::new().expand().write_depfile("sakhar.d".as_ref())?;
    /// assert!(fs::read_to_string("sakhar.d")?.contains("generated/A.java: \\\n  src/A.java"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_depfile(&self, path: &Path) -> Result<(), Diagnostic> {
        self.paths.write_depfile(path)
    }

    pub(crate) fn refusing(kind: DiagnosticKind, message: String) -> Self {
        Self {
            diagnostics: vec![Diagnostic::error(message).with_kind(kind)],
            misconfigured: true,
            ..Self::default()
        }
    }

    /// Sorts the errors, and keeps one of those that many files ran into. Notes come first, as they came.
    pub(crate) fn tidied(mut self) -> Self {
        let is_note = |it: &mut Diagnostic| it.severity() == Severity::Note;
        let notes: Vec<Diagnostic> = self.diagnostics.extract_if(.., is_note).collect();
        let key = |error: &Diagnostic| {
            (
                error.place().map(|place| (place.source().name().to_owned(), place.span().start)),
                error.message().to_owned(),
            )
        };
        self.diagnostics.sort_by_cached_key(key);
        self.diagnostics.dedup_by(|later, earlier| key(later) == key(earlier));
        if self.misconfigured {
            // A missing JDK is told once for each macro, not for each of its callers.
            let mut told = std::collections::HashSet::new();
            self.diagnostics.retain(|error| {
                !error.message().contains(NEEDS_JDK) || told.insert(error.message().to_owned())
            });
        }
        self.diagnostics.splice(0..0, notes);
        self
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let Some(first) = errors.next() else { return f.write_str("no errors") };
        write!(f, "{first}")?;
        errors.try_for_each(|error| write!(f, "\n{error}"))
    }
}

impl std::error::Error for Report {}
