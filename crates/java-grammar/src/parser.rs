//! Escapes, grammar, checks and messages in one call.

use peg_core::{Memo, ParseOptions, Parser, Tree};

use crate::checks::check;
use crate::error::SyntaxError;
use crate::escapes::translate_escapes;
use crate::explain::explain;
use crate::release::Release;
use crate::rule;

/// Parses plain Java as javac's parser does. Keep one for each thread, and reuse it.
#[derive(Debug)]
pub struct JavaParser {
    release: Release,
    parser: Parser,
}

impl JavaParser {
    /// A parser for `release`.
    pub fn new(release: Release) -> Self {
        Self { release, parser: Parser::new(&release.grammar()) }
    }

    /// A parser for `release` that uses `memo`.
    pub fn with_memo(release: Release, memo: Box<dyn Memo>) -> Self {
        Self { release, parser: Parser::with_memo(&release.grammar(), memo) }
    }

    /// The parser underneath, for setting limits and cancelling.
    pub fn parser_mut(&mut self) -> &mut Parser {
        &mut self.parser
    }

    /// Parses a source file.
    pub fn parse<'s>(&mut self, text: &'s str) -> Result<Tree<'s>, SyntaxError> {
        self.parse_rule(rule::COMPILATION_UNIT, text)
    }

    /// Parses a source file, and goes on after an error in a statement or a member. It gives the errors in order,
    /// and a tree with error nodes as [`Parser::recover`] does. A malformed `\u` escape leaves no tree.
    pub fn recover<'s>(&mut self, text: &'s str) -> (Option<Tree<'s>>, Vec<SyntaxError>) {
        let (tree, failures) = match translate_escapes(text) {
            Ok(input) => self.parser.recover(input, ParseOptions::new()),
            Err(error) => return (None, vec![error]),
        };
        let explained =
            |error| explain(error, text, rule::COMPILATION_UNIT, self.parser.grammar(), self.release);
        let mut errors = check(&tree, |_| false);
        errors.extend(failures.iter().map(explained));
        errors.sort_by_key(|error| error.span().start);
        (Some(tree), errors)
    }

    /// Parses all of `text` with `rule`. Only `compilationUnit` takes spacing before its first token.
    pub fn parse_rule<'s>(&mut self, rule: &str, text: &'s str) -> Result<Tree<'s>, SyntaxError> {
        match self.parser.parse_rule(rule, translate_escapes(text)?) {
            Ok(tree) => check(&tree, |_| false).into_iter().next().map_or(Ok(tree), Err),
            Err(error) => Err(explain(&error, text, rule, self.parser.grammar(), self.release)),
        }
    }
}
