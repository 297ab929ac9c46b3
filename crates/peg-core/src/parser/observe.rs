//! Shows each call of a rule, as a textbook packrat parser would make it.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use super::job::{Job, ParseOptions};
use super::parse::Parser;
use crate::automaton::Watch;
use crate::definition::Shape;
use crate::error::ParseError;
use crate::grammar::Grammar;
use crate::input::Input;
use crate::machine::{Purpose, Watcher};
use crate::rules::{RuleId, RuleOrigin};
use crate::tree::Tree;

/// A step of [`Parser::observe`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A rule is called.
    #[non_exhaustive]
    Enter {
        /// Its name.
        rule: &'a str,
        /// The byte at which it is called.
        offset: usize,
    },
    /// The last call that is still open ends.
    #[non_exhaustive]
    Leave {
        /// The name of its rule.
        rule: &'a str,
        /// What it has matched, unless it has failed.
        span: Option<Range<usize>>,
        /// The memo has answered it.
        is_memo_hit: bool,
        /// How many bytes it has consumed and given up again, without those of the calls in it that failed.
        backtracked: usize,
    },
}

/// Adds up the [`Event`]s of any number of parses.
///
/// ```
/// use peg_core::{Grammar, ParseOptions, Parser, Profile};
///
/// let grammar = Grammar::new(r#"value ::= call | [a-z]+  call ::= [a-z]+ "()""#)?;
/// let mut profile = Profile::default();
/// Parser::new(&grammar).observe("count", ParseOptions::new(), &mut |event| profile.add(&event))?;
/// let (worst, counts) = profile.rules()[0];
/// assert_eq!((worst, counts.failures, counts.backtracked), ("call", 1, 5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Profile(HashMap<String, RuleProfile>);

/// What a [`Profile`] has counted for one rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleProfile {
    /// How often it was called.
    pub calls: u64,
    /// How many of those calls failed.
    pub failures: u64,
    /// How many bytes they consumed and gave up again.
    pub backtracked: u64,
    /// How many of them the memo answered.
    pub memo_hits: u64,
}

impl Profile {
    /// Counts `event`.
    pub fn add(&mut self, event: &Event<'_>) {
        if let Event::Leave { rule, span, is_memo_hit, backtracked } = event {
            let counts = self.0.entry_ref(*rule).or_default();
            counts.calls += 1;
            counts.failures += u64::from(span.is_none());
            counts.backtracked += *backtracked as u64;
            counts.memo_hits += u64::from(*is_memo_hit);
        }
    }

    /// The rules that were called: first those that backtracked most, then those called most.
    pub fn rules(&self) -> Vec<(&str, RuleProfile)> {
        let mut rules: Vec<_> = self.0.iter().map(|(name, counts)| (name.as_str(), *counts)).collect();
        rules.sort_by_key(|&(name, counts)| (std::cmp::Reverse((counts.backtracked, counts.calls)), name));
        rules
    }
}

struct OpenCall {
    /// `None` for a call that is not shown.
    rule: Option<Arc<str>>,
    start: u32,
    hides_inside: bool,
    is_memo_hit: bool,
    backtracked: u32,
}

struct CallObserver<'a> {
    input: &'a Input<'a>,
    observer: &'a mut dyn FnMut(Event<'_>),
    open: Vec<OpenCall>,
    /// The start of a call that has just failed. The machine has yet to go back there, and that is counted.
    counted_back_to: Option<u32>,
}

impl Watcher for CallObserver<'_> {
    fn enter(&mut self, grammar: &Grammar, rule: RuleId, start: u32) {
        let (def, is_hidden) = (grammar.def(rule), self.open.last().is_some_and(|outer| outer.hides_inside));
        let is_helper = def.origin == RuleOrigin::Helper;
        let rule = (!is_hidden && !is_helper).then(|| def.name.clone());
        rule.iter().for_each(|rule| {
            (self.observer)(Event::Enter { rule, offset: self.input.original_offset(start) })
        });
        let hides_inside =
            is_hidden || if is_helper { def.traits.shape == Shape::Hide } else { def.traits.token };
        self.open.push(OpenCall { rule, start, hides_inside, is_memo_hit: false, backtracked: 0 });
        self.counted_back_to = None;
    }

    fn leave(&mut self, matched: bool, position: u32) {
        let Some(start) = self.open.last().map(|call| call.start) else { return };
        if !matched {
            self.went_back(position, start);
            self.counted_back_to = (position > start).then_some(start);
        }
        if let Some(OpenCall { rule: Some(rule), is_memo_hit, backtracked, .. }) = self.open.pop() {
            let span =
                matched.then(|| self.input.original_offset(start)..self.input.original_offset(position));
            (self.observer)(Event::Leave {
                rule: &rule,
                span,
                is_memo_hit,
                backtracked: backtracked as usize,
            });
        }
    }

    fn recalled(&mut self) {
        if let Some(call) = self.open.last_mut() {
            call.is_memo_hit = true;
        }
    }

    fn went_back(&mut self, from: u32, to: u32) {
        let bytes = self.counted_back_to.take().unwrap_or(from).saturating_sub(to);
        if let Some(call) = self.open.last_mut() {
            call.backtracked = call.backtracked.saturating_add(bytes);
        }
    }
}

impl Parser {
    /// Parses like [`parse_with`](Self::parse_with), and tells `observer` of each call outside tokens and spacing.
    ///
    /// No call is optimised away, and every rule is memoised unless the strategy is `none`. So this shows what the
    /// grammar asks for, and takes many times as long as a plain parse.
    ///
    /// ```
    /// use peg_core::{Event, Grammar, ParseOptions, Parser};
    ///
    /// let grammar = Grammar::new("value ::= number | name  number ::= [0-9]+  name ::= [a-z]+")?;
    /// let mut calls = Vec::new();
    /// Parser::new(&grammar).observe("x", ParseOptions::new(), &mut |event| {
    ///     if let Event::Enter { rule, .. } = event {
    ///         calls.push(rule.to_owned());
    ///     }
    /// })?;
    /// assert_eq!(calls, ["value", "number", "name"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn observe<'s>(
        &mut self,
        input: impl Into<Input<'s>>,
        options: ParseOptions<'_>,
        observer: &mut dyn FnMut(Event<'_>),
    ) -> Result<Tree<'s>, ParseError> {
        let mut job = Job::new(input.into(), options);
        let result = self.start(&mut job).and_then(|start| {
            let mut calls =
                CallObserver { input: &job.input.clone(), observer, open: Vec::new(), counted_back_to: None };
            let mut automaton =
                self.observing.take().unwrap_or_else(|| self.new_automaton(Watch::Everything));
            let run = self.run(&mut job, start, Some(&mut automaton), Purpose::Observe(&mut calls));
            self.observing = Some(automaton);
            (0..calls.open.len()).for_each(|_| calls.leave(false, run.position));
            run.result.map_err(|kind| self.stop(kind, &job, run.position))?;
            // The tree or the error comes from a plain parse, so observing cannot change it.
            self.attempt(&mut job, start)
        });
        let result = result.map(|run| job.into_tree(run, &self.automaton));
        self.renew();
        result
    }
}
