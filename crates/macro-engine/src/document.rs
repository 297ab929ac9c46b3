//! A source with its tree, and the macros that were in force in it.

use std::fmt;
use std::sync::Arc;

use peg_core::{Node, Tree};

use crate::matches::Repr;
use crate::origin::{Origin, Parsed, Unit};
use crate::{Language, Macro, Match, Source};

/// A parsed source.
#[derive(Clone)]
pub struct Document {
    parsed: Arc<Parsed>,
    root: Match,
    pub(crate) languages: Vec<Language>,
}

impl Document {
    pub(crate) fn new(parsed: Parsed, source: &Source) -> Self {
        let languages = vec![parsed.language.clone()];
        let parsed = Arc::new(parsed);
        Self {
            root: Match::root_of(Unit { parsed: parsed.clone(), origin: Origin::File(source.clone()) }),
            parsed,
            languages,
        }
    }

    /// All of it, to expand or to search.
    pub fn root(&self) -> &Match {
        &self.root
    }

    /// The tree as the parser gave it. The rule of a macro is called `module:Name` there.
    pub fn tree(&self) -> &Tree<'static> {
        &self.parsed.tree
    }

    /// The language that it was parsed with, and the macros that it defines outside any scope.
    pub fn language(&self) -> &Language {
        &self.parsed.language
    }

    /// The language that its parse began with, and that at the end of each scope with definitions.
    pub fn languages(&self) -> impl Iterator<Item = &Language> {
        self.languages.iter()
    }

    /// The macros that hold in it, or in some scope of it, in the order in which they came.
    pub fn macros(&self) -> impl Iterator<Item = &Macro> {
        let mut seen = hashbrown::HashSet::new();
        let all = self.languages.iter().flat_map(Language::visible);
        all.filter(move |it| seen.insert(&it.rule)).map(|it| &it.definition)
    }

    /// The calls in it, each with its macro, in order and outer before inner.
    pub fn calls(&self) -> impl Iterator<Item = (Match, &Macro)> {
        let calls = self
            .parsed
            .calls_in(0..self.tree().text().len())
            .filter(|(.., callee)| !callee.resolved.is_built_in());
        calls.filter_map(|(_, id, callee)| {
            Some((Match(Repr::Node(self.root.node()?.0.clone(), *id)), &callee.resolved.definition))
        })
    }

    /// Whether `node`, of [`tree`](Self::tree), is a call of a macro.
    pub fn is_call(&self, node: Node<'_>) -> bool {
        self.parsed.callee(node).is_some()
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(self.tree()).finish()
    }
}
