//! Builds the language that a file is parsed in: Java, with the macros that the file requires.
//!
//! Extending a grammar is costly, so files that require the same macros share one language.

use std::sync::PoisonError;

use macro_engine::{Diagnostic, Engine, Language};

use super::failure::FileFailure;
use super::modules::Export;
use super::store::Library;
use crate::sources::head::{Head, LanguageKey};
use crate::syntax::require::Require;
use crate::threads::Pool;

impl Library<'_> {
    /// The macros that those `require`s of `head` bring in for which `counts` holds, in order.
    pub(crate) fn required_macros(
        &self,
        head: &Head,
        counts: fn(&Require) -> bool,
    ) -> Result<Vec<Export>, FileFailure> {
        let mut macros = Vec::new();
        for (require, file) in head.macro_requires().filter(|(require, _)| counts(require)) {
            let module = self.files.get(file).and_then(|file| file.as_ref()?.module.as_ref());
            macros.extend(module.ok_or(FileFailure::Inherited)?.taken_by(require, file)?);
        }
        Ok(macros)
    }

    /// Java with the macros that `head` requires.
    pub(crate) fn language_for(&self, head: &Head) -> Result<Language, FileFailure> {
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
    pub(crate) fn check_macros(&self, pool: &mut Pool) -> Vec<(LanguageKey, Diagnostic)> {
        let modules =
            self.roots.rust_modules().filter_map(|name| self.files.get(name)?.as_ref()?.module.as_ref());
        let mut languages: Vec<_> =
            modules.map(|module| (LanguageKey::default(), module.language.clone())).collect();
        languages.extend(self.languages.lock().unwrap_or_else(PoisonError::into_inner).clone());
        let check = |engine: &mut Engine, (key, language): &(LanguageKey, Language)| {
            engine.check(language).into_iter().map(|found| (key.clone(), found)).collect::<Vec<_>>()
        };
        pool.each(&languages, || self.settings.engine(), check).concat()
    }
}
