//! Macros on their way into a language.

use std::sync::Arc;

use hashbrown::HashSet;
use peg_core::{Expr, GrammarBuilder, GrammarError, Rule};

use super::{Entry, Language, Macros};
use crate::Diagnostic;
use crate::pattern::{Resolved, short_name};

pub(crate) struct Extension<'a> {
    language: &'a Language,
    grammar: Option<GrammarBuilder>,
    macros: Macros,
    /// The new rules that macros share: tokens and levels.
    declared: HashSet<String>,
}

impl<'a> Extension<'a> {
    pub(super) fn of(language: &'a Language) -> Self {
        Self { language, grammar: None, macros: language.0.macros.clone(), declared: HashSet::new() }
    }

    pub(crate) fn language(&self) -> &'a Language {
        self.language
    }

    pub(crate) fn visible(&self) -> &[Arc<Resolved>] {
        &self.macros.visible
    }

    pub(crate) fn change(&mut self, change: impl FnOnce(GrammarBuilder) -> GrammarBuilder) {
        self.grammar =
            Some(change(self.grammar.take().unwrap_or_else(|| self.language.grammar().to_builder())));
    }

    /// Says whether `rule` is new, and so for the caller to define.
    pub(crate) fn declare(&mut self, rule: &str) -> bool {
        !self.language.grammar().has_rule(rule) && self.declared.insert(rule.into())
    }

    /// Says whether the rule is new.
    pub(super) fn add_rule(&mut self, entry: Entry) -> bool {
        let resolved = entry.resolved.clone();
        if self.macros.entries.try_insert(resolved.rule.clone(), entry).is_err() {
            return false;
        }
        for (name, token) in &resolved.tokens {
            if self.declare(name) {
                self.change(|grammar| grammar.rule(token.clone()));
            }
        }
        self.add_levels(&resolved);
        let rule = Rule::new(&resolved.rule, resolved.body()).indexed();
        self.change(|grammar| grammar.rule(if resolved.definition.defines { rule.hook() } else { rule }));
        true
    }

    pub(super) fn make_visible(&mut self, resolved: &Arc<Resolved>) -> Result<(), Diagnostic> {
        if self.macros.visible.iter().any(|visible| visible.rule == resolved.rule) {
            return Ok(());
        }
        let definition = &resolved.definition;
        let clashes = |other: &Resolved| {
            definition
                .operator
                .as_ref()
                .zip(other.definition.operator.as_ref())
                .is_some_and(|(one, other)| one.clashes_with(other))
        };
        let is_shadowed = |other: &mut Arc<Resolved>| {
            other.depth < resolved.depth && (other.definition.name == definition.name || clashes(other))
        };
        for shadowed in self.macros.visible.extract_if(.., is_shadowed).collect::<Vec<_>>() {
            if shadowed.parent.is_some() {
                self.change(|grammar| grammar.clear(&shadowed.rule));
            }
        }
        if let Some(operator) = &definition.operator {
            if let Some(other) = self.macros.visible.iter().find(|other| clashes(other)) {
                let [one, other_name] = [resolved, other].map(|it| it.described());
                let error = Diagnostic::error(format!(
                    "the operators {other_name} and {one} clash: both are `{}`",
                    operator.token
                ));
                return Err(error
                    .at(definition.place())
                    .with_related(other.definition.place(), "the other is defined here"));
            }
            self.admit(resolved, operator)?;
        }
        if let Some(parent) = &resolved.parent {
            let outer: Vec<String> = self
                .macros
                .visible
                .iter()
                .filter(|it| it.depth < resolved.depth)
                .map(|it| it.rule.clone())
                .collect();
            let (call, host) = (Expr::rule(&resolved.rule), self.language.host());
            let others =
                definition.operator.is_none().then(|| host.other_roads(&call, parent, definition.prioritary));
            for (rule, alternative) in others.into_iter().flatten().chain([(parent.as_str(), call)]) {
                self.change(|grammar| match definition.prioritary {
                    true => grammar.prepend(rule, alternative),
                    false => grammar.insert(rule, alternative, outer.clone()),
                });
            }
        }
        self.macros.visible.push(resolved.clone());
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Language, GrammarError> {
        match self.grammar {
            Some(grammar) => Ok(self.language.with(grammar.build()?, self.macros)),
            None => Ok(self.language.clone()),
        }
    }
}

impl Resolved {
    fn described(&self) -> String {
        match self.definition.module.split('@').next() {
            None | Some("") => format!("`{}`", self.definition.name),
            Some(module) => format!("`{}` of `{module}`", self.definition.name),
        }
    }
}

/// The message of `error`, with macros under the names that their authors gave them.
pub(super) fn refusal(error: &GrammarError) -> Diagnostic {
    let parts = error
        .message()
        .split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { short_name(part) } else { part });
    Diagnostic::error(parts.collect::<Vec<_>>().join("`"))
}
