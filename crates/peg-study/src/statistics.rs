//! Tells a difference in speed from noise, by a sign test on paired rounds.
//!
//! A strategy *wins* a round if it is more than [`MARGIN`] faster than the other in that round. If it is not really
//! faster, it wins a round at most as often as a coin shows heads, however the times are distributed. So it is called
//! faster only if a coin would hardly ever win as many rounds.
//!
//! The pairs that get a verdict are chosen by a ranking of the same rounds, which favours pairs that were lucky. So
//! [`RISK`] is divided among all the ordered pairs that could have been chosen (Bonferroni's correction).

/// The greatest chance that a report calls any strategy faster that is not.
pub(crate) const RISK: f64 = 0.05;

/// Two parsers with the same strategy can differ a little in every round, by where their memory happens to lie.
pub(crate) const MARGIN: f64 = 0.02;

/// The median, the least and the greatest of a figure over the rounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    median: f64,
    least: f64,
    greatest: f64,
}

impl Spread {
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut sorted: Vec<f64> = values.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let (&least, &greatest) = sorted.first().zip(sorted.last())?;
        let median = sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2]);
        Some(Self { median, least, greatest })
    }

    /// The middle value, or the mean of the two in the middle.
    pub fn median(self) -> f64 {
        self.median
    }

    /// The least value.
    pub fn least(self) -> f64 {
        self.least
    }

    /// The greatest value.
    pub fn greatest(self) -> f64 {
        self.greatest
    }
}

/// How a strategy compares with the next in the ranking.
///
/// A strategy wins a round if it is more than 2% faster in that round. It is called faster if it wins so many rounds
/// that, by a sign test corrected for the number of strategies, at most one report in twenty has a false such claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is faster than the next.
    Faster,
    /// Round by round it is slower than the next, although its median is higher. The machine's speed has drifted.
    Slower,
    /// The rounds do not tell the two apart.
    Noise,
    /// Even winning every round would prove nothing.
    TooFewRounds,
    /// It is the last of the strategies that were timed, so there is no next.
    Last,
    /// It gave up on a text, and was not timed.
    NotComparable,
}

impl Verdict {
    /// The name that other programs are given. It never changes.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Faster => "faster",
            Self::Slower => "slower",
            Self::Noise => "noise",
            Self::TooFewRounds => "too-few-rounds",
            Self::Last => "last",
            Self::NotComparable => "not-comparable",
        }
    }
}

/// In how many rounds the speed of `one` beats that of `other`.
pub(crate) fn wins(one: &[f64], other: &[f64]) -> usize {
    one.iter().zip(other).filter(|&(one, other)| *one > other * (1.0 + MARGIN)).count()
}

/// The fewest wins that prove one of so many strategies faster than another, if any number does.
pub(crate) fn wins_needed(rounds: usize, strategies: usize) -> Option<usize> {
    let risk = RISK / (strategies * strategies.saturating_sub(1)).max(2) as f64;
    // The chance of exactly so many heads is kept as a logarithm, since 2^-rounds can be too small for an `f64`.
    let (mut log_chance, mut tail, mut needed) = (rounds as f64 * 0.5_f64.ln(), 0.0, None);
    for heads in (1..=rounds).rev() {
        tail += log_chance.exp();
        if tail > risk {
            break;
        }
        needed = Some(heads);
        log_chance += (heads as f64 / (rounds - heads + 1) as f64).ln();
    }
    needed
}

/// The fewest rounds that can prove a difference among so many strategies.
pub(crate) fn rounds_needed(strategies: usize) -> usize {
    (1..).find(|&rounds| wins_needed(rounds, strategies).is_some()).unwrap_or(usize::MAX)
}

/// Judges the speeds of two of so many strategies, which are paired by round.
pub(crate) fn verdict(one: &[f64], next: &[f64], strategies: usize) -> Verdict {
    match wins_needed(one.len(), strategies) {
        None => Verdict::TooFewRounds,
        Some(needed) if wins(one, next) >= needed => Verdict::Faster,
        Some(needed) if wins(next, one) >= needed => Verdict::Slower,
        Some(_) => Verdict::Noise,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spread_has_the_median_and_the_extremes() {
        assert_eq!(Spread::of([9.0, 1.0, 2.0]), Some(Spread { median: 2.0, least: 1.0, greatest: 9.0 }));
        assert_eq!(Spread::of([4.0, 1.0, 2.0, 9.0]).map(Spread::median), Some(3.0));
        assert_eq!(Spread::of([]), None);
    }

    #[test]
    fn the_wins_needed_are_those_of_the_binomial_distribution() {
        // The first four are in any table of the two-sided sign test at 5%.
        let cases = [(6, 2, 6), (10, 2, 9), (20, 2, 15), (100, 2, 61), (10, 6, 10), (15, 6, 14), (30, 6, 24)];
        for (rounds, strategies, needed) in cases {
            assert_eq!(wins_needed(rounds, strategies), Some(needed), "{rounds} rounds of {strategies}");
        }
        assert_eq!(wins_needed(10_000, 2), Some(5099));
        assert_eq!([2, 3, 6, 10].map(rounds_needed), [6, 7, 10, 11]);
    }

    #[test]
    fn pairing_finds_a_difference_that_is_smaller_than_the_drift() {
        let slow = [10.0, 50.0, 20.0, 90.0, 30.0, 70.0];
        let fast = slow.map(|speed| speed * 1.05);
        assert_eq!(verdict(&fast, &slow, 2), Verdict::Faster);
        assert_eq!(verdict(&slow, &fast, 2), Verdict::Slower);
        assert_eq!(verdict(&fast, &slow, 3), Verdict::TooFewRounds);
    }

    #[test]
    fn small_or_unsteady_differences_are_noise() {
        assert_eq!(verdict(&[101.0; 30], &[100.0; 30], 2), Verdict::Noise);
        assert_eq!(verdict(&[200.0, 200.0, 200.0, 200.0, 200.0, 99.0], &[100.0; 6], 2), Verdict::Noise);
    }
}
