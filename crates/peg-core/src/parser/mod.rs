//! The mutable side of parsing: settings, and memory that is reused from text to text.

mod observe;
mod recover;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use self::observe::{Event, Profile, RuleProfile};
use crate::automaton::{Automaton, Control, Watch, expected};
use crate::machine::{Hook, HookAnswers, Machine, Outcome, Scratch, Setup, Start, Watcher};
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
    /// How many errors [`Parser::recover`] goes on after: 100 by default.
    pub errors: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { input_bytes: 1 << 30, depth: 1_000_000, steps_per_byte: 500, errors: 100 }
    }
}

/// Offsets are 32 bits, and a translated text can be longer than its original.
const MAX_INPUT_BYTES: usize = 1 << 31;

/// Parses texts with one grammar. It learns as it goes, so keep one for each thread and reuse it.
pub struct Parser {
    grammar: Grammar,
    automaton: Automaton,
    /// Those for going on after errors and for showing every call, once they have been needed.
    recovering: Option<Automaton>,
    observing: Option<Automaton>,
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
        let automaton = Automaton::new(grammar, memo.coverage() == Coverage::Everything, Watch::Nothing);
        Self {
            grammar: grammar.clone(),
            automaton,
            recovering: None,
            observing: None,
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
        let mut job = Job::new(input.into(), options);
        let result = self.start(&mut job).and_then(|start| self.attempt(&mut job, start));
        let result = result.map(|outcome| job.into_tree(outcome, &self.automaton));
        self.renew();
        result
    }

    fn renew(&mut self) {
        self.recovering.take_if(|automaton| automaton.is_spent());
        self.observing.take_if(|automaton| automaton.is_spent());
        if self.automaton.is_spent() {
            self.automaton = self.new_automaton(Watch::Nothing);
        }
    }

    fn new_automaton(&self, watch: Watch) -> Automaton {
        let exhaustive = watch == Watch::Everything || self.memo.coverage() == Coverage::Everything;
        Automaton::new(&self.grammar, exhaustive, watch)
    }

    /// Finds the rule of `job`, and skips the spacing before it.
    fn start(&mut self, job: &mut Job<'_, '_>) -> Result<Start, ParseError> {
        let rules = self.grammar.rules();
        let Some(rule) = job.rule.map_or(rules.ids().next(), |name| rules.find(name)) else {
            let message =
                job.rule.map_or_else(|| "the grammar has no rule".into(), |name| rules.unknown(name));
            return Err(ParseError::new(ParseErrorKind::UnknownRule, message, "", 0));
        };
        if job.input.text().len() > self.limits.input_bytes || job.input.seen().len() > MAX_INPUT_BYTES {
            return Err(self.stop(ParseErrorKind::TooLong, job, 0));
        }
        let position = match rules.def(rule).spacing {
            Some(spacing) => {
                let skipped = self.run(
                    job,
                    Start { control: Control::Call(spacing.trailer), position: 0 },
                    false,
                    None,
                );
                skipped.result.map_err(|kind| self.stop(kind, job, skipped.position))?;
                skipped.position
            }
            None => 0,
        };
        Ok(Start { control: Control::Call(rule), position })
    }

    fn attempt(&mut self, job: &mut Job<'_, '_>, start: Start) -> Result<Outcome, ParseError> {
        let outcome = self.run(job, start, false, None);
        match outcome.result {
            _ if job.is_done_by(&outcome) => return Ok(outcome),
            Err(kind) => return Err(self.stop(kind, job, outcome.position)),
            Ok(_) => drop(outcome),
        }
        // A parse that succeeds should not pay for errors, so one that fails is run again.
        let outcome = self.run(job, start, true, None);
        Err(self.error(job, &outcome, None))
    }

    /// With `watched`, that automaton is run in place of the parser's own.
    fn run(
        &mut self,
        job: &mut Job<'_, '_>,
        start: Start,
        locates: bool,
        watched: Option<(&mut Automaton, &mut dyn Watcher)>,
    ) -> Outcome {
        let (automaton, watcher) = watched.unzip();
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
            limits: self.limits,
            cancel: self.cancel.as_deref(),
        };
        Machine::run(&mut setup, &mut job.input, start, locates, watcher.map(|it| it as _))
    }

    /// The error of a run that has located it, by `automaton` or the parser's own.
    fn error(
        &mut self,
        job: &Job<'_, '_>,
        outcome: &Outcome,
        automaton: Option<&mut Automaton>,
    ) -> ParseError {
        let matched = match outcome.result {
            Ok(matched) => matched,
            Err(kind) => return self.stop(kind, job, outcome.position),
        };
        let farthest = &outcome.farthest;
        let mut expected =
            expected(automaton.unwrap_or(&mut self.automaton), &farthest.steps, job.hook.is_some());
        if matched && outcome.position == farthest.position && !expected.contains(&Expected::End) {
            expected.push(Expected::End);
        }
        ParseError::syntax(expected, job.input.text(), job.input.original_offset(farthest.position))
    }

    fn stop(&self, kind: ParseErrorKind, job: &Job<'_, '_>, position: u32) -> ParseError {
        ParseError::new(
            kind,
            stop_message(kind, self.limits),
            job.input.text(),
            job.input.original_offset(position),
        )
    }
}

/// One text, and what it is to be parsed as.
struct Job<'s, 'o> {
    input: Input<'s>,
    rule: Option<&'o str>,
    prefix: bool,
    hook: Option<(Hook<'o>, HookAnswers)>,
}

impl<'s, 'o> Job<'s, 'o> {
    fn new(mut input: Input<'s>, ParseOptions { rule, prefix, hook }: ParseOptions<'o>) -> Self {
        input.finish();
        Self { input, rule, prefix, hook: hook.map(|hook| (hook, HookAnswers::default())) }
    }

    fn is_done_by(&self, outcome: &Outcome) -> bool {
        outcome.result == Ok(true) && (self.prefix || outcome.position as usize == self.input.seen().len())
    }

    fn into_tree(self, outcome: Outcome, automaton: &Automaton) -> Tree<'s> {
        Tree::new(self.input, outcome.records, automaton.names.kinds.clone())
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
