//! Puts macros in force: gives each a rule, and makes that an alternative of the rule that it extends.

use std::sync::Arc;

use peg_core::{Expr, GrammarError, Rule};

use super::extension::Extension;
use super::in_force::{Language, MacroEntry};
use super::resolve::{Unresolved, resolve_macro};
use super::resolved::Resolved;
use crate::code::{Diagnostic, DiagnosticKind, short_name};
use crate::definition::Macro;

impl Language {
    /// This language with one more macro. [`Language`] has an example.
    ///
    /// The macro's pattern can refer to the macro itself and to the macros in force. Its quotations can also use macros
    /// that are defined later, up to the language in which the call is parsed.
    pub fn define(&self, definition: Macro) -> Result<Self, Diagnostic> {
        self.define_together(&[definition])
    }

    /// Like [`define`](Self::define), for several macros whose patterns can refer to each other in any order.
    ///
    /// ```
    /// # use macro_engine::{Macro, Strategy, peg_core::Expr, toy};
    /// let list = Macro::new("List", Strategy::Called, Expr::parse(r#""[" Item* "]""#)?);
    /// let item = Macro::new("Item", Strategy::Called, Expr::parse("number | List")?);
    /// assert!(toy::language().define(list.clone()).is_err());
    /// assert!(toy::language().define_together(&[list, item]).is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn define_together(&self, group: &[Macro]) -> Result<Self, Diagnostic> {
        self.try_define(group, 0).map_err(|unresolved| unresolved.error)
    }

    /// `depth` scopes lie around the definitions.
    pub(crate) fn try_define(&self, group: &[Macro], depth: usize) -> Result<Self, Unresolved> {
        let mut extension = Extension::of(self);
        for definition in group {
            let resolved = Arc::new(resolve_macro(definition, group, self, extension.visible(), depth)?);
            let is_twin =
                |it: &&Arc<Resolved>| it.rule() == resolved.rule() || depth > 0 && it.depth == depth;
            if let Some(first) = extension.visible().named(&definition.name).iter().find(is_twin) {
                let error = Diagnostic::error(format!("macro `{}` is defined twice", definition.name))
                    .with_kind(DiagnosticKind::Definition);
                return Err(error
                    .at(definition.place())
                    .with_related(first.definition.place(), "the first definition")
                    .into());
            }
            extension.add_rule(MacroEntry { resolved: resolved.clone(), home: None });
            extension.make_visible(&resolved)?;
        }
        extension.finish().map_err(|error| {
            let starts_before = |it: &&Macro| {
                it.place().zip(error.span()).is_some_and(|(name, span)| name.span().start <= span.start)
            };
            let culprit = group.iter().rfind(starts_before).unwrap_or(&group[0]);
            let place = culprit.source().zip(error.span()).map(|(source, span)| source.place(span));
            let error = refusal(&error).at(place).at(culprit.pattern_place(0).cloned());
            error.in_context(&culprit.context()).into()
        })
    }

    /// This language with macros of other languages. Each pair names a language and a macro that is defined in it.
    ///
    /// The macros that an imported pattern refers to work inside that pattern, and nowhere else.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let library = toy::parse(r#"macro Pi as atom : "π" { `atom[ 3 ]` }"#)?;
    /// let language = toy::language().import([(library.language(), "Pi")])?;
    /// assert_eq!(toy::expand_in(&language, "2 * π;")?, "2 * 3;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn import<'a>(
        &self,
        macros: impl IntoIterator<Item = (&'a Language, &'a str)>,
    ) -> Result<Self, Diagnostic> {
        let mut extension = Extension::of(self);
        for (from, name) in macros {
            let Some(resolved) = from.visible().named(name).iter().find(|it| from.is_own(it)) else {
                return Err(Diagnostic::error(format!("there is no macro `{name}` to import"))
                    .with_kind(DiagnosticKind::Require));
            };
            let mut needed = vec![resolved.rule()];
            while let Some(entry) = needed.pop().and_then(|rule| from.entry(rule)) {
                let home = Some(entry.home.clone().unwrap_or_else(|| from.clone()));
                if extension.add_rule(MacroEntry { resolved: entry.resolved.clone(), home }) {
                    needed.extend(entry.resolved.uses.iter().map(String::as_str));
                }
            }
            extension.make_visible(resolved).map_err(Diagnostic::unplaced)?;
        }
        extension.finish().map_err(|error| refusal(&error).in_context("these macros do not go together"))
    }
}

impl Extension<'_> {
    /// Says whether the rule is new.
    fn add_rule(&mut self, entry: MacroEntry) -> bool {
        let resolved = entry.resolved.clone();
        if self.macros.entries.contains_key(resolved.rule()) {
            return false;
        }
        self.macros.entries.insert_mut(resolved.rule().into(), entry);
        for (name, token) in &resolved.tokens {
            if self.declare(name) {
                self.change(|grammar| grammar.rule(token.clone()));
            }
        }
        self.add_levels(&resolved);
        let rule = Rule::new(resolved.rule(), resolved.body()).indexed();
        self.change(|grammar| grammar.rule(if resolved.definition.defines { rule.hook() } else { rule }));
        true
    }

    /// Lets code call `resolved`, which has its rule already, in place of any macro of an outer scope that it shadows.
    fn make_visible(&mut self, resolved: &Arc<Resolved>) -> Result<(), Diagnostic> {
        if self
            .visible()
            .named(&resolved.definition.name)
            .iter()
            .any(|visible| visible.rule() == resolved.rule())
        {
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
        let rivals = self.visible().operators.iter().take_while(|_| definition.operator.is_some());
        let rivals = rivals.filter(|other| clashes(other) && other.definition.name != definition.name);
        let rivals = rivals.chain(self.visible().named(&definition.name));
        for shadowed in rivals.filter(|other| other.depth < resolved.depth).cloned().collect::<Vec<_>>() {
            self.macros.visible.remove(&shadowed);
            if shadowed.parent().is_some() {
                self.change(|grammar| grammar.clear(shadowed.rule()));
            }
        }
        if let Some(operator) = &definition.operator {
            if let Some(other) = self.visible().operators.iter().find(|other| clashes(other)) {
                let [one, other_name] = [resolved, other].map(|it| it.described());
                let error = Diagnostic::error(format!(
                    "the operators {other_name} and {one} clash: both are `{}`",
                    operator.token
                ))
                .with_kind(DiagnosticKind::Definition);
                return Err(error
                    .at(definition.place())
                    .with_related(other.definition.place(), "the other is defined here"));
            }
            self.admit(resolved, operator)?;
        }
        if let Some(parent) = resolved.parent() {
            let outer = self.visible().iter().take_while(|_| resolved.depth > 0 && !definition.prioritary);
            let outer: Vec<String> =
                outer.filter(|it| it.depth < resolved.depth).map(|it| it.rule().into()).collect();
            let (call, host) = (Expr::rule(resolved.rule()), self.language().host());
            let others =
                definition.operator.is_none().then(|| host.other_roads(&call, parent, definition.prioritary));
            for (rule, alternative) in others.into_iter().flatten().chain([(parent, call)]) {
                self.change(|grammar| match definition.prioritary {
                    true => grammar.prepend(rule, alternative),
                    false => grammar.insert(rule, alternative, outer.clone()),
                });
            }
        }
        self.macros.visible.push(resolved);
        Ok(())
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
fn refusal(error: &GrammarError) -> Diagnostic {
    let parts = error
        .message()
        .split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { short_name(part) } else { part });
    Diagnostic::error(parts.collect::<Vec<_>>().join("`")).with_kind(DiagnosticKind::Definition)
}
