//! What is known of the files that macros need, once they have been made ready.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use macro_engine::{Diagnostic, Language, Match, Source};

use super::language_cache::Languages;
use super::modules::Module;
use super::printed::Printed;
use crate::classes::{ClassIndex, Imports};
use crate::files::{is_macro_file, read_source};
use crate::host::language_with;
use crate::host::quotations::Quotations;
use crate::jvm::{JavaUnitId, Jvm, JvmOptions};
use crate::settings::Settings;
use crate::sources::head::Head;
use crate::sources::hints::MacroHints;
use crate::sources::name::{SourceName, module_of};
use crate::sources::roots::Roots;

/// The macros of a project, and the classes that their bodies need, as far as they have been loaded.
///
/// Only loading changes `files`, and it needs `&mut self`. All else can be done by several threads at once.
pub(crate) struct Library<'p> {
    pub(crate) settings: Cow<'p, Settings>,
    pub(crate) roots: Roots,
    pub(crate) base: Language,
    pub(crate) jvm: Arc<Jvm>,
    pub(crate) index: Arc<ClassIndex>,
    /// The files that macros need. One that has an error is `None`.
    pub(crate) files: BTreeMap<SourceName, Option<Ready>>,
    pub(crate) errors: Vec<Diagnostic>,
    /// Files that require the same macros share a language, and so a grammar.
    pub(super) languages: Mutex<Languages>,
    pub(super) hints: OnceLock<MacroHints>,
    /// By the name of the source.
    contexts: Mutex<HashMap<String, BodyContext>>,
}

/// A file that macros need.
pub(crate) struct Ready {
    /// The file, unless it is a module of Rust macros.
    pub(crate) head: Option<Head>,
    /// For a macro file.
    pub(crate) module: Option<Module>,
    /// Whether expanding its macros may run Java.
    pub(crate) runs_java: bool,
    /// Its classes, as far as other files can use them.
    pub(crate) units: Vec<JavaUnitId>,
    /// Its text with the macros in it expanded, where that is wanted.
    pub(crate) expanded: Option<Printed>,
}

impl Ready {
    pub(crate) fn required(&self) -> impl Iterator<Item = &SourceName> {
        self.head.iter().flat_map(Head::required)
    }
}

/// What the Java that is written in one file is compiled with.
#[derive(Clone)]
pub(super) struct BodyContext {
    pub(super) prelude: Match,
    pub(super) package: Vec<String>,
    /// The classes that it requires, and those of a macro file.
    pub(super) needs: Vec<JavaUnitId>,
}

/// What a library is loaded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Expanding,
    /// On one of several threads, where a file that turns out to have a Java body must wait.
    ExpandingWithoutJava,
    /// No Java is run.
    Parsing,
}

impl<'p> Library<'p> {
    pub(crate) fn new(settings: Cow<'p, Settings>, roots: Roots) -> Self {
        let reader = |path: &Path| {
            let (path, limit, charset) =
                (path.to_owned(), settings.limits.input_bytes, settings.charset.clone());
            Box::new(move || Some(read_source(&path, limit, &charset).ok()?.text().to_owned())) as _
        };
        let classes = roots.all().filter(|(name, _)| !is_macro_file(name));
        let classes = classes.map(|(name, path)| (module_of(name), reader(path))).collect();
        let mut index = ClassIndex::new(settings.release, classes, roots.classpath.clone());
        index.has_common_macros = !settings.common_requires.is_empty();
        let index = Arc::new(index);
        let quotations = Arc::<Quotations>::default();
        let options =
            JvmOptions { project_classes: index.source_names().cloned().collect(), ..settings.jvm.clone() };
        Self {
            base: language_with(settings.release, quotations.clone(), index.clone()),
            settings,
            roots,
            jvm: Arc::new(Jvm::new(options, quotations)),
            index,
            files: BTreeMap::new(),
            errors: Vec::new(),
            languages: Mutex::default(),
            hints: OnceLock::new(),
            contexts: Mutex::default(),
        }
    }

    /// The classes of the files, other than macro files, that `head` requires.
    pub(crate) fn units_required_by(&self, head: &Head) -> impl Iterator<Item = JavaUnitId> {
        let classes = head.required().filter(|name| !is_macro_file(name));
        classes.filter_map(|name| self.files.get(name)?.as_ref()).flat_map(|file| file.units.iter().copied())
    }

    /// Whether a file that `head` requires has an error.
    pub(crate) fn lacks_one_of(&self, head: &Head) -> bool {
        head.required().any(|name| self.files.get(name).is_some_and(Option::is_none))
    }

    /// Whether the macros that `head` requires may run Java.
    pub(crate) fn runs_java_for(&self, head: &Head) -> bool {
        head.required_macro_files()
            .any(|name| matches!(self.files.get(name), Some(Some(file)) if file.runs_java))
    }

    /// Notes what the names in the quotations of `head` mean.
    pub(crate) fn add_imports(&self, head: &Head) -> Arc<Imports> {
        let imports = Arc::new(Imports::read(head.source.text(), head.required_imports()));
        self.index.add_file(&head.source, imports.clone());
        imports
    }

    pub(super) fn context_of(&self, file: &Source) -> Option<BodyContext> {
        self.contexts.lock().unwrap_or_else(PoisonError::into_inner).get(file.name()).cloned()
    }

    pub(super) fn set_context(&self, file: &Source, context: BodyContext) {
        self.contexts.lock().unwrap_or_else(PoisonError::into_inner).insert(file.name().into(), context);
    }
}
