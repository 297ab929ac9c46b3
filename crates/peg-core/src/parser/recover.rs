//! Goes on past errors.
//!
//! When the parse fails, the innermost call with `@recover` that got as far as the error is to blame. The machine
//! resumes there with an error node in its place. So each error is exactly the one that a parse would report once those
//! before it are skipped, and the text is read only once.

use std::ops::Range;

use super::job::{Job, ParseOptions};
use super::parse::{MAX_INPUT_BYTES, Parser};
use crate::automaton::{Automaton, Control, Watch};
use crate::error::ParseError;
use crate::input::Input;
use crate::machine::{CallSite, Purpose, Recovery, RunResult, Start};
use crate::rules::OpId;
use crate::tree::Tree;

/// Recovery gives up once it has read this many bytes, and four times the text.
const BUDGET_BYTES: u64 = 1 << 26;
/// After this many tries at one place, as in deep nesting that is never closed, the outermost call is skipped.
const TRIES_AT_ONE_PLACE: usize = 8;
/// With more suspects than this, each try unwinds so much that it gets only one.
const MANY_SUSPECTS: usize = 1000;
/// What starting the machine costs, in bytes read.
const COST_OF_A_RUN: u64 = 128;

/// How the runs of a recovery have ended.
pub(super) enum Ending {
    Finished(RunResult),
    GaveUp,
    /// The legs that were replayed may have hidden part of an error.
    Unsure,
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
        let start = self.start(&mut job).map_err(|error| errors.push(error)).ok();
        let tree = match start.map(|start| (start, self.run(&mut job, start, None, Purpose::Match))) {
            Some((_, run)) if job.is_done_by(&run) => job.into_tree(run, &self.automaton),
            Some((_, RunResult { result: Err(kind), position, .. })) => {
                errors.push(self.stop(kind, &job, position));
                self.give_up(job)
            }
            Some((start, run)) => {
                drop(run);
                let mut automaton = self.take_recovering();
                let tree = match self.go_on(
                    &mut job,
                    start,
                    &mut automaton,
                    &mut Recovery::new(None),
                    &mut errors,
                ) {
                    Ending::Finished(run) => job.into_tree(run, &automaton),
                    Ending::GaveUp | Ending::Unsure => self.give_up(job),
                };
                self.recovering = Some(automaton);
                tree
            }
            None => self.give_up(job),
        };
        self.renew();
        (tree, errors)
    }

    pub(super) fn take_recovering(&mut self) -> Automaton {
        self.recovering.take().unwrap_or_else(|| self.new_automaton(Watch::Recovering))
    }

    pub(super) fn give_up<'s>(&self, job: Job<'s, '_>) -> Tree<'s> {
        let end = Some(job.input.seen().len()).filter(|&len| len <= MAX_INPUT_BYTES).unwrap_or(0);
        Tree::of_error(job.input, end as u32, &self.grammar)
    }

    /// Runs `automaton` until the text is done, and repairs one call after each run that fails.
    pub(super) fn go_on(
        &mut self,
        job: &mut Job<'_, '_>,
        start: Start,
        automaton: &mut Automaton,
        recovery: &mut Recovery<'_>,
        errors: &mut Vec<ParseError>,
    ) -> Ending {
        let (mut skipped, mut tries) = (Vec::<Range<usize>>::new(), 0);
        let mut budget = BUDGET_BYTES + 4 * job.input.seen().len() as u64;
        loop {
            let run = self.run(job, start, Some(automaton), Purpose::Recover(recovery));
            let at = run.farthest.position;
            if job.is_done_by(&run) {
                return Ending::Finished(run);
            } else if run.result.is_ok()
                && recovery.tracker.as_ref().is_some_and(|tracker| !tracker.shows(at))
            {
                return Ending::Unsure;
            }
            // What is left of a mistake may fail again at the same place.
            if errors.last().is_none_or(|last| last.span().start < job.input.original_offset(at))
                || run.result.is_err()
            {
                errors.push(self.error(job, &run, automaton, errors.last()).after_skipping(skipped.clone()));
                tries = 0;
            }
            if run.result.is_err() || errors.len() >= self.limits.errors {
                return Ending::GaveUp;
            }
            let mut suspects = recovery.take_suspects(at);
            budget = budget.saturating_sub(run.waste + COST_OF_A_RUN * suspects.len() as u64 / 16);
            tries += 1;
            if tries > if suspects.len() > MANY_SUSPECTS { 1 } else { TRIES_AT_ONE_PLACE } {
                suspects.reverse();
            }
            let blamed = suspects.into_iter().find_map(|suspect| {
                let end = self.skip(job, suspect.site, at, &mut budget)?;
                budget = budget.saturating_sub(recovery.failure_count() as u64 / 8);
                // If it had failed before the parse got this far, that was for a good reason.
                (!recovery.has_failed_before(&suspect, false)).then_some((suspect, end))
            });
            let Some((suspect, end)) = blamed else { return Ending::GaveUp };
            skipped.push(job.input.original_offset(suspect.site.1)..job.input.original_offset(end));
            // The error node also changes what a lookahead finds, and that lies before the point to resume from.
            // Nor does a point to resume from keep the stack and the captures.
            let starts_over = recovery.has_failed_before(&suspect, true) || job.contexts.is_used();
            budget = budget.saturating_sub(if starts_over { at.into() } else { 0 });
            recovery.repair(suspect, at, end, Some(run.records).filter(|_| !starts_over));
        }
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
            let run = self.run(job, Start { control: Control::Enter(op), position }, None, Purpose::Skip);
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
