//! The mutable side of the engine: parsers and parsed quotations, kept from file to file.

use std::fmt;
use std::path::PathBuf;

use hashbrown::HashMap;
use peg_core::{
    Grammar, Input, Limits, MemoStrategy, Node, ParseError, ParseErrorKind, ParseOptions, Parser,
};

use crate::defining::Definitions;
use crate::origin::Parsed;
use crate::pattern::Unresolved;
use crate::quote::Quoter;
use crate::{Definer, Diagnostic, Document, Language, Source};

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
    quoters: Vec<Quoter>,
    /// For a language and a pattern: that language, with the pattern as a macro.
    pub(crate) patterns: HashMap<(usize, String), (Language, Language)>,
    pub(crate) reports: Vec<Diagnostic>,
    pub(crate) dependencies: Vec<PathBuf>,
    pub(crate) steps: Option<usize>,
    pub(crate) trace: Option<Vec<String>>,
}

impl Engine {
    /// An engine with the `auto` memo and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The memo strategy of the parsers that it makes from now on.
    #[must_use]
    pub fn with_memo(self, memo: MemoStrategy) -> Self {
        Self { memo, ..self }
    }

    /// Their limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether it keeps the names of macros and callers apart, as it does by default.
    #[must_use]
    pub fn with_hygiene(self, hygiene: bool) -> Self {
        Self { unhygienic: !hygiene, ..self }
    }

    /// Leaves the calls that lie in more than `steps - 1` results as they are. With 1, only those that the user
    /// wrote are expanded.
    #[must_use]
    pub fn with_steps(self, steps: Option<usize>) -> Self {
        Self { steps, ..self }
    }

    /// Adds a note to the [diagnostics](Self::take_diagnostics) for each call of one of `macros`, or of any if that is empty.
    #[must_use]
    pub fn with_trace(self, macros: Option<Vec<String>>) -> Self {
        Self { trace: macros, ..self }
    }

    /// The files that calls have [declared](crate::Call::depends_on) since this was last called.
    pub fn take_dependencies(&mut self) -> Vec<PathBuf> {
        std::mem::take(&mut self.dependencies)
    }

    fn new_parser(&self, grammar: &Grammar) -> Parser {
        let mut parser = Parser::with_memo(grammar, self.memo.memo());
        *parser.limits_mut() = self.limits;
        parser
    }

    /// Its parser for the grammar of `language`.
    pub(crate) fn parser(&mut self, language: &Language) -> &mut Parser {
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
        let known = self.quoters.iter().position(|quoter| quoter.language.identity() == language.identity());
        let index = known.unwrap_or_else(|| self.add_quoter(language));
        &mut self.quoters[index]
    }

    #[cold]
    fn add_quoter(&mut self, language: &Language) -> usize {
        if self.quoters.len() == MOST_LANGUAGES {
            self.quoters.clear();
        }
        self.quoters.push(Quoter::new(language, self.new_parser(&language.holes().grammar)));
        self.quoters.len() - 1
    }

    /// The diagnostics that have come up since this was last called, besides those that were returned as errors:
    /// faults of templates that were defined, warnings, and further errors that a macro reported.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.reports)
    }

    /// Parses all of `source` with `rule` of `language`. The errors after the first go to the
    /// [diagnostics](Self::take_diagnostics).
    pub fn parse(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
    ) -> Result<Document, Diagnostic> {
        let rule = resolve(language, rule)?;
        let (tree, errors) =
            self.parser(language).recover(input(language, source)?, ParseOptions::new().rule(rule));
        let mut errors = errors.iter().map(|error| explain(language, error, rule, source));
        let Some(first) = errors.next() else {
            return Ok(Document::new(Parsed::new(tree, language, |_| None), source));
        };
        self.reports.extend(errors);
        Err(first)
    }

    /// Parses as much of the start of `source` as `rule` matches.
    pub fn parse_prefix(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
    ) -> Result<Document, Diagnostic> {
        self.parse_rule(language, resolve(language, rule)?, source, false)
    }

    /// `rule` is a name in the grammar.
    pub(crate) fn parse_rule(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        whole: bool,
    ) -> Result<Document, Diagnostic> {
        let options = if whole { ParseOptions::new() } else { ParseOptions::new().prefix() };
        match self.parser(language).parse_with(input(language, source)?, options.rule(rule)) {
            Ok(tree) => Ok(Document::new(Parsed::new(tree, language, |_| None), source)),
            Err(error) => Err(explain(language, &error, rule, source)),
        }
    }

    /// Parses all of `source`, which may define macros in the [`NOTATION`](crate::NOTATION), as part of `module`.
    ///
    /// A macro holds to the end of the enclosing `@scope` rule, or of the source. One whose pattern refers to a
    /// later macro holds from that one's definition on. The new macros are [checked](Self::check), and what is
    /// found goes to the [diagnostics](Self::take_diagnostics).
    pub fn parse_defining(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        module: &str,
        definer: Definer<'_>,
    ) -> Result<Document, Diagnostic> {
        let (rule, spare) =
            (resolve(language, rule)?, Self::new().with_memo(self.memo).with_limits(self.limits));
        let mut definitions = Definitions::new(language, source, module, definer, spare);
        let mut hook =
            |grammar: &Grammar, node: Node<'_>, depth: usize| definitions.meet(grammar, node, depth);
        let (tree, errors) = self
            .parser(language)
            .recover(input(language, source)?, ParseOptions::new().rule(rule).hook(&mut hook));
        let syntax = errors
            .iter()
            .filter(|error| error.kind() != ParseErrorKind::Hook || definitions.refusal.is_none());
        let mut errors: Vec<Diagnostic> =
            syntax.map(|error| explain(definitions.latest(), error, rule, source)).collect();
        match (definitions.refusal.take(), errors.first_mut()) {
            (Some(Unresolved { error: why, may_wait: true }), Some(first)) => {
                *first = first
                    .clone()
                    .with_related(why.place().cloned(), format!("up to there, {}", why.message()));
            }
            (refusal, _) => errors.extend(refusal.map(|refusal| refusal.error)),
        }
        if !errors.is_empty() {
            self.reports.extend(errors.drain(1..));
            return Err(errors.remove(0));
        }
        for language in definitions.scopes() {
            let found = self.check(language);
            self.reports.extend(found);
        }
        let parsed = Parsed::new(tree, definitions.language(), |rule| definitions.home_of(rule));
        let languages = [language].into_iter().chain(definitions.scopes()).cloned().collect();
        let mut document = Document::new(parsed, source);
        document.languages = languages;
        Ok(document)
    }
}

fn resolve<'a>(language: &'a Language, rule: &'a str) -> Result<&'a str, Diagnostic> {
    language.resolve(rule).map_err(|why| Diagnostic::error(format!("cannot parse with {why}")))
}

fn input(language: &Language, source: &Source) -> Result<Input<'static>, Diagnostic> {
    language.host().input(source.text().to_owned()).map_err(|fault| fault.in_source(source))
}

fn explain(language: &Language, error: &ParseError, rule: &str, source: &Source) -> Diagnostic {
    language.host().explain(error, source.text(), rule, language.grammar()).in_source(source)
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine")
            .field("memo", &self.memo)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
