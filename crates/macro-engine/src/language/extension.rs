//! A language that is being extended. All the changes to its grammar are built at once, at the end.

use hashbrown::HashSet;
use peg_core::{GrammarBuilder, GrammarError};

use super::in_force::{Language, Macros, Visible};

pub(super) struct Extension<'a> {
    language: &'a Language,
    grammar: Option<GrammarBuilder>,
    pub(super) macros: Macros,
    /// The new rules that macros share: tokens and levels.
    declared: HashSet<String>,
}

impl<'a> Extension<'a> {
    pub(super) fn of(language: &'a Language) -> Self {
        Self { language, grammar: None, macros: language.macros().clone(), declared: HashSet::new() }
    }

    pub(super) fn language(&self) -> &'a Language {
        self.language
    }

    pub(super) fn visible(&self) -> &Visible {
        &self.macros.visible
    }

    pub(super) fn change(&mut self, change: impl FnOnce(GrammarBuilder) -> GrammarBuilder) {
        self.grammar =
            Some(change(self.grammar.take().unwrap_or_else(|| self.language.grammar().to_builder())));
    }

    /// Says whether `rule` is new, and so for the caller to define.
    pub(super) fn declare(&mut self, rule: &str) -> bool {
        !self.language.grammar().has_rule(rule) && self.declared.insert(rule.into())
    }

    pub(super) fn finish(self) -> Result<Language, GrammarError> {
        match self.grammar {
            Some(grammar) => Ok(self.language.with(grammar.build()?, self.macros)),
            None => Ok(self.language.clone()),
        }
    }
}
