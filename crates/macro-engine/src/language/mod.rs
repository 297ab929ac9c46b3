//! A host's grammar with a set of macros: what one file is parsed with.

mod extension;

use std::fmt;
use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};
use peg_core::{Expr, Grammar};

pub(crate) use self::extension::Extension;
use self::extension::refusal;
use crate::check::Sentences;
use crate::host::SPACING;
use crate::notation::DEFINITION;
use crate::pattern::{Resolved, Unresolved, unknown_rule};
use crate::quote::Holes;
use crate::{Call, Diagnostic, Expander, Host, Macro, Match, Strategy};

/// A host language and the macros in force. It is immutable and cheap to clone.
#[derive(Clone)]
pub struct Language(Arc<Shared>);

struct Shared {
    base: Arc<Base>,
    grammar: Grammar,
    macros: Macros,
    holes: OnceLock<Holes>,
}

struct Base {
    host: Box<dyn Host>,
    grammar: Grammar,
    /// The rules that hold whole tokens. The others match parts of one.
    structural: OnceLock<HashSet<String>>,
    sentences: OnceLock<Sentences>,
}

#[derive(Clone, Default)]
struct Macros {
    /// By the name of their rule.
    entries: HashMap<String, Entry>,
    /// Those that code and patterns can use, in the order in which they came.
    visible: Vec<Arc<Resolved>>,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) resolved: Arc<Resolved>,
    /// The language of its quotations, unless that is the one which holds this entry.
    pub(crate) home: Option<Language>,
}

impl Language {
    /// `host`, with `grammar` and no macros.
    pub fn new(host: impl Host, grammar: &Grammar) -> Self {
        let base = Base {
            host: Box::new(host),
            grammar: grammar.clone(),
            structural: OnceLock::new(),
            sentences: OnceLock::new(),
        };
        let shared = Shared {
            base: Arc::new(base),
            grammar: grammar.clone(),
            macros: Macros::default(),
            holes: OnceLock::new(),
        };
        // A definition has done its work when the file is parsed, and leaves nothing behind.
        let nothing = |_: &mut Call<'_>| Ok(Match::new(DEFINITION, []));
        Self(Arc::new(shared)).with_built_in(DEFINITION, Arc::new(nothing))
    }

    fn with(&self, grammar: Grammar, macros: Macros) -> Self {
        Self(Arc::new(Shared { base: self.0.base.clone(), grammar, macros, holes: OnceLock::new() }))
    }

    /// Makes the matches of `rule`, an `@indexed` rule of the grammar, calls of a raw macro.
    #[must_use]
    pub fn with_built_in(&self, rule: &str, expander: Arc<dyn Expander>) -> Self {
        let definition = Macro::new(rule, Strategy::Called, Expr::choice([])).raw(true).expander(expander);
        let mut macros = self.0.macros.clone();
        macros
            .entries
            .insert(rule.into(), Entry { resolved: Arc::new(Resolved::built_in(definition)), home: None });
        self.with(self.0.grammar.clone(), macros)
    }

    /// This language with one more macro. Its pattern can refer to itself and to the macros in force. Its
    /// quotations can also use those that are defined after it, up to where the language is used.
    pub fn define(&self, definition: Macro) -> Result<Self, Diagnostic> {
        self.define_together(&[definition])
    }

    /// The same for several macros, whose patterns can refer to each other in any order.
    pub fn define_together(&self, group: &[Macro]) -> Result<Self, Diagnostic> {
        self.try_define(group, 0).map_err(|unresolved| unresolved.error)
    }

    /// `depth` scopes lie around the definitions.
    pub(crate) fn try_define(&self, group: &[Macro], depth: usize) -> Result<Self, Unresolved> {
        let mut extension = Extension::of(self);
        for definition in group {
            let resolved = Arc::new(Resolved::new(definition, group, self, extension.visible(), depth)?);
            let is_twin = |it: &&Arc<Resolved>| {
                it.rule == resolved.rule
                    || depth > 0 && it.depth == depth && it.definition.name == definition.name
            };
            if let Some(first) = extension.visible().iter().find(is_twin) {
                let error = Diagnostic::error(format!("macro `{}` is defined twice", definition.name));
                return Err(error
                    .at(definition.place())
                    .with_related(first.definition.place(), "the first definition")
                    .into());
            }
            extension.add_rule(Entry { resolved: resolved.clone(), home: None });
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

    /// This language with macros of others: for each pair, the macro of that name which is defined in that
    /// language. The macros that their patterns refer to work inside those patterns, and nowhere else.
    pub fn import<'a>(
        &self,
        macros: impl IntoIterator<Item = (&'a Language, &'a str)>,
    ) -> Result<Self, Diagnostic> {
        let mut extension = Extension::of(self);
        for (from, name) in macros {
            let Some(resolved) = from.own().find(|resolved| resolved.definition.name == name) else {
                return Err(Diagnostic::error(format!("there is no macro `{name}` to import")));
            };
            let mut needed = vec![&resolved.rule];
            while let Some(entry) = needed.pop().and_then(|rule| from.entry(rule)) {
                let home = Some(entry.home.clone().unwrap_or_else(|| from.clone()));
                if extension.add_rule(Entry { resolved: entry.resolved.clone(), home }) {
                    needed.extend(&entry.resolved.uses);
                }
            }
            extension.make_visible(resolved).map_err(Diagnostic::unplaced)?;
        }
        extension.finish().map_err(|error| refusal(&error).in_context("these macros do not go together"))
    }

    /// Whether a call of one of its macros may define others, so that its files need
    /// [`Engine::parse_defining`](crate::Engine::parse_defining).
    pub fn has_defining_macros(&self) -> bool {
        self.0.macros.entries.values().any(|entry| entry.resolved.definition.defines)
    }

    /// The grammar, with a rule for each macro.
    pub fn grammar(&self) -> &Grammar {
        &self.0.grammar
    }

    /// The macros that were defined in this language and not imported, in order.
    pub fn defined_macros(&self) -> impl Iterator<Item = &Macro> {
        self.own().map(|resolved| &resolved.definition)
    }

    pub(crate) fn visible(&self) -> &[Arc<Resolved>] {
        &self.0.macros.visible
    }

    pub(crate) fn own(&self) -> impl Iterator<Item = &Arc<Resolved>> {
        self.0.macros.visible.iter().filter(|resolved| self.0.macros.entries[&resolved.rule].home.is_none())
    }

    pub(crate) fn macro_names(&self) -> impl Iterator<Item = &str> {
        self.0.macros.visible.iter().map(|resolved| resolved.definition.name.as_str())
    }

    /// The rule of [`grammar`](Self::grammar) that `name` means, or else the end of a sentence that says why
    /// there is none, such as "`statment`, which is not a rule; did you mean `statement`?"
    #[doc(hidden)]
    pub fn resolve<'a>(&'a self, name: &'a str) -> Result<&'a str, String> {
        let is_it = |resolved: &&Arc<Resolved>| resolved.definition.name == name;
        let mut named = self.0.macros.visible.iter().filter(is_it);
        match (self.own().filter(is_it).last(), named.next(), named.next()) {
            (Some(resolved), ..) | (None, Some(resolved), None) => Ok(&resolved.rule),
            (None, Some(one), Some(other)) => Err(format!(
                "`{name}`, which both `{}` and `{}` define",
                one.definition.module, other.definition.module
            )),
            _ if self.base_grammar().has_rule(name) => Ok(name),
            _ => Err(unknown_rule(self, name)),
        }
    }

    pub(crate) fn entry(&self, rule: &str) -> Option<&Entry> {
        self.0.macros.entries.get(rule)
    }

    pub(crate) fn host(&self) -> &dyn Host {
        &*self.0.base.host
    }

    pub(crate) fn base_grammar(&self) -> &Grammar {
        &self.0.base.grammar
    }

    pub(crate) fn holes(&self) -> &Holes {
        self.0.holes.get_or_init(|| Holes::of(self))
    }

    /// The same for clones of one language, and for no other that is alive.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The same for its host's grammar.
    pub(crate) fn base_identity(&self) -> usize {
        Arc::as_ptr(&self.0.base) as usize
    }

    pub(crate) fn base_sentences(&self) -> &Sentences {
        self.0.base.sentences.get_or_init(|| Sentences::of(self.base_grammar(), None))
    }

    /// Whether the matches of `rule` lie inside a token or its spacing.
    pub(crate) fn is_lexical<'a>(&'a self, mut rule: &'a str) -> bool {
        // Macros that are defined together may extend each other in a ring.
        for _ in 0..self.0.macros.entries.len() {
            let Some(parent) = self.entry(rule).and_then(|entry| entry.resolved.parent.as_deref()) else {
                break;
            };
            rule = parent;
        }
        let base = &self.0.base;
        base.grammar.has_rule(rule)
            && !base.structural.get_or_init(|| structural_rules(&base.grammar)).contains(rule)
    }
}

/// The tokens other than spacing, and the rules that lead to one.
fn structural_rules(grammar: &Grammar) -> HashSet<String> {
    let mut callers: HashMap<&str, Vec<&str>> = HashMap::new();
    for rule in grammar.rule_names() {
        grammar.references(rule).for_each(|callee| callers.entry(callee).or_default().push(rule));
    }
    let mut work: Vec<&str> =
        grammar.rule_names().filter(|&rule| rule != SPACING && grammar.is_token(rule)).collect();
    let mut found = HashSet::new();
    while let Some(rule) = work.pop() {
        if found.insert(rule.to_owned()) {
            work.extend(callers.get(rule).into_iter().flatten());
        }
    }
    found
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language")
            .field("macros", &self.macro_names().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
