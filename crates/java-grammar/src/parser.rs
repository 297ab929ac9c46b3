//! Escapes, grammar, checks and messages in one call.

use peg_core::{Memo, ParseHistory, ParseOptions, Parser, Tree};

use crate::checks::check;
use crate::error::SyntaxError;
use crate::escapes::translate_escapes;
use crate::explain::explain;
use crate::release::Release;
use crate::rule;

/// Parses plain Java as javac's parser does. Keep one for each thread, and reuse it.
///
/// ```
/// use java_grammar::{JavaParser, Release};
///
/// let mut parser = JavaParser::new(Release::NEWEST);
/// for text in ["class A {}", "enum B { C }"] {
///     assert_eq!(parser.parse(text)?.root().name(), "compilationUnit");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct JavaParser {
    release: Release,
    parser: Parser,
}

impl JavaParser {
    /// A parser for `release`.
    ///
    /// ```
    /// # use java_grammar::{JavaParser, Release};
    /// let text = "class A { Runnable r = () -> {}; }";
    /// assert!(JavaParser::new("8".parse()?).parse(text).is_ok());
    /// assert!(JavaParser::new(Release::OLDEST).parse(text).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(release: Release) -> Self {
        Self { release, parser: Parser::new(&release.grammar()) }
    }

    /// A parser for `release` that uses `memo`.
    ///
    /// ```
    /// # use java_grammar::{JavaParser, Release};
    /// let memo = peg_core::MemoStrategy::default().memo();
    /// assert!(JavaParser::with_memo(Release::NEWEST, memo).parse("class A {}").is_ok());
    /// ```
    pub fn with_memo(release: Release, memo: Box<dyn Memo>) -> Self {
        Self { release, parser: Parser::with_memo(&release.grammar(), memo) }
    }

    /// The parser underneath, for setting limits and cancelling.
    ///
    /// ```
    /// # use java_grammar::{JavaParser, Release};
    /// let mut parser = JavaParser::new(Release::NEWEST);
    /// parser.parser_mut().limits_mut().input_bytes = 8;
    /// assert!(parser.parse("class TooLong {}").is_err());
    /// ```
    pub fn parser_mut(&mut self) -> &mut Parser {
        &mut self.parser
    }

    /// Parses a source file.
    ///
    /// ```
    /// # use java_grammar::{JavaParser, Release};
    /// use peg_core::{Spec, Syntax};
    ///
    /// let tree = JavaParser::new(Release::NEWEST).parse("class A { int f() { return 1; } }")?;
    /// let returns = tree.root().all(&Spec::rule("returnStatement"));
    /// assert_eq!(returns[0].text().trim_end(), "return 1;");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse<'s>(&mut self, text: &'s str) -> Result<Tree<'s>, SyntaxError> {
        self.parse_rule(rule::COMPILATION_UNIT, text)
    }

    /// Parses a source file, and goes on after an error in a statement or a member. It gives the errors in order,
    /// and a tree with error nodes as [`Parser::recover`] does. A malformed `\u` escape leaves no tree.
    ///
    /// ```
    /// # use java_grammar::{JavaParser, Release};
    /// let text = "class A {\n  int a = ;\n  int b = 1;\n  int c = ;\n}";
    /// let (tree, errors) = JavaParser::new(Release::NEWEST).recover(text);
    /// assert!(tree.is_some());
    /// let lines: Vec<_> = errors.iter().map(|error| error.line_column().line).collect();
    /// assert_eq!(lines, [2, 4]);
    /// ```
    pub fn recover<'s>(&mut self, text: &'s str) -> (Option<Tree<'s>>, Vec<SyntaxError>) {
        self.go_on(text, None)
    }

    /// Gives the same as [`recover`](Self::recover), but [parses only what has changed](Parser::reparse) since
    /// `history` was last used with this parser.
    ///
    /// ```
    /// use java_grammar::peg_core::ParseHistory;
    /// use java_grammar::{JavaParser, Release};
    ///
    /// let (mut parser, mut history) = (JavaParser::new(Release::NEWEST), ParseHistory::new());
    /// assert_eq!(parser.reparse("class A { int n = ; }", &mut history).1.len(), 1);
    /// assert_eq!(parser.reparse("class A { int n = 1; }", &mut history).1.len(), 0);
    /// ```
    pub fn reparse<'s>(
        &mut self,
        text: &'s str,
        history: &mut ParseHistory,
    ) -> (Option<Tree<'s>>, Vec<SyntaxError>) {
        self.go_on(text, Some(history))
    }

    fn go_on<'s>(
        &mut self,
        text: &'s str,
        history: Option<&mut ParseHistory>,
    ) -> (Option<Tree<'s>>, Vec<SyntaxError>) {
        // The error of a malformed escape comes from the whole text, to have its true place.
        let known = history.as_ref().and_then(|it| it.translate(text, |lines| translate_escapes(lines).ok()));
        let (tree, failures) = match (known.map_or_else(|| translate_escapes(text), Ok), history) {
            (Ok(input), None) => self.parser.recover(input, ParseOptions::new()),
            (Ok(input), Some(history)) => self.parser.reparse(input, ParseOptions::new(), history),
            (Err(error), _) => return (None, vec![error]),
        };
        let explained =
            |error| explain(error, text, rule::COMPILATION_UNIT, self.parser.grammar(), self.release);
        let mut errors = check(&tree, |_| false);
        errors.extend(failures.iter().map(explained));
        errors.sort_by_key(|error| error.span().start);
        (Some(tree), errors)
    }

    /// Parses all of `text` with `rule`. Only `compilationUnit` takes spacing before its first token.
    ///
    /// ```
    /// # use java_grammar::{JavaParser, Release};
    /// let mut parser = JavaParser::new(Release::NEWEST);
    /// assert!(parser.parse_rule("expression", "1 + 2 * 3").is_ok());
    /// assert!(parser.parse_rule("statement", "1 + 2 * 3").is_err());
    /// ```
    pub fn parse_rule<'s>(&mut self, rule: &str, text: &'s str) -> Result<Tree<'s>, SyntaxError> {
        match self.parser.parse_rule(rule, translate_escapes(text)?) {
            Ok(tree) => check(&tree, |_| false).into_iter().next().map_or(Ok(tree), Err),
            Err(error) => Err(explain(&error, text, rule, self.parser.grammar(), self.release)),
        }
    }
}
