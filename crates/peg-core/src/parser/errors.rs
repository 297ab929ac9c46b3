//! Makes the error of a run that has failed, or that was stopped.

use super::job::Job;
use super::parse::{MAX_INPUT_BYTES, Parser};
use crate::automaton::{Automaton, Control, MAX_LAYERS, expected};
use crate::error::{Expected, ParseError, ParseErrorKind};
use crate::machine::{Purpose, RunResult, Start};
use crate::rules::RuleId;

/// How many tokens inside each other are looked into.
const MOST_NESTED_TOKENS: usize = 4;

impl Parser {
    /// The error of a run that has located it, by `automaton`. Lines are counted from `earlier`.
    pub(super) fn error(
        &mut self,
        job: &mut Job<'_, '_>,
        run: &RunResult,
        automaton: &mut Automaton,
        earlier: Option<&ParseError>,
    ) -> ParseError {
        let matched = match run.result {
            Ok(matched) => matched,
            Err(kind) => return self.stop(kind, job, run.position),
        };
        let at = run.farthest.position;
        let mut found = expected(automaton, &run.farthest.cells, job.hook.is_some());
        if matched && run.position == at && !found.named.contains(&Expected::End) {
            found.named.push(Expected::End);
        }
        let error = ParseError::syntax(found.named, job.input.text(), job.input.original_offset(at), earlier);
        let Some((token, inner, named)) = self.inside_tokens(job, automaton, found.tokens, at) else {
            return error;
        };
        let inner =
            ParseError::syntax(named, job.input.text(), job.input.original_offset(inner), Some(&error));
        error.with_inside(&self.grammar.def(token).name, inner)
    }

    /// Of the `tokens` that fail at `start`, the one that gets farthest: where it fails, and what it expects there.
    fn inside_tokens(
        &mut self,
        job: &mut Job<'_, '_>,
        automaton: &mut Automaton,
        mut tokens: Vec<RuleId>,
        start: u32,
    ) -> Option<(RuleId, u32, Vec<Expected>)> {
        let (grammar, mut best, mut position) = (self.grammar.clone(), None, start);
        for _ in 0..MOST_NESTED_TOKENS {
            tokens.retain(|&it| {
                grammar
                    .scanners()
                    .token(it)
                    .is_some_and(|it| it.may_start(job.input.seen(), position as usize))
            });
            let runs = tokens.iter().map(|&token| {
                let start = Start { control: Control::Enter(grammar.def(token).body), position };
                let run = self.run(job, start, Some(automaton), Purpose::Locate);
                (run.result == Ok(false)).then(|| {
                    (
                        token,
                        run.farthest.position,
                        expected(automaton, &run.farthest.cells, job.hook.is_some()),
                    )
                })
            });
            let Some((token, farthest, found)) = runs.flatten().max_by_key(|&(_, farthest, _)| farthest)
            else {
                break;
            };
            if farthest > position {
                best = Some((token, farthest, found.named));
            }
            (tokens, position) = (found.tokens, farthest);
        }
        best
    }

    pub(super) fn stop(&self, kind: ParseErrorKind, job: &Job<'_, '_>, position: u32) -> ParseError {
        let message = match kind {
            ParseErrorKind::TooLong => {
                format!("the text is longer than {} bytes", self.limits.input_bytes.min(MAX_INPUT_BYTES))
            }
            ParseErrorKind::TooDeep => "this is nested too deeply".into(),
            ParseErrorKind::TooSlow => "this takes too much backtracking to parse".into(),
            ParseErrorKind::Cancelled => "the parse was cancelled".into(),
            _ if let Some(name) = &job.contexts.missing => {
                format!(
                    "the grammar has `@test({name})`, which only a program that supplies predicates can answer"
                )
            }
            _ if job.hook.as_ref().is_some_and(|(_, answers)| answers.len() >= MAX_LAYERS) => {
                format!("the grammar was extended more than {MAX_LAYERS} times in one text")
            }
            _ => "the hook gave no grammar that extends the one in force".into(),
        };
        ParseError::new(kind, message, job.input.text(), job.input.original_offset(position))
    }
}
