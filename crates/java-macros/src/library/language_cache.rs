//! Keeps the languages that were used last, since their lexers and parsers are costly to make.

use std::collections::{BTreeMap, VecDeque};

use macro_engine::Language;

use super::modules::Export;
use crate::sources::head::LanguageKey;

/// This many languages are kept at first. Each time that one has to be made again, one more is, up to the most.
const FIRST_KEPT: usize = 4;
const MOST_KEPT: usize = 64;

#[derive(Default)]
pub(super) struct Languages {
    /// The macros of each language that has been made.
    pub(super) made: BTreeMap<LanguageKey, Vec<Export>>,
    /// The one that was used last comes first.
    pub(super) kept: VecDeque<(LanguageKey, Language)>,
    made_again: usize,
}

impl Languages {
    pub(super) fn get(&mut self, key: &LanguageKey) -> Option<Language> {
        let found = self.kept.remove(self.kept.iter().position(|(own, _)| own == key)?)?;
        self.kept.push_front(found.clone());
        Some(found.1)
    }

    pub(super) fn add(&mut self, key: LanguageKey, macros: Vec<Export>, language: Language) {
        self.made_again += usize::from(self.made.insert(key.clone(), macros).is_some());
        self.kept.push_front((key, language));
        self.kept.truncate(MOST_KEPT.min(FIRST_KEPT + self.made_again));
    }
}
