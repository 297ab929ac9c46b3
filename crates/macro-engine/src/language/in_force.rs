//! A host's grammar with a set of macros: what one file is parsed with.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock, Weak};

use hashbrown::{HashMap, HashSet};
use peg_core::{Expr, ExprKind, Grammar, Tree, closest_name};

use rpds::{HashTrieMapSync, VectorSync};

use super::holes::Holes;
use super::resolved::Resolved;
use super::sentences::Sentences;
use crate::code::{Callee, Dialect, Jumps, Match, Parsed, SPACING};
use crate::definition::{Call, DEFINITION, Expander, Macro, Pattern, Strategy};
use crate::host::Host;

/// A host language and the macros in force in it. It is immutable and cheap to clone: defining a macro gives a new
/// language, and leaves the old one as it was.
///
/// ```
/// use macro_engine::peg_core::Expr;
/// use macro_engine::{Macro, Strategy};
/// # use macro_engine::toy;
///
/// let plain = toy::language();
/// let extended = plain.define(
///     Macro::new("Pi", Strategy::As("atom".into()), Expr::parse(r#""π""#)?)
///         .expands_with(|call| call.quote("atom", "3", &[])),
/// )?;
/// assert_eq!(toy::expand_in(&extended, "2 * π;")?, "2 * 3;");
/// assert!(toy::expand_in(&plain, "2 * π;").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Language(Arc<LanguageData>);

struct LanguageData {
    base: Arc<Base>,
    grammar: Grammar,
    macros: Macros,
    holes: OnceLock<Holes>,
    keywords: OnceLock<HashMap<String, Vec<String>>>,
}

impl Dialect for LanguageData {
    fn would_join(&self, left: char, right: char) -> bool {
        self.base.host.would_join(left, right)
    }

    fn ends_in_line_comment(&self, code: &str) -> bool {
        self.base.host.ends_in_line_comment(code)
    }

    fn is_declaration(&self, rule: &str) -> bool {
        self.base.host.is_declaration(rule)
    }

    fn annotation(&self, name: &str) -> Option<(&'static str, peg_core::Expr)> {
        self.base.host.annotation(name)
    }
}

const ONLY_DIALECT: &str = "a language is the only dialect";

fn data_of(dialect: &dyn Dialect) -> &LanguageData {
    (dialect as &dyn Any).downcast_ref().expect(ONLY_DIALECT)
}

/// The host of the language that `dialect` stands for.
pub(crate) fn host_of(dialect: &dyn Dialect) -> &dyn Host {
    &*data_of(dialect).base.host
}

/// The macro that a call names.
pub(crate) fn macro_of(callee: &Callee) -> &Resolved {
    // The home of a macro is a language that defines it.
    &data_of(&*callee.home).macros.entries[&callee.signature.rule].resolved
}

/// What all the languages of one host share.
struct Base {
    host: Box<dyn Host>,
    grammar: Grammar,
    /// The rules that hold whole tokens. The others match parts of one.
    structural: OnceLock<HashSet<String>>,
    sentences: OnceLock<Sentences>,
}

#[derive(Clone, Default)]
pub(super) struct Macros {
    /// By the name of their rule.
    pub(super) entries: HashTrieMapSync<String, MacroEntry>,
    /// Those that code and patterns can use, in the order in which they came.
    pub(super) visible: Visible,
}

/// The macros that can be named and called. A copy shares them with the original, so one more costs the same however
/// many there are.
#[derive(Clone, Default)]
pub(crate) struct Visible {
    /// In the order in which they became visible.
    all: VectorSync<Arc<Resolved>>,
    by_name: HashTrieMapSync<String, Vec<Arc<Resolved>>>,
    pub(super) operators: VectorSync<Arc<Resolved>>,
    /// Those whose calls define macros.
    pub(crate) defining: VectorSync<Arc<Resolved>>,
}

impl Visible {
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &Arc<Resolved>> {
        self.all.iter()
    }

    pub(super) fn named(&self, name: &str) -> &[Arc<Resolved>] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn push(&mut self, resolved: &Arc<Resolved>) {
        let definition = &resolved.definition;
        self.by_name.insert_mut(
            definition.name.clone(),
            [self.named(&definition.name), std::slice::from_ref(resolved)].concat(),
        );
        let lists = [
            (&mut self.all, true),
            (&mut self.operators, definition.operator.is_some()),
            (&mut self.defining, definition.defines),
        ];
        lists
            .into_iter()
            .filter(|(_, belongs)| *belongs)
            .for_each(|(list, _)| list.push_back_mut(resolved.clone()));
    }

    pub(super) fn remove(&mut self, gone: &Arc<Resolved>) {
        std::mem::take(self).iter().filter(|it| !Arc::ptr_eq(it, gone)).for_each(|it| self.push(it));
    }
}

#[derive(Clone)]
pub(crate) struct MacroEntry {
    pub(crate) resolved: Arc<Resolved>,
    /// The language of its quotations, unless that is the one which holds this entry.
    pub(crate) home: Option<Language>,
}

impl Language {
    /// The language of `host`, with `grammar` and no macros. [`Host`] has an example.
    pub fn new(host: impl Host, grammar: &Grammar) -> Self {
        let base = Base {
            host: Box::new(host),
            grammar: grammar.clone(),
            structural: OnceLock::new(),
            sentences: OnceLock::new(),
        };
        let shared = LanguageData {
            base: Arc::new(base),
            grammar: grammar.clone(),
            macros: Macros::default(),
            holes: OnceLock::new(),
            keywords: OnceLock::new(),
        };
        // A definition has done its work when the file is parsed, and leaves nothing behind.
        let nothing = |_: &mut Call<'_>| Ok(Match::new(DEFINITION, []));
        Self(Arc::new(shared)).with_built_in(DEFINITION, Arc::new(nothing))
    }

    /// The language that `dialect` stands for.
    pub(crate) fn of(dialect: Arc<dyn Dialect>) -> Self {
        Self((dialect as Arc<dyn Any + Send + Sync>).downcast().expect(ONLY_DIALECT))
    }

    /// Finds the calls in `tree`, which was parsed in this language. `home_of` gives the language of a macro that
    /// was defined during the parse.
    pub(crate) fn index<'a>(
        &'a self,
        tree: Tree<'static>,
        home_of: impl Fn(&str) -> Option<&'a Language>,
    ) -> Parsed {
        Parsed::new(tree, self.0.clone(), |rule| {
            rule.contains(':').then(|| home_of(rule)).flatten().unwrap_or(self).callee(rule)
        })
    }

    pub(crate) fn callee(&self, rule: &str) -> Option<Callee> {
        let MacroEntry { resolved, home } = self.entry(rule)?;
        Some(Callee { signature: resolved.signature.clone(), home: home.as_ref().unwrap_or(self).0.clone() })
    }

    /// The rules of the prioritary macros, by the first word that each of their patterns spells out.
    pub(crate) fn keywords(&self) -> &HashMap<String, Vec<String>> {
        self.0.keywords.get_or_init(|| {
            let mut keywords = HashMap::<String, Vec<String>>::new();
            let macros =
                self.visible().iter().filter(|it| it.definition.prioritary && !it.definition.is_no_op());
            for (resolved, case) in
                macros.flat_map(|it| it.definition.cases.iter().map(move |case| (it, case)))
            {
                let keyword =
                    case.pattern.operands().iter().chain([&case.pattern]).find_map(|part| {
                        match part.kind() {
                            ExprKind::Literal(text) => words_of(text).next(),
                            _ => None,
                        }
                    });
                keyword
                    .into_iter()
                    .for_each(|word| keywords.entry_ref(word).or_default().push(resolved.rule().into()));
            }
            keywords
        })
    }

    pub(super) fn macros(&self) -> &Macros {
        &self.0.macros
    }

    pub(super) fn with(&self, grammar: Grammar, macros: Macros) -> Self {
        let (holes, keywords) = Default::default();
        Self(Arc::new(LanguageData { base: self.0.base.clone(), grammar, macros, holes, keywords }))
    }

    /// Makes the matches of `rule`, an `@indexed` rule of the grammar, calls of a [raw](Macro::raw) macro. A host uses it
    /// for syntax of its own that must be expanded, as Java does for quotations.
    #[must_use]
    pub fn with_built_in(&self, rule: &str, expander: Arc<dyn Expander>) -> Self {
        let definition = Macro::new(rule, Strategy::Called, Expr::choice([])).raw(true).jumps(Jumps::Caught);
        let definition = definition.expander(expander);
        let resolved = Resolved::new(definition, rule.into(), None, vec![Pattern::new(Expr::choice([]))]);
        let mut macros = self.0.macros.clone();
        macros.entries.insert_mut(rule.into(), MacroEntry { resolved: Arc::new(resolved), home: None });
        self.with(self.0.grammar.clone(), macros)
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
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let document = toy::parse(r#"macro Pair called : number "," number;"#)?;
    /// assert_eq!(document.language().defined_macros().next().unwrap().name(), "Pair");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn defined_macros(&self) -> impl Iterator<Item = &Macro> {
        self.own().map(|resolved| &resolved.definition)
    }

    pub(crate) fn visible(&self) -> &Visible {
        &self.0.macros.visible
    }

    pub(crate) fn own(&self) -> impl Iterator<Item = &Arc<Resolved>> {
        self.0.macros.visible.iter().filter(|resolved| self.is_own(resolved))
    }

    pub(crate) fn is_own(&self, resolved: &Resolved) -> bool {
        self.entry(resolved.rule()).is_some_and(|entry| entry.home.is_none())
    }

    fn macro_names(&self) -> impl Iterator<Item = &str> {
        self.0.macros.visible.iter().map(|resolved| resolved.definition.name.as_str())
    }

    /// The rule of [`grammar`](Self::grammar) that `name` means, or else the end of a sentence that says why
    /// there is none, such as "`statment`, which is not a rule; did you mean `statement`?"
    #[doc(hidden)]
    pub fn resolve<'a>(&'a self, name: &'a str) -> Result<&'a str, String> {
        let named = self.visible().named(name);
        match (named.iter().rfind(|it| self.is_own(it)), named.first(), named.get(1)) {
            (Some(resolved), ..) | (None, Some(resolved), None) => Ok(resolved.rule()),
            (None, Some(one), Some(other)) => Err(format!(
                "`{name}`, which both `{}` and `{}` define",
                one.definition.module, other.definition.module
            )),
            _ if self.base_grammar().has_rule(name) => Ok(name),
            _ => Err(unknown_rule(self, name)),
        }
    }

    pub(crate) fn entry(&self, rule: &str) -> Option<&MacroEntry> {
        self.0.macros.entries.get(rule)
    }

    pub(crate) fn host(&self) -> &dyn Host {
        &*self.0.base.host
    }

    pub(crate) fn base_grammar(&self) -> &Grammar {
        &self.0.base.grammar
    }

    pub(crate) fn holes(&self) -> &Holes {
        self.0.holes.get_or_init(|| Holes::of(self.grammar(), |rule| self.is_lexical(rule)))
    }

    /// The same for clones of one language, and for no other that is alive.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// A reference that tells whether the language, or its base, is still in use. Its address is their identity.
    pub(super) fn downgrade(&self, of_base: bool) -> Weak<dyn Any + Send + Sync> {
        if of_base { Arc::downgrade(&self.0.base) as _ } else { Arc::downgrade(&self.0) as _ }
    }

    pub(crate) fn base_sentences(&self) -> &Sentences {
        self.0.base.sentences.get_or_init(|| Sentences::of(self.base_grammar(), None))
    }

    /// Whether the matches of `rule` lie inside a token or its spacing.
    pub(crate) fn is_lexical<'a>(&'a self, mut rule: &'a str) -> bool {
        // Macros that are defined together may extend each other in a ring.
        for _ in 0..self.0.macros.entries.size() {
            let Some(parent) = self.entry(rule).and_then(|entry| entry.resolved.parent()) else {
                break;
            };
            rule = parent;
        }
        let base = &self.0.base;
        base.grammar.has_rule(rule)
            && !base.structural.get_or_init(|| structural_rules(&base.grammar)).contains(rule)
    }
}

pub(crate) fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Ends a sentence about `name`, which is neither a rule nor a macro of `language`.
fn unknown_rule(language: &Language, name: &str) -> String {
    let candidates = language.base_grammar().rule_names().chain(language.macro_names());
    match (language.host().replacement_rule(name), closest_name(name, candidates)) {
        (Some(rule), _) => format!("`{name}`, which is not a rule here; use `{rule}`"),
        (None, Some(near)) => format!("`{name}`, which is not a rule; did you mean `{near}`?"),
        (None, None) => format!("`{name}`, which is not a rule"),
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
