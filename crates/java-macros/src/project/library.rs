//! The macro files of a project and the classes that they need, made ready in order.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::{Arc, Mutex};

use macro_engine::{Diagnostic, Document, Engine, Expanded, Language, Mapping, Source};

use super::bodies::{Bodies, Setting};
use super::graph::{Group, Head, cycle_in, in_build_order};
use super::modules::{LanguageKey, Module};
use super::roots::{Name, Roots, module_of};
use super::{Failure, Project};
use crate::files::{is_macro_file, read_source};
use crate::jvm::{Jvm, UnitId};
use crate::names::Catalogue;
use crate::syntax::detect::defines_macros;
use crate::syntax::language_with;
use crate::syntax::quotations::Quotations;

pub(super) struct Library<'p> {
    pub(super) project: &'p Project,
    pub(super) roots: Roots,
    pub(super) base: Language,
    pub(super) jvm: Arc<Jvm>,
    pub(super) catalogue: Arc<Catalogue>,
    /// The files that macros need. One that has an error is `None`.
    pub(super) files: BTreeMap<Name, Option<Ready>>,
    pub(super) errors: Vec<Diagnostic>,
    /// Files that require the same macros share a language, and so a grammar.
    pub(super) languages: Mutex<HashMap<LanguageKey, Language>>,
    /// By the name of the source.
    pub(super) settings: Mutex<HashMap<String, Setting>>,
}

/// A file that macros need.
pub(super) struct Ready {
    /// The file, unless it is a module of Rust macros.
    pub(super) head: Option<Head>,
    /// For a macro file.
    pub(super) module: Option<Module>,
    /// Whether expanding its macros may run Java.
    pub(super) runs_java: bool,
    /// Its classes, as far as other files can use them.
    pub(super) units: Vec<UnitId>,
    /// Its text with the macros in it expanded, where that is wanted.
    pub(super) expanded: Option<Printed>,
}

impl Ready {
    pub(super) fn required(&self) -> impl Iterator<Item = &Name> {
        self.head.iter().flat_map(Head::required)
    }
}

/// Plain Java.
#[derive(Clone, Debug)]
pub(super) struct Printed {
    pub(super) text: String,
    /// Empty unless they are needed.
    pub(super) mappings: Vec<Mapping>,
}

/// What a library is loaded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Expanding,
    /// On one of several threads, where a file that turns out to have a Java body must wait.
    ExpandingWithoutJava,
    /// No Java is run.
    Parsing,
}

impl<'p> Library<'p> {
    pub(super) fn new(project: &'p Project, roots: Roots) -> Self {
        let reader = |path: &Path| {
            let (path, limit, charset) =
                (path.to_owned(), project.limits.input_bytes, project.charset.clone());
            Box::new(move || Some(read_source(&path, limit, &charset).ok()?.text().to_owned())) as _
        };
        let classes = roots.all().filter(|(name, _)| !is_macro_file(name));
        let classes = classes.map(|(name, path)| (module_of(name), reader(path))).collect();
        let catalogue = Arc::new(Catalogue::new(project.release, classes, roots.classpath.clone()));
        let quotations = Arc::<Quotations>::default();
        Self {
            project,
            roots,
            base: language_with(project.release, quotations.clone(), catalogue.clone()),
            jvm: Arc::new(Jvm::new(project.jvm.clone(), quotations)),
            catalogue,
            files: BTreeMap::new(),
            errors: Vec::new(),
            languages: Mutex::default(),
            settings: Mutex::default(),
        }
    }

    /// Makes `starts` ready, and all that they require.
    pub(super) fn load(&mut self, engine: &mut Engine, starts: Vec<Name>, purpose: Purpose) {
        let mut errors = Vec::new();
        let groups = in_build_order(starts, |name| {
            (!self.files.contains_key(name) && (purpose == Purpose::Expanding || is_macro_file(name)))
                .then_some(())?;
            let head = self
                .roots
                .read(name, self.project)?
                .and_then(|source| Head::read(engine, &self.base, &self.roots, name, source));
            head.map_err(|error| errors.push(error)).ok()
        });
        self.errors.extend(errors);
        for group in groups {
            if group.iter().any(|(name, _)| self.files.contains_key(name)) {
                continue;
            }
            let cycle = cycle_in(&group);
            let ready =
                cycle.map_or_else(|| self.prepare(engine, &group, purpose), |error| Err(vec![error.into()]));
            match ready {
                Ok(ready) => {
                    let files = group.into_iter().zip(ready);
                    self.files
                        .extend(files.map(|((name, head), ready)| (name, Some(Ready { head, ..ready }))))
                }
                Err(failures) => {
                    self.errors.extend(failures.into_iter().filter_map(Failure::own));
                    self.files.extend(group.into_iter().map(|(name, _)| (name, None)));
                }
            }
        }
        self.errors.extend(engine.take_diagnostics());
    }

    fn prepare(
        &self,
        engine: &mut Engine,
        group: &Group,
        purpose: Purpose,
    ) -> Result<Vec<Ready>, Vec<Failure>> {
        let (mut ready, mut failures) = (Vec::new(), Vec::new());
        for (name, head) in group {
            let file = match head {
                Some(head) if is_macro_file(name) => self.macro_file(engine, name, head, purpose),
                Some(head) => self.helper(engine, name, head),
                None => self.rust_module(name),
            };
            _ = file.map(|file| ready.push(file)).map_err(|failure| failures.push(failure));
        }
        if !failures.is_empty() {
            return Err(failures);
        }
        let own: Vec<UnitId> = ready.iter().flat_map(|file| &file.units).copied().collect();
        let outside = group.iter().flat_map(|(_, head)| head).flat_map(|head| self.units_required_by(head));
        self.jvm.link(&own, &outside.chain(own.iter().copied()).collect::<Vec<_>>());
        Ok(ready)
    }

    /// The classes of the files, other than macro files, that `head` requires.
    pub(super) fn units_required_by(&self, head: &Head) -> impl Iterator<Item = UnitId> {
        let classes = head.required().filter(|name| !is_macro_file(name));
        classes.filter_map(|name| self.files.get(name)?.as_ref()).flat_map(|file| file.units.iter().copied())
    }

    /// Whether a file that `head` requires has an error.
    pub(super) fn lacks_one_of(&self, head: &Head) -> bool {
        head.required().any(|name| self.files.get(name).is_some_and(Option::is_none))
    }

    fn helper(&self, engine: &mut Engine, name: &Path, head: &Head) -> Result<Ready, Failure> {
        if self.lacks_one_of(head) {
            return Err(Failure::Inherited);
        }
        self.add_imports(head);
        let text = if head.special {
            self.expand(engine, name, head, Purpose::Expanding)?
        } else {
            Printed { text: head.source.text().to_owned(), mappings: Vec::new() }
        };
        let units = vec![self.jvm.add(&head.source, text.text.clone(), None)];
        Ok(Ready { head: None, module: None, runs_java: false, units, expanded: Some(text) })
    }

    fn rust_module(&self, name: &Path) -> Result<Ready, Failure> {
        let macros =
            self.project.rust_macros.get(&module_of(name)).filter(|_| self.roots.path(name).is_none());
        let language = self.base.define_together(macros.ok_or(Failure::Inherited)?)?;
        Ok(Ready {
            head: None,
            module: Some(Module::new(language, Vec::new())),
            runs_java: false,
            units: Vec::new(),
            expanded: None,
        })
    }

    /// Whether the macros that `head` requires may run Java.
    pub(super) fn runs_java_for(&self, head: &Head) -> bool {
        head.required().any(|name| matches!(self.files.get(name), Some(Some(file)) if file.runs_java))
    }

    /// Parses a file with the macros that it requires and defines.
    pub(super) fn parse(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
        purpose: Purpose,
    ) -> Result<Document, Failure> {
        if let Some((require, _)) =
            head.requires.iter().find(|(require, _)| require.exports && !is_macro_file(name))
        {
            let message = "only a `.javam` file can pass macros on with `public require`";
            return Err(Diagnostic::error(message).at(require.place.clone()).into());
        }
        let language = self.language_for(head)?;
        if !language.has_defining_macros() && !defines_macros(head.source.text()) {
            return Ok(engine.parse(&language, "compilationUnit", &head.source)?);
        }
        let (mut bodies, document) = Bodies::parse(self, engine, name, head, purpose)?;
        if purpose == Purpose::Expanding {
            bodies.prepare(engine, usize::MAX)?;
        }
        Ok(document)
    }

    /// The plain Java of a `.java` file.
    pub(super) fn expand(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
        purpose: Purpose,
    ) -> Result<Printed, Failure> {
        let document = self.parse(engine, name, head, purpose)?;
        let expanded = engine.expand(document.root())?;
        Ok(self.project.print(engine, &expanded, &head.source)?)
    }
}

impl Project {
    /// With true lines, also for `--pretty`, since javac must give the right ones for a helper.
    pub(super) fn print(
        &self,
        engine: &mut Engine,
        expanded: &Expanded,
        source: &Source,
    ) -> Result<Printed, Diagnostic> {
        let (text, mappings) = match self.source_maps || self.pretty || self.keeps_mappings {
            true => engine.print_mapped(expanded, source)?,
            false => (engine.print(expanded, source)?, Vec::new()),
        };
        Ok(Printed { text, mappings })
    }

    /// `printed` as it goes in the output.
    pub(super) fn laid_out(&self, mut printed: Printed) -> Printed {
        if self.pretty {
            crate::syntax::pretty::lay_out(&mut printed.text, &mut printed.mappings, self.release);
        }
        printed
    }

    pub(super) fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        self.unsaved
            .get(path)
            .cloned()
            .map_or_else(|| read_source(path, self.limits.input_bytes, &self.charset), Ok)
    }

    pub(super) fn has_file(&self, path: &Path) -> bool {
        self.unsaved.contains_key(path) || path.symlink_metadata().is_ok()
    }
}
