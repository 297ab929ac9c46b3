//! The builder of a study, and the order of its passes.

use std::collections::BTreeMap;
use std::fmt;

use peg_core::{Grammar, Input, Limits, Memo, MemoStrategy, ParseError};

use crate::counting::{Tally, count};
use crate::error::{StudyError, StudyErrorKind};
use crate::report::{Extent, Outcome, Report};
use crate::timing::{Timing, time};
use crate::workload::{Text, Workload};

/// With up to ten strategies, this many let a real difference lose one round to a pause of the machine.
const DEFAULT_ROUNDS: usize = 15;

struct Strategy<'a> {
    name: String,
    new_memo: Box<dyn Fn() -> Box<dyn Memo> + 'a>,
}

/// A comparison of memo strategies on one grammar and some texts. The [crate's page](crate) has an example.
#[must_use]
pub struct Study<'a> {
    workload: Workload<'a>,
    strategies: Vec<Strategy<'a>>,
    rounds: usize,
    progress: Box<dyn FnMut(usize, usize) + 'a>,
}

impl<'a> Study<'a> {
    /// A study with no texts and no strategies yet.
    pub fn new(grammar: &Grammar) -> Self {
        let workload =
            Workload { grammar: grammar.clone(), rule: None, limits: Limits::default(), texts: Vec::new() };
        Self { workload, strategies: Vec::new(), rounds: DEFAULT_ROUNDS, progress: Box::new(|_, _| ()) }
    }

    /// Adds a text, which the report calls `name`.
    pub fn text(mut self, name: impl Into<String>, input: impl Into<Input<'a>>) -> Self {
        self.workload.texts.push(Text { name: name.into(), input: input.into() });
        self
    }

    /// Adds a built-in strategy. Adding one twice shows how much two equal parsers differ.
    pub fn strategy(mut self, strategy: MemoStrategy) -> Self {
        let new_memo = Box::new(move || strategy.memo());
        self.strategies.push(Strategy { name: strategy.to_string(), new_memo });
        self
    }

    /// Adds a memo of your own. `new_memo` gives an empty one for the counting, and another for the timing.
    pub fn memo<M: Memo + 'static>(mut self, name: impl Into<String>, new_memo: impl Fn() -> M + 'a) -> Self {
        self.strategies
            .push(Strategy { name: name.into(), new_memo: Box::new(move || Box::new(new_memo())) });
        self
    }

    /// Sets the rule that each text must match, in place of the start rule.
    pub fn rule(mut self, rule: impl Into<String>) -> Self {
        self.workload.rule = Some(rule.into());
        self
    }

    /// Sets the limits at which a strategy gives up.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.workload.limits = limits;
        self
    }

    /// Sets the number of timed rounds, which is 15 by default.
    pub fn rounds(mut self, rounds: usize) -> Self {
        self.rounds = rounds;
        self
    }

    /// Calls `progress` with the parses done and the parses in all, while the clock is stopped. The second number
    /// drops once, if the counting finds texts or strategies that are not to be timed.
    pub fn on_progress(mut self, progress: impl FnMut(usize, usize) + 'a) -> Self {
        self.progress = Box::new(progress);
        self
    }

    /// Counts, warms up, and times the rounds, all on this thread.
    ///
    /// Texts with syntax errors are not timed, and neither are strategies that gave up on a text.
    pub fn run(self) -> Result<Report, StudyError> {
        let Self { mut workload, strategies, rounds, mut progress } = self;
        let needs = [
            (strategies.len(), "a strategy"),
            (rounds, "a round"),
            (workload.bytes(), "a text that is not empty"),
        ];
        if let Some((_, what)) = needs.iter().find(|(amount, _)| *amount == 0) {
            return Err(StudyError::new(StudyErrorKind::Empty, format!("a study needs {what}")));
        }

        let mut done = 0;
        let counted = strategies.len() * workload.texts.len();
        let mut advance = |more: usize, parses_in_a_round: usize| {
            done += more;
            progress(
                done,
                parses_in_a_round.saturating_mul(rounds.saturating_add(1)).saturating_add(counted),
            );
        };
        let tally = |it: &Strategy<'_>| count(&workload, (it.new_memo)(), &mut |more| advance(more, counted));
        let tallies: Vec<Tally> = strategies.iter().map(tally).collect::<Result<_, _>>()?;
        let syntax_errors = take_faulty_texts(&mut workload, &strategies, &tallies)?;

        let finishers = strategies.iter().zip(&tallies).filter(|(_, tally)| tally.gave_up.is_empty());
        let memos: Vec<_> = finishers.map(|(strategy, _)| (strategy.new_memo)()).collect();
        let parses = memos.len() * workload.texts.len();
        advance(0, parses);
        let mut timings = time(&workload, memos, rounds, &mut |more| advance(more, parses)).into_iter();

        let outcome = |(strategy, tally): (Strategy<'_>, Tally)| {
            let timing: Option<Timing> = if tally.gave_up.is_empty() { timings.next() } else { None };
            Outcome::new(strategy.name, tally, timing.unwrap_or_default())
        };
        let extent = Extent { texts: workload.texts.len(), bytes: workload.bytes(), rounds, syntax_errors };
        Ok(Report::new(strategies.into_iter().zip(tallies).map(outcome).collect(), extent))
    }
}

/// Takes out the texts with syntax errors. Such a text is read only up to its error, but twice, so its size says
/// nothing about the work.
fn take_faulty_texts(
    workload: &mut Workload<'_>,
    strategies: &[Strategy<'_>],
    tallies: &[Tally],
) -> Result<Vec<(String, ParseError)>, StudyError> {
    let mut errors = BTreeMap::new();
    for (refuser, tally) in strategies.iter().zip(tallies) {
        for (&index, error) in &tally.syntax_errors {
            let accepts =
                |tally: &Tally| tally.gave_up.is_empty() && !tally.syntax_errors.contains_key(&index);
            if let Some(accepter) = tallies.iter().position(accepts) {
                let (accepter, text) = (&strategies[accepter].name, &workload.texts[index].name);
                let message = format!("`{accepter}` accepts {text}, but `{}` does not", refuser.name);
                return Err(StudyError::new(StudyErrorKind::Disagreement, message));
            }
            errors.entry(index).or_insert(error);
        }
    }
    let mut faulty = Vec::new();
    for (index, text) in std::mem::take(&mut workload.texts).into_iter().enumerate() {
        match errors.remove(&index) {
            Some(error) => faulty.push((text.name, error.clone())),
            None => workload.texts.push(text),
        }
    }
    match faulty.first() {
        Some((name, error)) if workload.bytes() == 0 => {
            let message =
                format!("no text parses, so there is nothing to time; the first error is {name}:{error}");
            Err(StudyError::new(StudyErrorKind::Syntax, message))
        }
        _ => Ok(faulty),
    }
}

impl fmt::Debug for Study<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study")
            .field("strategies", &self.strategies.iter().map(|it| &it.name).collect::<Vec<_>>())
            .field("texts", &self.workload.texts.len())
            .field("rounds", &self.rounds)
            .finish_non_exhaustive()
    }
}
