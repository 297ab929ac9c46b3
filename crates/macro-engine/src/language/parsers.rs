//! Keeps a parser for each language, since a parser gets faster as it is reused.

use std::any::Any;
use std::sync::Weak;

use hashbrown::HashMap;
use peg_core::{Grammar, Input, Limits, MemoStrategy, ParseError, ParseOptions, Parser};

use super::in_force::Language;
use crate::code::{Diagnostic, DiagnosticKind, Match, Source};

/// A cache holds this many languages at most, so that a long-lived engine does not grow without end.
pub(crate) const MOST_LANGUAGES: usize = 64;

#[derive(Default)]
pub(crate) struct Parsers {
    pub(crate) memo: MemoStrategy,
    pub(crate) limits: Limits,
    /// By the identity of a language. The language is held so that no other gets that identity.
    known: HashMap<usize, (Weak<dyn Any + Send + Sync>, Parser)>,
}

impl Parsers {
    /// An empty cache with the same settings.
    pub(crate) fn spare(&self) -> Self {
        Self { known: HashMap::new(), ..*self }
    }

    pub(crate) fn new_parser(&self, grammar: &Grammar) -> Parser {
        let mut parser = Parser::with_memo(grammar, self.memo.memo());
        *parser.limits_mut() = self.limits;
        parser
    }

    /// The parser for the grammar of `language`.
    pub(crate) fn of(&mut self, language: &Language) -> &mut Parser {
        self.find(language.downgrade(false), language.grammar())
    }

    /// The parser for the host of `language`, with no macros.
    pub(crate) fn of_base(&mut self, language: &Language) -> &mut Parser {
        self.find(language.downgrade(true), language.base_grammar())
    }

    fn find(&mut self, owner: Weak<dyn Any + Send + Sync>, grammar: &Grammar) -> &mut Parser {
        let identity = owner.as_ptr().addr();
        if !self.known.contains_key(&identity) {
            self.known.retain(|_, (owner, _)| owner.strong_count() > 0);
            if self.known.len() == MOST_LANGUAGES {
                self.known.clear();
            }
            self.known.insert(identity, (owner, self.new_parser(grammar)));
        }
        &mut self.known.get_mut(&identity).expect("it was just inserted").1
    }

    /// Parses `source` up to its first error, with `rule`, which is a name in the grammar. Unless `whole` is set, a
    /// start of the source is enough.
    pub(crate) fn parse(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        whole: bool,
    ) -> Result<Match, Diagnostic> {
        let options = if whole { ParseOptions::new() } else { ParseOptions::new().prefix() };
        match self.of(language).parse_with(language.input(source)?, options.rule(rule)) {
            Ok(tree) => Ok(Match::of_file(language.index(tree, |_| None), source)),
            Err(error) => Err(language.explain(&error, rule, source)),
        }
    }
}

impl Language {
    /// The rule of the grammar that a user means by `name`, to start a parse with.
    pub(crate) fn start_with<'a>(&'a self, name: &'a str) -> Result<&'a str, Diagnostic> {
        self.resolve(name).map_err(|why| {
            Diagnostic::error(format!("cannot parse with {why}")).with_kind(DiagnosticKind::UnknownRule)
        })
    }

    pub(crate) fn input(&self, source: &Source) -> Result<Input<'static>, Diagnostic> {
        self.host().input(source.text().to_owned()).map_err(|fault| fault.in_source(source))
    }

    pub(crate) fn explain(&self, error: &ParseError, rule: &str, source: &Source) -> Diagnostic {
        let explained = self.host().explain(error, source.text(), rule, self.grammar()).in_source(source);
        // Only of a syntax error can a host know more than the parser does.
        match error.kind().into() {
            DiagnosticKind::Syntax => explained,
            kind => explained.with_kind(kind),
        }
    }
}
