//! The measurements of a study, ranked and judged.

use std::time::Duration;

use peg_core::ParseError;

use crate::counting::Tally;
use crate::statistics::{self, Spread, Verdict};
use crate::timing::Timing;

/// The result of a [`Study`](crate::Study). It displays as a table.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) outcomes: Vec<Outcome>,
    /// The name of the strategy that ratios refer to.
    pub(crate) baseline: Option<String>,
    pub(crate) extent: Extent,
}

/// What a study ran on.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    /// These two leave out the texts with syntax errors.
    pub(crate) texts: usize,
    pub(crate) bytes: usize,
    pub(crate) rounds: usize,
    pub(crate) syntax_errors: Vec<(String, ParseError)>,
}

/// What was found for one strategy. Its counts cover the texts that it parsed without an error, once each.
#[derive(Clone, Debug)]
pub struct Outcome {
    name: String,
    pub(crate) tally: Tally,
    pub(crate) timing: Timing,
    ratio: Option<Spread>,
    verdict: Verdict,
    /// The rounds that it won against the next in the ranking.
    pub(crate) wins: Option<usize>,
}

impl Report {
    /// Ranks and judges `outcomes`, which are in the order that their strategies were given in.
    pub(crate) fn new(mut outcomes: Vec<Outcome>, extent: Extent) -> Self {
        let first = outcomes.iter().find(|it| it.speed().is_some());
        let (baseline, base) = first.map(|it| (it.name.clone(), it.timing.speeds.clone())).unzip();
        let median = |outcome: &Outcome| outcome.speed().map_or(f64::NEG_INFINITY, Spread::median);
        outcomes.sort_by(|one, other| median(other).total_cmp(&median(one)));
        let mut report = Self { outcomes, baseline, extent };
        let timed = report.timed();
        let mut rest = &mut report.outcomes[..timed];
        while let [outcome, slower @ ..] = rest {
            let (speeds, next) = (&outcome.timing.speeds, slower.first().map(|it| &it.timing.speeds));
            outcome.ratio = Spread::of(speeds.iter().zip(base.iter().flatten()).map(|(it, base)| it / base));
            outcome.verdict = next.map_or(Verdict::Last, |next| statistics::verdict(speeds, next, timed));
            outcome.wins = next.map(|next| statistics::wins(speeds, next));
            rest = slower;
        }
        report
    }

    /// The strategies by their median speed, the fastest first. Those that gave up come last.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The name and the error of each text that was left out because it does not parse.
    pub fn syntax_errors(&self) -> impl ExactSizeIterator<Item = (&str, &ParseError)> {
        self.extent.syntax_errors.iter().map(|(name, error)| (name.as_str(), error))
    }

    /// How many strategies were timed.
    pub(crate) fn timed(&self) -> usize {
        self.outcomes.iter().filter(|it| it.speed().is_some()).count()
    }

    pub(crate) fn wins_needed(&self) -> Option<usize> {
        statistics::wins_needed(self.extent.rounds, self.timed())
    }

    /// Each outcome, with the name of the strategy that its verdict compares it with.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&Outcome, Option<&str>)> {
        let next = |index: usize, it: &Outcome| it.wins.and(self.outcomes.get(index + 1)).map(Outcome::name);
        self.outcomes.iter().enumerate().map(move |(index, it)| (it, next(index, it)))
    }
}

impl Outcome {
    /// A strategy that was not timed has the default `timing`.
    pub(crate) fn new(name: String, tally: Tally, timing: Timing) -> Self {
        Self { name, tally, timing, ratio: None, verdict: Verdict::NotComparable, wins: None }
    }

    /// The name of the strategy.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its speed in millions of bytes a second, unless it gave up.
    pub fn speed(&self) -> Option<Spread> {
        Spread::of(self.timing.speeds.iter().copied())
    }

    /// Its speed divided, round by round, by that of the first strategy of the study that did not give up.
    pub fn ratio(&self) -> Option<Spread> {
        self.ratio
    }

    /// How it compares with the next of [`Report::outcomes`].
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The name of the text that took it longest, and the least time that this text took in any round.
    pub fn slowest(&self) -> Option<(&str, Duration)> {
        self.timing.slowest.as_ref().map(|(name, time)| (name.as_str(), *time))
    }

    /// How often the parser asked the memo for an entry.
    pub fn questions(&self) -> u64 {
        self.tally.counts.questions
    }

    /// How often the memo had the entry.
    pub fn hits(&self) -> u64 {
        self.tally.counts.hits
    }

    /// How many entries the parser offered to the memo.
    pub fn entries(&self) -> u64 {
        self.tally.counts.entries
    }

    /// The names of the texts on which it reached one of the parser's limits. After a few, it is tried no further.
    pub fn gave_up(&self) -> impl ExactSizeIterator<Item = &str> {
        self.tally.gave_up.iter().map(String::as_str)
    }
}
