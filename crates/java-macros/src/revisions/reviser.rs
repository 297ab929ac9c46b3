//! Keeps the macros of a project loaded, and its parsers warm, from one keystroke to the next.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, Engine, Source};

use super::revising::Revising;
use super::revision::Revision;
use crate::files::is_macro_file;
use crate::library::{Library, Purpose};
use crate::project::Project;
use crate::sources::roots::Roots;
use crate::syntax::detect::defines_macros;

/// Makes the revisions of the files of one project. A source must have the real path of its file as its name.
pub struct Reviser {
    project: Project,
    engine: Engine,
    /// It is made when the first file needs it.
    library: Option<Library<'static>>,
}

impl Reviser {
    /// It runs Java bodies unless `project` forbids that.
    pub fn new(project: Project) -> Self {
        Self { engine: project.settings.engine(), project: project.keep_parses(), library: None }
    }

    /// The source folders that the project names.
    pub fn source_folders(&self) -> &[PathBuf] {
        &self.project.settings.sources
    }

    /// The folders and jars of its class path.
    pub fn classpath(&self) -> Vec<PathBuf> {
        self.project.settings.jvm.classpath.entries().to_vec()
    }

    /// Reads a file from the disk, in the project's charset.
    pub fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        self.project.settings.charset.read(path)
    }

    /// Whether `source` may be more than plain Java.
    pub fn uses_macros(&self, source: &Source) -> bool {
        is_macro_file(source.name().as_ref()) || self.project.settings.may_use_macros(source.text())
    }

    /// Sets the text that the editor holds of the file at `path`. What has been loaded from it stays loaded.
    pub fn set_unsaved(&mut self, path: &Path, source: Option<&Source>) {
        let loaded = self.library.as_mut().map(|library| library.settings.to_mut());
        for settings in loaded.into_iter().chain([&mut self.project.settings]) {
            match source {
                Some(source) => settings.unsaved.insert(path.into(), source.clone()),
                None => settings.unsaved.remove(path),
            };
        }
    }

    /// Drops all that it has read, since some of that has changed.
    pub fn forget(&mut self) {
        if let Some(library) = self.library.take().filter(|library| library.jvm.is_in_use()) {
            // This keeps the JVM for the next library.
            library.jvm.finish();
        }
        self.project.settings.jvm.classpath.refresh();
    }

    /// The errors of a file that is plain Java, and has been set as unsaved.
    pub fn check(&self, source: &Source) -> Vec<Diagnostic> {
        self.project.check(&[source.name().into()]).diagnostics().to_vec()
    }

    /// Parses and expands `source`. If it has a syntax error, the user may be typing at the byte `cursor`.
    pub fn revision(&mut self, source: &Source, cursor: Option<usize>) -> Revision {
        // A JVM cannot be given the next version of a body under the same name.
        let adds_bodies = self.project.settings.jvm.allows_jvm && defines_macros(source.text());
        let revision = self.revising().revision(source, cursor);
        self.engine.take_dependencies();
        if adds_bodies {
            self.forget();
        }
        revision
    }

    /// The plain Java of the helper classes that the bodies in `source` may use, each with its name below a source
    /// folder, and with the path of its source if it has one.
    pub fn helpers(&mut self, source: &Source) -> Vec<(PathBuf, Option<PathBuf>, String)> {
        let Ok((_, head)) = self.revising().head(source) else { return Vec::new() };
        let classes: Vec<_> = head.required().filter(|name| !is_macro_file(name)).cloned().collect();
        if classes.is_empty() {
            return Vec::new();
        }
        // A library that is loaded only for parsing has passed over the classes, so this needs one of its own.
        self.forget();
        let Revising { library, engine } = self.revising();
        library.load(engine, classes, Purpose::Expanding);
        let helpers =
            library.files.iter().filter(|(name, _)| !is_macro_file(name)).filter_map(|(name, file)| {
                let text = file.as_ref()?.expanded.as_ref()?.text.clone();
                Some((name.to_path_buf(), library.roots.path(name).map(Path::to_owned), text))
            });
        let helpers = helpers.collect();

        self.forget();
        helpers
    }

    fn revising(&mut self) -> Revising<'_> {
        let settings = &self.project.settings;
        let new = || Library::new(Cow::Owned(settings.clone()), Roots::new(&settings.sources, settings).0);
        Revising { library: self.library.get_or_insert_with(new), engine: &mut self.engine }
    }
}
