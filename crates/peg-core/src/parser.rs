//! The mutable side of parsing: settings, and memory that is reused from text to text.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::automaton::{Automaton, expected};
use crate::machine::{Hook, Machine, Scratch, Setup};
use crate::{Coverage, Expected, Grammar, Input, Memo, MemoStrategy, Node, ParseError, ParseErrorKind, Tree};

/// Bounds on a parse. Past one of them, the parse ends with an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest text, 1 GiB by default. No text can be longer than 2 GiB.
    pub input_bytes: usize,
    /// How many matches that began at different positions may be in progress at once: 1,000,000 by
    /// default. A level of nesting takes a few of them, and each takes 8 bytes of heap.
    pub depth: usize,
    /// How many steps may be undone by backtracking or spent on the memo, for each byte of the text: 500 by
    /// default. Five million more are always allowed.
    pub steps_per_byte: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { input_bytes: 1 << 30, depth: 1_000_000, steps_per_byte: 500 }
    }
}

/// Offsets are 32 bits, and a translated text can be longer than its original.
const MAX_INPUT_BYTES: usize = 1 << 31;

/// Parses texts with one grammar. It learns as it goes, so keep one for each thread and reuse it.
pub struct Parser {
    grammar: Grammar,
    automaton: Automaton,
    scratch: Scratch,
    memo: Box<dyn Memo>,
    limits: Limits,
    cancel: Option<Arc<AtomicBool>>,
}

/// What to parse a text as, for [`Parser::parse_with`].
#[derive(Default)]
pub struct ParseOptions<'a> {
    rule: Option<&'a str>,
    prefix: bool,
    hook: Option<Hook<'a>>,
}

impl<'a> ParseOptions<'a> {
    /// The start rule, matching the whole text.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts with the rule `name`.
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
    #[must_use]
    pub fn hook(self, hook: &'a mut dyn FnMut(&Grammar, Node<'_>, usize) -> Option<Grammar>) -> Self {
        Self { hook: Some(hook), ..self }
    }
}

impl Parser {
    /// A parser with the `auto` memo and the default limits.
    pub fn new(grammar: &Grammar) -> Self {
        Self::with_memo(grammar, MemoStrategy::Auto.memo())
    }

    /// A parser that uses `memo`.
    pub fn with_memo(grammar: &Grammar, memo: Box<dyn Memo>) -> Self {
        let automaton = Automaton::new(grammar, memo.coverage() == Coverage::Everything);
        Self {
            grammar: grammar.clone(),
            automaton,
            scratch: Scratch::default(),
            memo,
            limits: Limits::default(),
            cancel: None,
        }
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Its limits, to read or to change.
    pub fn limits_mut(&mut self) -> &mut Limits {
        &mut self.limits
    }

    /// Makes every parse end with [`ParseErrorKind::Cancelled`] soon after `flag` is set.
    pub fn cancel_on(&mut self, flag: Arc<AtomicBool>) {
        self.cancel = Some(flag);
    }

    /// Parses all of `input` with the start rule.
    pub fn parse<'s>(&mut self, input: impl Into<Input<'s>>) -> Result<Tree<'s>, ParseError> {
        self.parse_with(input, ParseOptions::new())
    }

    /// Parses all of `input` with the rule `rule`.
    pub fn parse_rule<'s>(
        &mut self,
        rule: &str,
        input: impl Into<Input<'s>>,
    ) -> Result<Tree<'s>, ParseError> {
        self.parse_with(input, ParseOptions::new().rule(rule))
    }

    /// Parses `input` as `options` say.
    pub fn parse_with<'s>(
        &mut self,
        input: impl Into<Input<'s>>,
        options: ParseOptions<'_>,
    ) -> Result<Tree<'s>, ParseError> {
        let result = self.run(input.into(), options);
        if self.automaton.is_spent() {
            self.automaton = Automaton::new(&self.grammar, self.memo.coverage() == Coverage::Everything);
        }
        result
    }

    fn run<'s>(&mut self, mut input: Input<'s>, options: ParseOptions<'_>) -> Result<Tree<'s>, ParseError> {
        let rules = self.grammar.rules();
        let Some(rule) = options.rule.map_or(rules.ids().next(), |name| rules.id(name)) else {
            let message =
                options.rule.map_or_else(|| "the grammar has no rule".into(), |name| rules.unknown(name));
            return Err(ParseError::new(ParseErrorKind::UnknownRule, message, "", 0));
        };
        input.finish();
        let limits = self.limits;
        if input.text().len() > limits.input_bytes || input.seen().len() > MAX_INPUT_BYTES {
            return Err(ParseError::new(
                ParseErrorKind::TooLong,
                stop_message(ParseErrorKind::TooLong, limits),
                "",
                0,
            ));
        }
        let hooks = options.hook.is_some();
        let mut setup = Setup {
            automaton: &mut self.automaton,
            scratch: &mut self.scratch,
            memo: &mut *self.memo,
            hook: options.hook.map(|hook| (hook, Default::default())),
            limits,
            cancel: self.cancel.as_deref(),
        };
        let mut outcome = Machine::run(&mut setup, &mut input, rule, false);
        match outcome.result {
            Ok(true) if options.prefix || outcome.position as usize == input.seen().len() => {
                return Ok(Tree {
                    input,
                    records: outcome.records,
                    kinds: self.automaton.names.kinds.clone(),
                });
            }
            // A parse that succeeds should not pay for errors, so one that fails is run again.
            Ok(_) => {
                drop(std::mem::take(&mut outcome.records));
                outcome = Machine::run(&mut setup, &mut input, rule, true);
            }
            Err(_) => {}
        }
        Err(match outcome.result {
            Ok(matched) => {
                let mut expected = expected(&mut self.automaton, &outcome.farthest.steps, hooks);
                if matched
                    && outcome.position == outcome.farthest.position
                    && !expected.contains(&Expected::End)
                {
                    expected.push(Expected::End);
                }
                ParseError::syntax(expected, input.text(), input.original_offset(outcome.farthest.position))
            }
            Err(kind) => ParseError::new(
                kind,
                stop_message(kind, limits),
                input.text(),
                input.original_offset(outcome.position),
            ),
        })
    }
}

fn stop_message(kind: ParseErrorKind, limits: Limits) -> String {
    match kind {
        ParseErrorKind::TooLong => {
            format!("the text is longer than {} bytes", limits.input_bytes.min(MAX_INPUT_BYTES))
        }
        ParseErrorKind::TooDeep => "this is nested too deeply".into(),
        ParseErrorKind::TooSlow => "this takes too much backtracking to parse".into(),
        ParseErrorKind::Cancelled => "the parse was cancelled".into(),
        _ => "the hook gave no grammar that extends the one in force".into(),
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("grammar", &self.grammar)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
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
