//! A source with its tree, and the macros that were in force in it.

use std::fmt;
use std::sync::Arc;

use peg_core::{Node, Tree};

use crate::code::{Match, Repr, Unit};
use crate::definition::Macro;
use crate::language::{Language, macro_of};

/// A parsed source. [`Engine::parse`](crate::Engine::parse) makes one.
///
/// ```
/// # use macro_engine::toy;
/// let document = toy::parse(r#"macro Pi as atom : "π" { `atom[ 3 ]` } π * r * r;"#)?;
/// assert_eq!(document.root().rule_name(), Some("program"));
/// assert_eq!(document.macros().map(|it| it.name()).collect::<Vec<_>>(), ["Pi"]);
/// # Ok::<(), macro_engine::Diagnostic>(())
/// ```
#[derive(Clone)]
pub struct Document {
    unit: Arc<Unit>,
    root: Match,
    language: Language,
    pub(super) languages: Vec<Language>,
}

impl Document {
    pub(crate) fn new(root: Match, language: &Language) -> Self {
        let unit = root.node().expect("the root of a file is a parsed node").0.clone();
        Self { unit, root, language: language.clone(), languages: vec![language.clone()] }
    }

    /// The whole source as a match, to expand or to search.
    pub fn root(&self) -> &Match {
        &self.root
    }

    /// The tree as the parser gave it. The rule of a macro is called `module:Name` there.
    pub fn tree(&self) -> &Tree<'static> {
        &self.unit.parsed.tree
    }

    /// The language at the end of the source: the one that the parse began with, and the macros that the source
    /// defines outside any scope.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The language that the parse began with, and the language at the end of each scope that has definitions.
    pub fn languages(&self) -> impl Iterator<Item = &Language> {
        self.languages.iter()
    }

    /// The macros that hold in the source, or in some scope of it, in the order in which they came.
    pub fn macros(&self) -> impl Iterator<Item = &Macro> {
        let mut seen = hashbrown::HashSet::new();
        let all = self.languages.iter().flat_map(|language| language.visible().iter());
        all.filter(move |it| seen.insert(it.rule())).map(|it| &it.definition)
    }

    /// The calls in the source, each with its macro, in order and outer before inner.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let document = toy::parse("macro Pi as atom : \"π\" { `atom[ 3 ]` }\n2 * π;")?;
    /// let (call, called) = document.calls().next().unwrap();
    /// assert_eq!(format!("{} at {}", called.name(), call.place().unwrap()), "Pi at toy:2:5");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn calls(&self) -> impl Iterator<Item = (Match, &Macro)> {
        let all = self.unit.parsed.calls_in(0..self.tree().text().len());
        all.filter(|(.., callee)| !callee.signature.is_built_in())
            .map(|(_, id, callee)| (Match(Repr::Node(self.unit.clone(), *id)), &macro_of(callee).definition))
    }

    /// Whether `node`, which is a node of [`tree`](Self::tree), is a call of a macro.
    pub fn is_call(&self, node: Node<'_>) -> bool {
        self.unit.parsed.callee(node).is_some()
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(self.tree()).finish()
    }
}
