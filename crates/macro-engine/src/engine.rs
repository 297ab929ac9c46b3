//! The mutable side of the engine: parsers and parsed quotations, kept from file to file.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashMap;
use peg_core::{Grammar, Limits, MemoStrategy, Node, ParseOptions, Parser, Tree};

use crate::origin::{Origin, Parsed, Unit};
use crate::quote::Quoter;
use crate::{Diagnostic, Language, Macro, Match, Source};

/// An engine keeps the parsers of this many languages.
const MOST_LANGUAGES: usize = 64;

/// Parses and expands. It gets faster as it is reused, so keep one for each thread.
#[derive(Default)]
pub struct Engine {
    memo: MemoStrategy,
    limits: Limits,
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

    fn new_parser(&self, grammar: &Grammar) -> Parser {
        let mut parser = Parser::with_memo(grammar, self.memo.memo());
        *parser.limits_mut() = self.limits;
        parser
    }

    /// Its parser for the grammar of `language`.
    pub fn parser(&mut self, language: &Language) -> &mut Parser {
        if !self.parsers.contains_key(&language.identity()) {
            if self.parsers.len() == MOST_LANGUAGES {
                self.parsers.clear();
            }
            self.parsers.insert(language.identity(), (language.clone(), self.new_parser(language.grammar())));
        }
        &mut self.parsers.get_mut(&language.identity()).expect("it was just inserted").1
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
    /// the macro that it gives holds to the end of the enclosing `@scope` rule, or of the source.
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
        mut definer: Option<Definer<'_>>,
    ) -> Result<Document, Diagnostic> {
        let host = language.host();
        let rule =
            language.resolve(rule).map_err(|why| Diagnostic::error(format!("cannot parse with {why}")))?;
        let input = host.input(source.text().to_owned()).map_err(|fault| fault.in_source(source))?;
        let (mut languages, mut refusal, defines) = (vec![language.clone()], None, definer.is_some());
        let mut hook = |grammar: &Grammar, node: Node<'_>| {
            let current = languages.iter().rfind(|language| language.grammar().is(grammar))?;
            let defined = definer.as_mut()?(node).and_then(|definition| current.define(definition));
            languages.push(defined.map_err(|error| refusal = Some(error)).ok()?);
            languages.last().map(|language| language.grammar().clone())
        };
        let options = if whole { ParseOptions::new() } else { ParseOptions::new().prefix() }.rule(rule);
        match self.parser(language).parse_with(input, if defines { options.hook(&mut hook) } else { options })
        {
            Ok(tree) => {
                let parsed = Arc::new(Parsed::new(tree, &languages));
                let root =
                    Match::root_of(Unit { parsed: parsed.clone(), origin: Origin::File(source.clone()) });
                Ok(Document { parsed, root })
            }
            Err(error) => Err(refusal.unwrap_or_else(|| {
                host.explain(&error, source.text(), rule, languages[languages.len() - 1].grammar())
                    .in_source(source)
            })),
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
