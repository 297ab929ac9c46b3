//! Which macros a `require macro` brings in, and the language that a file has with them.

use std::path::Path;
use std::sync::PoisonError;

use macro_engine::{Diagnostic, Engine, Language};
use peg_core::closest_name;

use super::Failure;
use super::graph::Head;
use super::library::Library;
use super::roots::{Name, module_of};
use crate::syntax::require::{Kind, Require};

/// A macro, by the language that defines it and its name there.
pub(super) type Export = (Language, String);

/// A macro file, as other files see it.
pub(super) struct Module {
    /// With its own macros.
    pub(super) language: Language,
    /// Those that it passes on, and then its own.
    exports: Vec<Export>,
}

impl Module {
    pub(super) fn new(language: Language, passed_on: Vec<Export>) -> Self {
        let own = language
            .defined_macros()
            .filter(|it| !it.is_private())
            .map(|it| (language.clone(), it.name().into()));
        Self { exports: passed_on.into_iter().chain(own).collect(), language }
    }

    /// What `require` takes from it.
    fn taken_by(&self, require: &Require, file: &Path) -> Result<Vec<Export>, Diagnostic> {
        let item = require.item.concat();
        let taken: Vec<Export> =
            self.exports.iter().filter(|(_, name)| item == "*" || *name == item).cloned().collect();
        if item == "*" || !taken.is_empty() {
            return Ok(taken);
        }
        let (module, names) = (module_of(file), || self.exports.iter().map(|(_, name)| name.as_str()));
        let message = match closest_name(&item, names()) {
            _ if self.language.defined_macros().any(|it| it.name() == item) => {
                format!("macro `{item}` is private to `{module}`")
            }
            Some(near) => format!("`{module}` defines no macro `{item}`; did you mean `{near}`?"),
            None => {
                let all = names().collect::<Vec<_>>().join(", ");
                format!("`{module}` defines no macro `{item}`; `{module}:*` takes all that it has: {all}")
            }
        };
        Err(Diagnostic::error(message).at(require.place.clone()))
    }
}

/// The macro files that a file requires, each with what it takes from it.
pub(super) type LanguageKey = Vec<(Name, String)>;

impl Head {
    pub(super) fn language_key(&self) -> LanguageKey {
        self.macro_requires().map(|(require, file)| (file.to_owned(), require.item.concat())).collect()
    }

    fn macro_requires(&self) -> impl Iterator<Item = (&Require, &Path)> {
        let requires = self.requires.iter().filter(|(require, _)| require.kind == Kind::Macro);
        requires.flat_map(|(require, files)| files.iter().map(move |file| (require, &**file)))
    }
}

impl Library<'_> {
    /// The macros that those `require`s of `head` bring in for which `counts` holds, in order.
    pub(super) fn required_macros(
        &self,
        head: &Head,
        counts: fn(&Require) -> bool,
    ) -> Result<Vec<Export>, Failure> {
        let mut macros = Vec::new();
        for (require, file) in head.macro_requires().filter(|(require, _)| counts(require)) {
            let module = self.files.get(file).and_then(|file| file.as_ref()?.module.as_ref());
            macros.extend(module.ok_or(Failure::Inherited)?.taken_by(require, file)?);
        }
        Ok(macros)
    }

    /// Java with the macros that `head` requires.
    pub(super) fn language_for(&self, head: &Head) -> Result<Language, Failure> {
        let key = head.language_key();
        let mut languages = self.languages.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = languages.get(&key) {
            return Ok(known.clone());
        }
        let macros = self.required_macros(head, |_| true)?;
        let language = self.base.import(macros.iter().map(|(language, name)| (language, name.as_str())));
        let last = head.macro_requires().last().and_then(|(require, _)| require.place.clone());
        Ok(languages.entry(key).or_insert(language.map_err(|error| error.at(last))?).clone())
    }

    /// The faults of the macros that are defined in Rust, and the macros that are hidden by what they were
    /// required with. Those of a file are checked as it is parsed.
    pub(super) fn check_macros(&self) -> Vec<(LanguageKey, Diagnostic)> {
        let modules =
            self.roots.rust_modules().filter_map(|name| self.files.get(name)?.as_ref()?.module.as_ref());
        let mut languages: Vec<_> =
            modules.map(|module| (LanguageKey::new(), module.language.clone())).collect();
        languages.extend(self.languages.lock().unwrap_or_else(PoisonError::into_inner).clone());
        let check = |engine: &mut Engine, (key, language): &(LanguageKey, Language)| {
            engine.check(language).into_iter().map(|found| (key.clone(), found)).collect::<Vec<_>>()
        };
        self.project.each(&languages, || self.project.engine(), check).concat()
    }
}
