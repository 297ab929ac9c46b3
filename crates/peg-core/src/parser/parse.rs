//! The [`Parser`] type, and a plain parse: one run of the machine, and a second if the first fails.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::job::{Job, ParseOptions};
use crate::automaton::{Automaton, Control, Watch};
use crate::error::{ParseError, ParseErrorKind};
use crate::grammar::Grammar;
use crate::input::Input;
use crate::machine::{self, Limits, Purpose, RunResult, Scratch, Setup, Start};
use crate::memo::{Coverage, Memo, MemoStrategy};
use crate::scan::{Meter, Tokens};
use crate::tree::Tree;

/// Offsets are 32 bits, and a translated text can be longer than its original.
pub(super) const MAX_INPUT_BYTES: usize = 1 << 31;

/// The next version of a text can take over what was parsed under the grammars of a hook only while they are kept.
const MOST_KEPT_LAYERS: usize = 16;

/// Parses texts with one grammar. It learns as it goes, so keep one for each thread and reuse it.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let mut parser = Parser::new(&Grammar::new("number ::= [0-9]+")?);
/// let numbers: Vec<&str> = ["1", "x", "23"].into_iter().filter(|text| parser.parse(*text).is_ok()).collect();
/// assert_eq!(numbers, ["1", "23"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Parser {
    pub(super) grammar: Grammar,
    /// It is the fastest, and cannot tell where a text is wrong.
    pub(super) automaton: Automaton,
    /// The automata for locating an error, for going on after errors and for showing every call, once they are needed.
    locating: Option<Automaton>,
    pub(super) recovering: Option<Automaton>,
    pub(super) observing: Option<Automaton>,
    pub(super) scratch: Scratch,
    /// The steps of the machine on the last text.
    pub(super) effort: u64,
    memo: Box<dyn Memo>,
    pub(super) limits: Limits,
    cancel: Option<Arc<AtomicBool>>,
}

impl Parser {
    /// A parser with the `auto` memo and the default limits.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// // Threads share the grammar, and each has a parser of its own.
    /// let grammar = Grammar::new("number ::= [0-9]+")?;
    /// std::thread::scope(|scope| {
    ///     scope.spawn(|| assert!(Parser::new(&grammar).parse("1").is_ok()));
    ///     scope.spawn(|| assert!(Parser::new(&grammar).parse("x").is_err()));
    /// });
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(grammar: &Grammar) -> Self {
        Self::with_memo(grammar, MemoStrategy::Auto.memo())
    }

    /// A parser that uses `memo`.
    ///
    /// ```
    /// use peg_core::{Grammar, MemoStrategy, Parser};
    ///
    /// let grammar = Grammar::new(r#"list ::= "(" list* ")""#)?;
    /// assert!(Parser::with_memo(&grammar, MemoStrategy::Flat.memo()).parse("(())").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_memo(grammar: &Grammar, memo: Box<dyn Memo>) -> Self {
        let automaton = fast_automaton(grammar, &*memo);
        Self {
            grammar: grammar.clone(),
            automaton,
            locating: None,
            recovering: None,
            observing: None,
            scratch: Scratch::default(),
            effort: 0,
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
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// use peg_core::{Grammar, ParseErrorKind, Parser};
    ///
    /// let (mut parser, flag) = (Parser::new(&Grammar::new("all ::= _*")?), Arc::new(AtomicBool::new(false)));
    /// parser.cancel_on(flag.clone());
    /// flag.store(true, Ordering::Relaxed);
    /// assert_eq!(parser.parse("text").unwrap_err().kind(), ParseErrorKind::Cancelled);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cancel_on(&mut self, flag: Arc<AtomicBool>) {
        self.cancel = Some(flag);
    }

    /// Parses all of `input` with the start rule.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new("number ::= [0-9]+")?);
    /// assert_eq!(parser.parse("42")?.root().name(), "number");
    /// assert!(parser.parse("42 and more").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse<'s>(&mut self, input: impl Into<Input<'s>>) -> Result<Tree<'s>, ParseError> {
        self.parse_with(input, ParseOptions::new())
    }

    /// Parses all of `input` with the rule `rule`.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new(r#"call ::= name "()"  name ::= [a-z]+"#)?);
    /// assert_eq!(parser.parse_rule("name", "main")?.root().name(), "name");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_rule<'s>(
        &mut self,
        rule: &str,
        input: impl Into<Input<'s>>,
    ) -> Result<Tree<'s>, ParseError> {
        self.parse_with(input, ParseOptions::new().rule(rule))
    }

    /// Parses `input` as `options` say.
    ///
    /// ```
    /// use peg_core::{Grammar, ParseOptions, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new("number ::= [0-9]+")?);
    /// assert_eq!(parser.parse_with("42 and more", ParseOptions::new().prefix())?.root().text(), "42");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse_with<'s>(
        &mut self,
        input: impl Into<Input<'s>>,
        options: ParseOptions<'_>,
    ) -> Result<Tree<'s>, ParseError> {
        let mut job = Job::new(input.into(), options);
        let result = self.start(&mut job).and_then(|start| self.attempt(&mut job, start));
        let result = result.map(|run| job.into_tree(run, &self.automaton));
        self.renew();
        result
    }

    /// Replaces the automata that should not be kept for another text.
    pub(super) fn renew(&mut self) {
        self.recovering.take_if(|automaton| automaton.is_spent(MOST_KEPT_LAYERS));
        self.observing.take_if(|automaton| automaton.is_spent(1));
        self.locating.take_if(|automaton| automaton.is_spent(1));
        if self.automaton.is_spent(1) {
            self.automaton = fast_automaton(&self.grammar, &*self.memo);
        }
        self.scratch.meter().forget();
    }

    /// An automaton that can tell where a text is wrong.
    pub(super) fn new_automaton(&self, watch: Watch) -> Automaton {
        let scans = watch != Watch::Everything && self.memo.coverage() != Coverage::Everything;
        Automaton::new(&self.grammar, scans.then_some(Tokens::Declared), watch)
    }

    /// Finds the rule of `job`, and skips the spacing before it.
    pub(super) fn start(&mut self, job: &mut Job<'_, '_>) -> Result<Start, ParseError> {
        let rules = self.grammar.rules();
        let Some(rule) = job.rule.map_or(rules.ids().next(), |name| rules.find(name)) else {
            let message =
                job.rule.map_or_else(|| "the grammar has no rule".into(), |name| rules.unknown(name));
            return Err(ParseError::new(ParseErrorKind::UnknownRule, message, "", 0));
        };
        if job.input.text().len() > self.limits.input_bytes || job.input.seen().len() > MAX_INPUT_BYTES {
            return Err(self.stop(ParseErrorKind::TooLong, job, 0));
        }
        let (len, remembers) = (job.input.seen().len(), self.memo.coverage() != Coverage::Nothing);
        (*self.scratch.meter(), self.effort) =
            (Meter::limited(len, remembers, self.limits.steps(len), self.cancel.clone()), 0);
        let position = match rules.def(rule).spacing {
            Some(spacing) => {
                let skipped = self.run(
                    job,
                    Start { control: Control::Call(spacing.skip_rule), position: 0 },
                    None,
                    Purpose::Match,
                );
                skipped.result.map_err(|kind| self.stop(kind, job, skipped.position))?;
                skipped.position
            }
            None => 0,
        };
        Ok(Start { control: Control::Call(rule), position })
    }

    pub(super) fn attempt(&mut self, job: &mut Job<'_, '_>, start: Start) -> Result<RunResult, ParseError> {
        let run = self.run(job, start, None, Purpose::Match);
        match run.result {
            _ if job.is_done_by(&run) => return Ok(run),
            Err(kind) => return Err(self.stop(kind, job, run.position)),
            Ok(_) => drop(run),
        }
        // A parse that succeeds should not pay for errors, so one that fails is run again.
        let mut automaton = self.locating.take().unwrap_or_else(|| self.new_automaton(Watch::Nothing));
        let run = self.run(job, start, Some(&mut automaton), Purpose::Locate);
        let error = self.error(job, &run, &mut automaton, None);
        self.locating = Some(automaton);
        Err(error)
    }

    /// Runs `automaton`, or else the parser's own.
    pub(super) fn run(
        &mut self,
        job: &mut Job<'_, '_>,
        start: Start,
        automaton: Option<&mut Automaton>,
        purpose: Purpose<'_, '_>,
    ) -> RunResult {
        let automaton = automaton.unwrap_or(&mut self.automaton);
        let coverage = match self.memo.coverage() {
            some if some != Coverage::Nothing && automaton.watch == Watch::Everything => Coverage::Everything,
            coverage => coverage,
        };
        let mut setup = Setup {
            automaton,
            scratch: &mut self.scratch,
            memo: &mut *self.memo,
            coverage,
            hook: &mut job.hook,
            contexts: &mut job.contexts,
            limits: self.limits,
            cancel: self.cancel.as_deref(),
        };
        let run = machine::run(&mut setup, &mut job.input, start, purpose);
        self.effort += run.effort;
        run
    }
}

fn fast_automaton(grammar: &Grammar, memo: &dyn Memo) -> Automaton {
    Automaton::new(
        grammar,
        (memo.coverage() != Coverage::Everything).then_some(Tokens::Inferred),
        Watch::Nothing,
    )
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("grammar", &self.grammar)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
