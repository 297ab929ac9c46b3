//! The seventh stage: parses expanded code as the compiler will read it.
//!
//! The tree that expansion builds is not that parse: a macro that `replaces` a rule can put any code there. Placing and
//! hygiene both need the real one, and share it unless placing changes the text.

use peg_core::{ParseOptions, Tree};

use crate::code::{Diagnostic, Match, Origin, Piece};
use crate::host::Fault;
use crate::language::{Language, Parsers};

pub(crate) struct Readback<'a> {
    language: &'a Language,
    /// The rules to try, the next one last. One that fails is not tried again.
    rules: Vec<&'a str>,
    parse: Option<Result<Tree<'static>, Fault>>,
}

impl<'a> Readback<'a> {
    /// Reads `code` with its own rule, or else as a whole file: it may have become one.
    pub(crate) fn new(language: &'a Language, code: &'a Match) -> Self {
        let grammar = language.base_grammar();
        let own = code.rule_key().filter(|rule| grammar.has_rule(rule));
        let mut rules: Vec<&str> = grammar.rule_names().take(1).chain(own).collect();
        rules.dedup();
        Self { language, rules, parse: None }
    }

    /// The parse of `row`, which is the same row as last time unless [`forget`](Self::forget) was called.
    pub(crate) fn tree(&mut self, row: &[Piece<'_>], parsers: &mut Parsers) -> Result<&Tree<'static>, Fault> {
        let parse = self.parse.take().unwrap_or_else(|| self.parse(row, parsers));
        let tree = self.parse.insert(parse).as_ref().map_err(Fault::clone)?;
        debug_assert_eq!(tree.text().len(), row.iter().map(|piece| piece.text.len()).sum());
        Ok(tree)
    }

    pub(crate) fn forget(&mut self) {
        self.parse = None;
    }

    fn parse(&mut self, row: &[Piece<'_>], parsers: &mut Parsers) -> Result<Tree<'static>, Fault> {
        let (host, text) = (self.language.host(), || row.iter().map(|piece| piece.text).collect::<String>());
        let mut errors = Vec::new();
        while let Some(&rule) = self.rules.last() {
            match parsers
                .of_base(self.language)
                .parse_with(host.input(text())?, ParseOptions::new().rule(rule))
            {
                Ok(tree) => return Ok(tree),
                Err(error) => errors.push((error, rule)),
            }
            self.rules.pop();
        }
        // Of two attempts, the one that got farther says more.
        Err(match errors.iter().rev().max_by_key(|(error, _)| error.span().start) {
            Some((error, rule)) => host.explain(error, &text(), rule, self.language.base_grammar()),
            None => Fault::new("the grammar has no rule for it", 0..0),
        })
    }
}

/// Puts `diagnostic` where the byte at `offset` of `row` came from, and names the macro that wrote the byte.
pub(crate) fn at_origin(diagnostic: Diagnostic, row: &[Piece<'_>], offset: usize) -> Diagnostic {
    let (mut start, mut origin) = (0, None);
    for piece in row {
        if start > offset {
            break;
        }
        // Verbatim text has no origin, so the end of the last piece that has one stands in for it.
        origin = piece.origin.map(|(unit, at)| (unit, at + piece.text.len().min(offset - start))).or(origin);
        start += piece.text.len();
    }
    match origin.map(|(unit, at)| (&unit.origin, at)) {
        Some((Origin::File(source), at)) => diagnostic.at(source.place(at..at)),
        Some((Origin::Quotation(run), _)) => run.by.blame(diagnostic),
        None => diagnostic,
    }
}
