//! Builds the language that a file is parsed in: Java, with the macros that the file requires.
//!
//! Files that require the same macros share one.

use std::sync::PoisonError;

use macro_engine::{Diagnostic, Engine, Language};

use super::failure::FileFailure;
use super::language_cache::Languages;
use super::modules::Export;
use super::store::Library;
use crate::sources::head::{Head, LanguageKey};
use crate::sources::hints::MacroHints;
use crate::syntax::require::Require;
use crate::threads::Pool;

impl Library<'_> {
    fn import(&self, macros: &[Export]) -> Result<Language, Diagnostic> {
        self.base.import(macros.iter().map(|(language, name)| (language, name.as_str())))
    }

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

    /// `error` with the `require` that `head` may lack.
    pub(super) fn with_macro_hints(&self, error: Diagnostic, head: &Head) -> Diagnostic {
        let in_force = self.required_macros(head, |_| true).unwrap_or_default();
        let hints = self.hints.get_or_init(|| MacroHints::of(&self.roots, &self.settings));
        hints.add_to(error, |name| in_force.iter().any(|(_, own)| own == name))
    }

    /// Java with the macros that `head` requires.
    pub(crate) fn language_for(&self, head: &Head) -> Result<Language, FileFailure> {
        let key = head.language_key();
        let mut languages = self.languages.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = languages.get(&key) {
            return Ok(known);
        }
        let macros = self.required_macros(head, |_| true)?;
        let last = head.macro_requires().last().and_then(|(require, _)| require.place.clone());
        let language = self.import(&macros).map_err(|error| error.at(last))?;
        languages.add(key, macros, language.clone());
        Ok(language)
    }

    /// The faults of the macros that are defined in Rust, and the macros that are hidden by what they were
    /// required with. Those of a file are checked as it is parsed.
    pub(crate) fn check_macros(&self, pool: &mut Pool) -> Vec<(LanguageKey, Diagnostic)> {
        let modules =
            self.roots.rust_modules().filter_map(|name| self.files.get(name)?.as_ref()?.module.as_ref());
        let mut languages: Vec<_> =
            modules.map(|module| (LanguageKey::default(), Some(module.language.clone()), &[][..])).collect();
        let Languages { made, kept, .. } = &*self.languages.lock().unwrap_or_else(PoisonError::into_inner);
        let kept =
            |key: &LanguageKey| kept.iter().find(|(own, _)| own == key).map(|(_, language)| language.clone());
        languages.extend(made.iter().map(|(key, macros)| (key.clone(), kept(key), &macros[..])));
        let check = |engine: &mut Engine,
                     (key, kept, macros): &(LanguageKey, Option<Language>, &[Export])| {
            let found =
                kept.clone().or_else(|| self.import(macros).ok()).map(|language| engine.check(&language));
            found.into_iter().flatten().map(|found| (key.clone(), found)).collect::<Vec<_>>()
        };
        pool.each(&languages, || self.settings.engine(), check).concat()
    }
}
