//! Follows the definitions in a file while it is parsed, and those that its calls produce.
//!
//! A call that may define macros is expanded as soon as it is matched, only to learn what it defines. Each
//! such definition is then read from its text, like one that the user wrote.

use std::sync::Arc;

use hashbrown::HashMap;
use peg_core::{ExprKind, Grammar, Node, Spec, Syntax, Tree};

use crate::code::{Diagnostic, DiagnosticKind, Match, Source};
use crate::definition::{Call, DEFINITION, Definer, Expander, Macro, Stated};
use crate::expand::{Resources, expand_keeping_definitions};
use crate::language::{Language, Resolved, Unresolved, macro_of};

/// The language that the parse started with, or one that a definition made.
struct DefinedLanguage {
    language: Language,
    /// How many scopes are open around the definition.
    depth: usize,
    /// The first layer of that scope.
    first: usize,
    /// The last layer of the scope, if this is its first.
    last: usize,
}

pub(super) struct Definitions<'a> {
    source: &'a Source,
    module: &'a str,
    definer: Definer<'a>,
    /// For expanding calls, since the engine's own parsers are busy with the file.
    spare: Resources,
    layers: Vec<DefinedLanguage>,
    /// The layer that has added each macro of the file, by its rule.
    homes: HashMap<String, usize>,
    /// A tree that owns a copy of the text, which the trees of all definitions share.
    text: Option<Tree<'static>>,
    /// One that refers to a macro which is still to come, and those after it, so that their order is kept.
    waiting: Vec<Macro>,
    pub(super) refusal: Option<Unresolved>,
}

impl<'a> Definitions<'a> {
    pub(super) fn new(
        language: &Language,
        source: &'a Source,
        module: &'a str,
        definer: Definer<'a>,
        spare: Resources,
    ) -> Self {
        let layers = vec![DefinedLanguage { language: language.clone(), depth: 0, first: 0, last: 0 }];
        Self {
            source,
            module,
            definer,
            spare,
            layers,
            homes: HashMap::new(),
            text: None,
            waiting: Vec::new(),
            refusal: None,
        }
    }

    /// The language at the end of the file.
    pub(super) fn language(&self) -> &Language {
        &self.layers[self.layers[0].last].language
    }

    /// The language that the parse has come to last.
    pub(super) fn latest(&self) -> &Language {
        &self.layers[self.layers.len() - 1].language
    }

    /// The language at the end of each scope that has definitions.
    pub(super) fn scopes(&self) -> impl Iterator<Item = &Language> {
        let firsts =
            self.layers.iter().enumerate().filter(|(index, layer)| layer.first == *index && layer.last > 0);
        firsts.map(|(_, layer)| &self.layers[layer.last].language)
    }

    /// The language at the end of the scope that defines the macro with the rule `rule`.
    pub(super) fn home_of(&self, rule: &str) -> Option<&Language> {
        let layer = &self.layers
            [self.layers[0].language.entry(rule).map(|_| 0).or_else(|| self.homes.get(rule).copied())?];
        Some(&self.layers[self.layers[layer.first].last].language)
    }

    /// The hook of the parse.
    pub(super) fn meet(&mut self, grammar: &Grammar, node: Node<'_>, depth: usize) -> Option<Grammar> {
        let mut current = self.layers.iter().rposition(|layer| layer.language.grammar().ptr_eq(grammar))?;
        let tree = node.tree().root_over(self.text.get_or_insert_with(|| node.tree().clone().into_owned()));
        let parsed = self.layers[current].language.index(tree, |rule| self.home_of(rule));
        let code = Match::of_file(parsed, self.source);
        let definitions =
            self.read(&code, current).map_err(|error| self.refusal = Some(error.into())).ok()?;
        for definition in definitions {
            // Its rule must differ from that of every other macro of the same name in the file.
            let module = if depth == 0 {
                self.module.into()
            } else {
                format!("{}@{}", self.module, node.span().start)
            };
            self.waiting.push(definition.in_module(module));
            match self.layers[current].language.try_define(&self.waiting, depth) {
                Ok(language) => current = self.add_layer(language, current, depth),
                Err(why) => self.refusal.insert(why).may_wait.then_some(())?,
            }
        }
        Some(self.layers[current].language.grammar().clone())
    }

    fn add_layer(&mut self, language: Language, outer: usize, depth: usize) -> usize {
        let (index, outer) = (self.layers.len(), &self.layers[outer]);
        let first = if outer.depth == depth { outer.first } else { index };
        for added in language.visible().iter().rev().take(self.waiting.len()) {
            self.homes.entry_ref(added.rule()).or_insert(index);
        }
        self.layers.push(DefinedLanguage { language, depth, first, last: index });
        (self.layers[first].last, self.waiting, self.refusal) = (index, Vec::new(), None);
        index
    }

    /// The macros that `code` defines, which is a definition or a call.
    fn read(&mut self, code: &Match, layer: usize) -> Result<Vec<Macro>, Diagnostic> {
        let language = self.layers[layer].language.clone();
        let defining = |body: &str| language.visible().defining.iter().any(|it| it.may_be_called_in(body));
        // After a syntax error the parse only goes on to find others, for which the pattern is enough.
        if code.node().is_some_and(|(_, node)| node.has(&Spec::new(|node: &Node<'_>| node.is_error()))) {
            let stub = |_: &mut Call<'_>| {
                Err(Diagnostic::error("its definition has an error").with_kind(DiagnosticKind::Definition))
            };
            let mut definer = |_| Ok(Arc::new(stub) as Arc<dyn Expander>);
            let stated = Stated::new(code).map(|stated| stated.read(&[], defining, &mut definer));
            return stated.into_iter().map(|read| read.map(|it| Macro { defines: false, ..it })).collect();
        }
        let Some(callee) = code.callee().filter(|callee| macro_of(callee).definition.defines) else {
            return Stated::new(code).iter().map(|stated| stated.read(&[], defining, self.definer)).collect();
        };
        let (producer, mut macros) = (&macro_of(callee).definition, Vec::new());
        let home = Language::of(callee.home.clone());
        let files: Vec<Source> = producer.files().chain([self.source]).cloned().collect();
        let call = code.place().map_or(String::new(), |place| place.to_string());
        let (result, mut work) = (expand_keeping_definitions(&mut self.spare, code), Vec::new());
        // The call is expanded again with the rest of the file, and makes its reports then.
        self.spare.reports.clear();
        work.push(result?);
        while let Some(part) = work.pop() {
            match part.rule_key() {
                Some(DEFINITION) if part.unwrapped().is_none() => {
                    let source =
                        Source::new(format!("{call} (result of {})", producer.name), part.original_text());
                    let root = self.spare.parsers.parse(&home, DEFINITION, &source, true)?;
                    let stated = Stated::new(&root);
                    macros.extend(
                        stated.map(|stated| stated.read(&files, defining, self.definer)).transpose()?,
                    );
                }
                Some(rule) if part.is_token() || language.grammar().is_scope(rule) => {}
                _ => work.extend(part.parts().into_iter().rev()),
            }
        }
        Ok(macros)
    }
}

impl Resolved {
    fn may_be_called_in(&self, text: &str) -> bool {
        self.definition.cases.iter().any(|case| {
            let mut literals = case.pattern.descendants().filter_map(|part| match part.kind() {
                ExprKind::Literal(word) | ExprKind::BareLiteral(word) => Some(word),
                _ => None,
            });
            literals.next().is_some_and(|word| text.contains(word))
        })
    }
}
