//! The mutable side of the engine: parsers and parsed quotations, kept from file to file.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashMap;
use peg_core::{Grammar, Limits, MemoStrategy, Node, ParseOptions, Parser, Tree};

use crate::origin::{Origin, Parsed, Unit};
use crate::pattern::Unresolved;
use crate::quote::Quoter;
use crate::{Diagnostic, Language, Macro, Match, Source};

/// An engine keeps the parsers of this many languages.
const MOST_LANGUAGES: usize = 64;

/// Parses and expands. It gets faster as it is reused, so keep one for each thread.
#[derive(Default)]
pub struct Engine {
    memo: MemoStrategy,
    limits: Limits,
    pub(crate) unhygienic: bool,
    /// By the identity of a language, which is held so that no other gets it.
    parsers: HashMap<usize, (Language, Parser)>,
    quoters: HashMap<usize, Quoter>,
}

/// Reads a macro from the match of a `@hook` rule.
pub type Definer<'a> = &'a mut dyn FnMut(Node<'_>) -> Result<Macro, Diagnostic>;

impl Engine {
    /// An engine with the `auto` memo and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// An engine whose parsers have `memo` and `limits`.
    pub fn with_settings(memo: MemoStrategy, limits: Limits) -> Self {
        Self { memo, limits, ..Self::default() }
    }

    /// Whether it keeps the names of macros and callers apart, as it does by default.
    #[must_use]
    pub fn with_hygiene(self, hygiene: bool) -> Self {
        Self { unhygienic: !hygiene, ..self }
    }

    fn new_parser(&self, grammar: &Grammar) -> Parser {
        let mut parser = Parser::with_memo(grammar, self.memo.memo());
        *parser.limits_mut() = self.limits;
        parser
    }

    /// Its parser for the grammar of `language`.
    pub fn parser(&mut self, language: &Language) -> &mut Parser {
        self.parser_for(language.identity(), language, language.grammar())
    }

    /// Its parser for the host of `language`, with no macros.
    pub(crate) fn base_parser(&mut self, language: &Language) -> &mut Parser {
        self.parser_for(language.base_identity(), language, language.base_grammar())
    }

    fn parser_for(&mut self, identity: usize, language: &Language, grammar: &Grammar) -> &mut Parser {
        if !self.parsers.contains_key(&identity) {
            if self.parsers.len() == MOST_LANGUAGES {
                self.parsers.clear();
            }
            self.parsers.insert(identity, (language.clone(), self.new_parser(grammar)));
        }
        &mut self.parsers.get_mut(&identity).expect("it was just inserted").1
    }

    pub(crate) fn quoter(&mut self, language: &Language) -> &mut Quoter {
        if !self.quoters.contains_key(&language.identity()) {
            if self.quoters.len() == MOST_LANGUAGES {
                self.quoters.clear();
            }
            self.quoters.insert(
                language.identity(),
                Quoter::new(language, self.new_parser(&language.holes().grammar)),
            );
        }
        self.quoters.get_mut(&language.identity()).expect("it was just inserted")
    }

    /// Parses all of `source` with `rule` of `language`.
    pub fn parse(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
    ) -> Result<Document, Diagnostic> {
        self.parse_file(language, rule, source, true, None)
    }

    /// Parses as much of the start of `source` as `rule` matches.
    pub fn parse_start(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
    ) -> Result<Document, Diagnostic> {
        self.parse_file(language, rule, source, false, None)
    }

    /// The same, for a source that defines macros. Each match of a `@hook` rule is given to `definer`, and
    /// the macro that it gives holds to the end of the enclosing `@scope` rule, or of the source. One whose
    /// pattern refers to a later macro holds from that one's definition on.
    pub fn parse_defining(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        definer: Definer<'_>,
    ) -> Result<Document, Diagnostic> {
        self.parse_file(language, rule, source, true, Some(definer))
    }

    fn parse_file(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        whole: bool,
        definer: Option<Definer<'_>>,
    ) -> Result<Document, Diagnostic> {
        let rule =
            language.resolve(rule).map_err(|why| Diagnostic::error(format!("cannot parse with {why}")))?;
        self.parse_rule(language, rule, source, whole, definer)
    }

    /// `rule` is a name in the grammar.
    pub(crate) fn parse_rule(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        whole: bool,
        mut definer: Option<Definer<'_>>,
    ) -> Result<Document, Diagnostic> {
        let host = language.host();
        let input = host.input(source.text().to_owned()).map_err(|fault| fault.in_source(source))?;
        let (mut definitions, defines) = (Definitions::after(language), definer.is_some());
        let mut hook = |grammar: &Grammar, node: Node<'_>| definitions.add(grammar, definer.as_mut()?(node));
        let options = if whole { ParseOptions::new() } else { ParseOptions::new().prefix() }.rule(rule);
        let tree =
            self.parser(language).parse_with(input, if defines { options.hook(&mut hook) } else { options });
        let Definitions { languages, refusal, .. } = definitions;
        match (tree, refusal) {
            (Ok(tree), None) => {
                let parsed = Arc::new(Parsed::new(tree, &languages));
                let root =
                    Match::root_of(Unit { parsed: parsed.clone(), origin: Origin::File(source.clone()) });
                Ok(Document { parsed, root })
            }
            (Ok(_), Some(Unresolved { error, .. })) | (_, Some(Unresolved { error, may_wait: false })) => {
                Err(error)
            }
            (Err(error), waiting) => {
                let grammar = languages[languages.len() - 1].grammar();
                let error = host.explain(&error, source.text(), rule, grammar).in_source(source);
                Err(waiting.into_iter().fold(error, |error, Unresolved { error: why, .. }| {
                    error.with_related(why.place().cloned(), format!("up to there, {}", why.message()))
                }))
            }
        }
    }
}

/// The macros that a parse has met.
struct Definitions {
    languages: Vec<Language>,
    /// One that refers to a macro which is still to come, and those after it, so that their order is kept.
    waiting: Vec<Macro>,
    refusal: Option<Unresolved>,
}

impl Definitions {
    fn after(language: &Language) -> Self {
        Self { languages: vec![language.clone()], waiting: Vec::new(), refusal: None }
    }

    /// The grammar to go on with.
    fn add(&mut self, grammar: &Grammar, definition: Result<Macro, Diagnostic>) -> Option<Grammar> {
        let current = self.languages.iter().rfind(|language| language.grammar().is(grammar))?;
        self.waiting.push(definition.map_err(|error| self.refusal = Some(error.into())).ok()?);
        match current.try_define(&self.waiting) {
            Ok(language) => {
                (self.waiting, self.refusal) = (Vec::new(), None);
                Some(self.languages.push_mut(language).grammar().clone())
            }
            Err(why) => self.refusal.insert(why).may_wait.then(|| grammar.clone()),
        }
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine")
            .field("memo", &self.memo)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

/// A parsed source.
#[derive(Clone)]
pub struct Document {
    parsed: Arc<Parsed>,
    root: Match,
}

impl Document {
    /// All of it, to expand or to search.
    pub fn root(&self) -> &Match {
        &self.root
    }

    /// The tree as the parser gave it. The rule of a macro is called `module:Name` there.
    pub fn tree(&self) -> &Tree<'static> {
        &self.parsed.tree
    }

    /// The language that it was parsed with, and the macros that it defines.
    pub fn language(&self) -> &Language {
        &self.parsed.language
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
