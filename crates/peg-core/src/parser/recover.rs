//! Goes on past errors.
//!
//! A rule may fail for good reasons, so only the failure of the whole parse shows an error. The text is then
//! parsed again, with an error node in place of the innermost call with `@recover` that got as far as the error.
//! So each error is exactly the one that a parse would report once those before it are skipped.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::job::{Job, ParseOptions};
use super::parse::{MAX_INPUT_BYTES, Parser};
use crate::automaton::{Control, Watch};
use crate::error::{ParseError, ParseErrorKind};
use crate::grammar::Grammar;
use crate::input::Input;
use crate::machine::{Start, Watcher};
use crate::rules::{OpId, RuleId};
use crate::tree::Tree;

/// Recovery gives up once it has read this many bytes, and four times the text.
const BUDGET_BYTES: u64 = 1 << 26;
/// After this many tries at one place, as in deep nesting that is never closed, the outermost call is skipped.
const TRIES_AT_ONE_PLACE: usize = 8;
/// What starting the machine costs, in bytes read.
const COST_OF_A_RUN: u64 = 128;

/// A rule and a position.
type CallSite = (RuleId, u32);

#[derive(Default)]
struct Repairs {
    /// Where the error node ends that stands for each call.
    ends: HashMap<CallSite, u32>,
    /// Each with whether it is in a token or a lookahead.
    open: Vec<(CallSite, bool)>,
    failed: HashSet<CallSite>,
    /// The calls that first failed while the parse had got to `farthest`, innermost first.
    suspects: Vec<CallSite>,
    farthest: u32,
}

impl Watcher for Repairs {
    fn enter(&mut self, _: &Grammar, rule: RuleId, position: u32, is_suppressed: bool) -> Option<u32> {
        let end = self.ends.get(&(rule, position)).copied();
        self.open.extend(end.is_none().then_some(((rule, position), is_suppressed)));
        end
    }

    fn leave(&mut self, matched: bool, _: u32, farthest: u32) {
        if let Some((call, false)) = self.open.pop()
            && !matched
            && self.failed.insert(call)
        {
            if std::mem::replace(&mut self.farthest, farthest) < farthest {
                self.suspects.clear();
            }
            self.suspects.push(call);
        }
    }
}

impl Repairs {
    /// The suspects of a run that has failed at `farthest`. A cut ends a run with calls still open.
    fn take_suspects(&mut self, farthest: u32) -> Vec<CallSite> {
        (0..self.open.len()).for_each(|_| self.leave(false, 0, farthest));
        let last = std::mem::take(self);
        self.ends = last.ends;
        if last.farthest == farthest { last.suspects } else { Vec::new() }
    }
}

impl Parser {
    /// Parses `input`, and goes on after an error in a rule that is marked `@recover`. It gives the errors in
    /// order, and a tree of all the text in which an [error node](crate::Node::is_error) stands for each such
    /// rule. If it cannot go on, the tree is one error node. Text with no error costs no more than with
    /// [`parse_with`](Self::parse_with).
    ///
    /// ```
    /// use peg_core::{Grammar, ParseOptions, Parser};
    ///
    /// let grammar = Grammar::new(r#"all ::= item*  @recover(";") item ::= [a-z] "=" [0-9] ";""#)?;
    /// let (tree, errors) = Parser::new(&grammar).recover("a=;b=2;c 3;", ParseOptions::new());
    /// let names: Vec<&str> = tree.root().children().map(|node| node.name()).collect();
    /// assert_eq!(names, ["error", "item", "error"]);
    /// assert_eq!(errors[1].to_string(), "1:9: expected `=`, found ` `");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn recover<'s>(
        &mut self,
        input: impl Into<Input<'s>>,
        options: ParseOptions<'_>,
    ) -> (Tree<'s>, Vec<ParseError>) {
        let (mut job, mut errors) = (Job::new(input.into(), options), Vec::new());
        let tree = match self.start(&mut job).map(|start| (start, self.attempt(&mut job, start))) {
            Ok((_, Ok(run))) => job.into_tree(run, &self.automaton),
            Ok((start, Err(first))) if first.kind() == ParseErrorKind::Syntax => {
                errors.push(first);
                self.go_on(job, start, &mut errors)
            }
            Ok((_, Err(error))) | Err(error) => {
                errors.push(error);
                self.give_up(job)
            }
        };
        self.renew();
        (tree, errors)
    }

    fn give_up<'s>(&self, job: Job<'s, '_>) -> Tree<'s> {
        let end = Some(job.input.seen().len()).filter(|&len| len <= MAX_INPUT_BYTES).unwrap_or(0);
        Tree::of_error(job.input, end as u32, &self.grammar)
    }

    fn go_on<'s>(&mut self, mut job: Job<'s, '_>, start: Start, errors: &mut Vec<ParseError>) -> Tree<'s> {
        let mut automaton = self.recovering.take().unwrap_or_else(|| self.new_automaton(Watch::Recovering));
        let (mut repairs, mut skipped) = (Repairs::default(), Vec::<Range<usize>>::new());
        let mut budget = BUDGET_BYTES + 4 * job.input.seen().len() as u64;
        let mut tries = 0;
        let tree = loop {
            let run = self.run(&mut job, start, true, Some((&mut automaton, &mut repairs)));
            if job.is_done_by(&run) {
                break job.into_tree(run, &automaton);
            }
            let (at, error) = (run.farthest.position, self.error(&job, &run, Some(&mut automaton)));
            let offset = error.span().start;
            // What is left of a mistake may fail again at the same place.
            if errors.last().is_none_or(|last| last.span().start < offset) || run.result.is_err() {
                errors.push(error.after_skipping(skipped.clone()));
                tries = 0;
            }
            budget = budget.saturating_sub(u64::from(at) + COST_OF_A_RUN * skipped.len() as u64);
            let goes_on = run.result.is_ok() && errors.len() < self.limits.errors;
            let mut suspects = repairs.take_suspects(at);
            tries += 1;
            if tries > TRIES_AT_ONE_PLACE {
                suspects.reverse();
            }
            let mut suspects = suspects.into_iter().filter(|_| goes_on);
            let Some((call, end)) =
                suspects.find_map(|call| Some((call, self.skip(&mut job, call, at, &mut budget)?)))
            else {
                break self.give_up(job);
            };
            repairs.ends.insert(call, end);
            skipped.push(job.input.original_offset(call.1)..job.input.original_offset(end));
        };
        self.recovering = Some(automaton);
        tree
    }

    /// Where the error node for `call` ends, if its pieces reach the error.
    fn skip(
        &mut self,
        job: &mut Job<'_, '_>,
        (rule, start): CallSite,
        error: u32,
        budget: &mut u64,
    ) -> Option<u32> {
        // A rule that a hook has added is not in this grammar.
        let [end, piece] =
            (rule < self.grammar.rules().next_id()).then(|| self.grammar.def(rule).recovery)??;
        let before = job.input.seen()[..error as usize].trim_end_matches([' ', '\t']);
        let (starts_line, mut at) = (before.ends_with(['\n', '\r']), start);
        let mut step = |op: OpId, position: u32| {
            *budget = budget.checked_sub(COST_OF_A_RUN)?;
            let run = self.run(job, Start { control: Control::Enter(op), position }, false, None);
            let len = Some(run.position.saturating_sub(position)).filter(|_| run.result == Ok(true))?;
            *budget = budget.saturating_sub(len.into());
            (len > 0).then_some(run.position)
        };
        // An error at the start of a line most often means that the end of the line before is missing.
        while !(starts_line && at == error && at > start) {
            match step(end, at) {
                Some(next) if next > error => return Some(next),
                ended => match ended.or_else(|| step(piece, at)) {
                    Some(next) => at = next,
                    None => break,
                },
            }
        }
        (at >= error && at > start && *budget >= COST_OF_A_RUN).then_some(at)
    }
}
