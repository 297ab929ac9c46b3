//! One text to parse, and the options that go with it.

use std::fmt;

use crate::automaton::Automaton;
use crate::grammar::Grammar;
use crate::input::Input;
use crate::machine::{Captures, Contexts, Hook, HookAnswers, Predicates, RunResult};
use crate::tree::{Node, Tree};

/// What to parse a text as, for [`Parser::parse_with`](crate::Parser::parse_with).
///
/// ```
/// use peg_core::{Grammar, ParseOptions, Parser};
///
/// let mut parser = Parser::new(&Grammar::new(r#"call ::= name "()"  name ::= [a-z]+"#)?);
/// let tree = parser.parse_with("main()", ParseOptions::new().rule("name").prefix())?;
/// assert_eq!(tree.root().text(), "main");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct ParseOptions<'a> {
    rule: Option<&'a str>,
    prefix: bool,
    hook: Option<Hook<'a>>,
    predicates: Option<Predicates<'a>>,
}

impl<'a> ParseOptions<'a> {
    /// The start rule, matching the whole text.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts with the rule `name`, whose namespace can be left out if no other rule has that name.
    #[must_use]
    pub fn rule(self, name: &'a str) -> Self {
        Self { rule: Some(name), ..self }
    }

    /// Lets the match end before the text does.
    #[must_use]
    pub fn prefix(self) -> Self {
        Self { prefix: true, ..self }
    }

    /// Calls `hook` after each match of a `@hook` rule, with the grammar in force, the match, and the
    /// number of `@scope` rules around it. It gives that grammar or
    /// an extension of it, which holds to the end of the enclosing `@scope` rule or of the text; or `None`,
    /// which stops the parse. Backtracking over the match undoes the change. The hook is asked once about
    /// each match, and may be asked about one that is given up later.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Node, ParseOptions, Parser};
    ///
    /// // `+x` declares the letter `x`, which the rest of the text may then use.
    /// let grammar = Grammar::new(r#"all ::= (declare | known)*  @hook declare ::= "+" [a-z]  known ::= @never"#)?;
    /// let mut declare = |grammar: &Grammar, node: Node<'_>, _scopes: usize| {
    ///     grammar.to_builder().append("known", Expr::literal(&node.text()[1..])).build().ok()
    /// };
    /// let mut parser = Parser::new(&grammar);
    /// assert!(parser.parse_with("+xx", ParseOptions::new().hook(&mut declare)).is_ok());
    /// assert!(parser.parse_with("+xy", ParseOptions::new().hook(&mut declare)).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn hook(self, hook: &'a mut dyn FnMut(&Grammar, Node<'_>, usize) -> Option<Grammar>) -> Self {
        Self { hook: Some(hook), ..self }
    }

    /// Calls `predicates` at each `@test(name)`, with that name and the captures that the rule has made so far. The
    /// `@test` matches, and consumes nothing, if it returns `true`. It is asked once about each place and its captures, and
    /// may be asked about a match that is given up later.
    ///
    /// ```
    /// use peg_core::{Captures, Grammar, ParseOptions, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new("colour ::= name:[a-z]+ @test(isKnown)")?);
    /// let known = ["red", "green"];
    /// let mut test = |_name: &str, captures: &Captures<'_>| captures.get("name").is_some_and(|it| known.contains(&it));
    /// assert!(parser.parse_with("red", ParseOptions::new().predicates(&mut test)).is_ok());
    /// assert!(parser.parse_with("rod", ParseOptions::new().predicates(&mut test)).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn predicates(self, predicates: &'a mut dyn FnMut(&str, &Captures<'_>) -> bool) -> Self {
        Self { predicates: Some(predicates), ..self }
    }
}

impl fmt::Debug for ParseOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParseOptions")
            .field("rule", &self.rule)
            .field("prefix", &self.prefix)
            .finish_non_exhaustive()
    }
}

/// One text, and what it is to be parsed as.
pub(super) struct Job<'s, 'o> {
    pub(super) input: Input<'s>,
    pub(super) rule: Option<&'o str>,
    prefix: bool,
    pub(super) hook: Option<(Hook<'o>, HookAnswers)>,
    pub(super) contexts: Contexts<'o>,
}

impl<'s, 'o> Job<'s, 'o> {
    pub(super) fn new(mut input: Input<'s>, options: ParseOptions<'o>) -> Self {
        let (ParseOptions { rule, prefix, hook, predicates }, mut contexts) = (options, Contexts::default());
        input.finish();
        contexts.predicates = predicates;
        Self { input, rule, prefix, hook: hook.map(|hook| (hook, HookAnswers::default())), contexts }
    }

    pub(super) fn is_done_by(&self, run: &RunResult) -> bool {
        run.result == Ok(true) && (self.prefix || run.position as usize == self.input.seen().len())
    }

    pub(super) fn into_tree(self, run: RunResult, automaton: &Automaton) -> Tree<'s> {
        Tree::new(self.input, run.records, automaton.interner.kinds.clone())
    }
}
