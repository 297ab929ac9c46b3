//! Parses drafts, and keeps the results: the runs of one quotation write only a few different ones.

use std::sync::Arc;

use hashbrown::HashMap;
use peg_core::{Grammar, ParseError, Parser};

use super::graft::DraftParse;
use crate::host::Fault;
use crate::language::Language;

/// The parses that are kept take about this many bytes of text.
const CACHE_BYTES: usize = 1 << 20;

pub(super) type Parse = Arc<Result<DraftParse, DraftFailure>>;

pub(super) enum DraftFailure {
    Parse(ParseError),
    Input(Fault),
}

impl DraftFailure {
    pub(super) fn offset(&self) -> usize {
        match self {
            Self::Parse(error) => error.span().start,
            Self::Input(fault) => fault.span.start,
        }
    }
}

pub(super) struct Parses {
    parser: Parser,
    /// By the text with its placeholders, then by rule.
    known: HashMap<String, Vec<(String, Parse)>>,
    bytes: usize,
}

impl Parses {
    pub(super) fn new(parser: Parser) -> Self {
        Self { parser, known: HashMap::new(), bytes: 0 }
    }

    pub(super) fn grammar(&self) -> &Grammar {
        self.parser.grammar()
    }

    pub(super) fn of(&mut self, rule: &str, text: &str, language: &Language) -> Parse {
        let known = self.known.get(text).and_then(|parses| parses.iter().find(|(own, _)| own == rule));
        match known {
            Some((_, parse)) => parse.clone(),
            None => self.add(rule, text, language),
        }
    }

    #[cold]
    fn add(&mut self, rule: &str, text: &str, language: &Language) -> Parse {
        let input = language.host().input(text.into()).map_err(DraftFailure::Input);
        let tree = input.and_then(|input| self.parser.parse_rule(rule, input).map_err(DraftFailure::Parse));
        let parse = Arc::new(tree.map(|tree| DraftParse::new(tree, language)));
        if self.bytes > CACHE_BYTES {
            self.known.clear();
            self.bytes = 0;
        }
        self.bytes += text.len() + 32;
        self.known.entry_ref(text).or_default().push((rule.into(), parse.clone()));
        parse
    }
}
