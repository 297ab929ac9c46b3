//! The macro files of a project and the classes that they need, made ready in order.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use macro_engine::{Diagnostic, Document, Engine, Language, Source};
use peg_core::closest_name;

use super::graph::{Group, Head, cycle_in, in_build_order};
use super::macro_file::MacroFile;
use super::roots::{Name, Roots, module_of};
use super::{Failure, Project};
use crate::files::{decode, is_macro_file, read_into};
use crate::jvm::{Jvm, UnitId};
use crate::syntax::language_with;
use crate::syntax::quotations::Quotations;
use crate::syntax::require::Kind;

pub(super) struct Library<'p> {
    pub(super) project: &'p Project,
    pub(super) roots: Roots,
    pub(super) base: Language,
    pub(super) jvm: Arc<Jvm>,
    /// The files that macros need. One that has an error is `None`.
    pub(super) files: BTreeMap<Name, Option<Ready>>,
    pub(super) errors: Vec<Diagnostic>,
    /// Files that require the same macros share a language, and so a grammar.
    languages: Mutex<HashMap<Vec<(Name, String)>, Language>>,
}

/// A file that macros need.
pub(super) struct Ready {
    pub(super) required: Vec<Name>,
    /// For a macro file: its language, with its own macros.
    pub(super) language: Option<Language>,
    /// Whether expanding its macros may run Java.
    pub(super) runs_java: bool,
    /// Its classes, as far as other files can use them.
    pub(super) units: Vec<UnitId>,
    /// Its text with the macros in it expanded, where that is wanted.
    pub(super) expanded: Option<String>,
}

/// What a library is loaded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Expanding,
    /// No macro is run.
    Parsing,
}

impl<'p> Library<'p> {
    pub(super) fn new(project: &'p Project, roots: Roots) -> Self {
        let quotations = Arc::<Quotations>::default();
        let (base, jvm) = (
            language_with(project.release, quotations.clone()),
            Arc::new(Jvm::new(project.jvm.clone(), quotations)),
        );
        Self {
            project,
            roots,
            base,
            jvm,
            files: BTreeMap::new(),
            errors: Vec::new(),
            languages: Mutex::default(),
        }
    }

    /// Makes `starts` ready, and all that they require.
    pub(super) fn load(&mut self, engine: &mut Engine, starts: Vec<Name>, purpose: Purpose) {
        let mut errors = Vec::new();
        let groups = in_build_order(starts, |name| {
            let path =
                self.roots.path(name).filter(|_| purpose == Purpose::Expanding || is_macro_file(name))?;
            let head = self
                .project
                .read(path)
                .and_then(|source| Head::read(engine, &self.base, &self.roots, name, source));
            head.map_err(|error| errors.push(error)).ok()
        });
        self.errors.extend(errors);
        for group in groups {
            let cycle = cycle_in(&group);
            let ready =
                cycle.map_or_else(|| self.prepare(engine, &group, purpose), |error| Err(vec![error.into()]));
            match ready {
                Ok(ready) => self
                    .files
                    .extend(group.into_iter().map(|(name, _)| name).zip(ready.into_iter().map(Some))),
                Err(failures) => {
                    self.errors.extend(failures.into_iter().filter_map(Failure::own));
                    self.files.extend(group.into_iter().map(|(name, _)| (name, None)));
                }
            }
        }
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
                Some(head) if is_macro_file(name) => {
                    MacroFile::parse(self, engine, name, head).and_then(|file| file.prepare(engine, purpose))
                }
                Some(head) => self.helper(engine, head),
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

    fn helper(&self, engine: &mut Engine, head: &Head) -> Result<Ready, Failure> {
        if head.required().any(|name| self.files.get(name).is_some_and(Option::is_none)) {
            return Err(Failure::Inherited);
        }
        let text = if head.special { self.expand(engine, head)? } else { head.source.text().to_owned() };
        let units = vec![self.jvm.add(&head.source, text.clone(), None)];
        Ok(Ready {
            required: head.required().cloned().collect(),
            language: None,
            runs_java: false,
            units,
            expanded: Some(text),
        })
    }

    fn rust_module(&self, name: &Path) -> Result<Ready, Failure> {
        let macros =
            self.project.rust_macros.get(&module_of(name)).filter(|_| self.roots.path(name).is_none());
        let language = macros
            .ok_or(Failure::Inherited)?
            .iter()
            .try_fold(self.base.clone(), |language, it| language.define(it.clone()))?;
        Ok(Ready {
            required: Vec::new(),
            language: Some(language),
            runs_java: false,
            units: Vec::new(),
            expanded: None,
        })
    }

    /// Whether the macros that `head` requires may run Java.
    pub(super) fn runs_java_for(&self, head: &Head) -> bool {
        head.required().any(|name| matches!(self.files.get(name), Some(Some(file)) if file.runs_java))
    }

    /// Java with the macros that `head` requires, in the order of its `require`s.
    pub(super) fn language_for(&self, head: &Head) -> Result<Language, Failure> {
        let requires: Vec<_> =
            head.requires.iter().filter(|(require, _)| require.kind == Kind::Macro).collect();
        let key = requires
            .iter()
            .flat_map(|(require, files)| files.iter().map(|file| (file.clone(), require.item.concat())))
            .collect();
        let mut languages = self.languages.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = languages.get(&key) {
            return Ok(known.clone());
        }
        let mut macros = Vec::new();
        for (require, file) in
            requires.iter().flat_map(|(require, files)| files.iter().map(move |file| (require, file)))
        {
            let language = self
                .files
                .get(file)
                .and_then(|file| file.as_ref()?.language.as_ref())
                .ok_or(Failure::Inherited)?;
            let (item, names) =
                (require.item.concat(), || language.defined_macros().map(|definition| definition.name()));
            if item != "*" && !names().any(|name| name == item) {
                let advice = match closest_name(&item, names()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!(
                        "`{}:*` takes all that it has: {}",
                        module_of(file),
                        names().collect::<Vec<_>>().join(", ")
                    ),
                };
                let message = format!("`{}` defines no macro `{item}`; {advice}", module_of(file));
                return Err(Diagnostic::error(message).at(require.place.clone()).into());
            }
            macros.extend(names().filter(|name| item == "*" || *name == item).map(|name| (language, name)));
        }
        let language = self
            .base
            .import(macros)
            .map_err(|error| error.at(requires.last().and_then(|(it, _)| it.place.clone())))?;
        Ok(languages.entry(key).or_insert(language).clone())
    }

    /// Parses a `.java` file with the macros that it requires.
    pub(super) fn parse(&self, engine: &mut Engine, head: &Head) -> Result<Document, Failure> {
        let document = engine.parse(&self.language_for(head)?, "compilationUnit", &head.source)?;
        match document.tree().indexed().into_iter().find(|node| node.name() == "macroDefinition") {
            None => Ok(document),
            Some(definition) => {
                let place = head.source.place(definition.span().start..definition.span().start + 1);
                Err(Diagnostic::error("a macro is defined in a `.javam` file, not in a `.java` file")
                    .at(place)
                    .into())
            }
        }
    }

    /// The plain Java of a `.java` file.
    pub(super) fn expand(&self, engine: &mut Engine, head: &Head) -> Result<String, Failure> {
        let document = self.parse(engine, head)?;
        Ok(engine.expand(document.root())?.print(&head.source))
    }
}

impl Project {
    pub(super) fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        let mut bytes = Vec::new();
        read_into(path, self.limits.input_bytes, &mut bytes)?;
        Ok(Source::new(path.display().to_string(), decode(path, &bytes, &self.charset)?))
    }
}
