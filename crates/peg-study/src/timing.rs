//! Times the strategies in turns.
//!
//! A round parses every text with every strategy. A machine's speed drifts from second to second, so the texts are cut
//! into chunks, and all strategies parse one chunk before any parses the next. Their order changes with each chunk and
//! each round, so that none is always the first, or always follows the same other.

use std::hint::black_box;
use std::ops::Range;
use std::time::{Duration, Instant};

use peg_core::{Memo, Parser};

use crate::workload::{Text, Workload};

/// A turn must be long enough to repay bringing a parser's tables back into the processor's caches.
const CHUNK_BYTES: usize = 1 << 20;

const CACHE_LINE_BYTES: usize = 64;

/// What the rounds measured for one strategy.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timing {
    /// The megabytes a second of each round.
    pub(crate) speeds: Vec<f64>,
    /// The text whose best time is the longest, with that time.
    pub(crate) slowest: Option<(String, Duration)>,
}

struct Runner {
    parser: Parser,
    /// The time so far in this round.
    elapsed: Duration,
    /// For each text, the least time in any round, which a stray pause of the machine does not change.
    best: Vec<Duration>,
    speeds: Vec<f64>,
}

impl Runner {
    fn take_turn(&mut self, workload: &Workload<'_>, chunk: Range<usize>) {
        for (text, best) in workload.texts[chunk.clone()].iter().zip(&mut self.best[chunk]) {
            let (input, options) = (text.input.clone(), workload.options());
            // Otherwise the first strategy would fetch the text from memory for the others.
            input.text().bytes().step_by(CACHE_LINE_BYTES).for_each(|byte| _ = black_box(byte));
            let start = Instant::now();
            drop(black_box(self.parser.parse_with(input, options)));
            let elapsed = start.elapsed();
            self.elapsed += elapsed;
            *best = elapsed.min(*best);
        }
    }
}

/// Runs one round to warm up, and then `rounds` more. It tells `advance` how many more parses are done.
pub(crate) fn time(
    workload: &Workload<'_>,
    memos: Vec<Box<dyn Memo>>,
    rounds: usize,
    advance: &mut dyn FnMut(usize),
) -> Vec<Timing> {
    let runner = |memo| Runner {
        parser: workload.parser(memo),
        elapsed: Duration::ZERO,
        best: vec![Duration::MAX; workload.texts.len()],
        speeds: Vec::new(),
    };
    let mut runners: Vec<Runner> = memos.into_iter().map(runner).collect();
    let (chunks, megabytes) = (chunks(workload.texts.iter().map(Text::bytes)), workload.bytes() as f64 / 1e6);
    for round in 0..=rounds {
        for (index, chunk) in chunks.iter().enumerate() {
            for next in order(round + index, runners.len()) {
                runners[next].take_turn(workload, chunk.clone());
                advance(chunk.len());
            }
        }
        for runner in &mut runners {
            // A coarse clock may not have moved.
            let elapsed = std::mem::take(&mut runner.elapsed).max(Duration::from_nanos(1));
            if round > 0 {
                runner.speeds.push(megabytes / elapsed.as_secs_f64());
            }
        }
    }
    let timing = |runner: Runner| {
        let slowest = workload.texts.iter().zip(runner.best).max_by_key(|&(_, best)| best);
        Timing { speeds: runner.speeds, slowest: slowest.map(|(text, best)| (text.name.clone(), best)) }
    };
    runners.into_iter().map(timing).collect()
}

/// Cuts texts of these sizes into runs, of which all but the last have at least [`CHUNK_BYTES`].
fn chunks(sizes: impl ExactSizeIterator<Item = usize>) -> Vec<Range<usize>> {
    let (count, mut chunks, mut start, mut bytes) = (sizes.len(), Vec::new(), 0, 0);
    for (end, size) in (1..).zip(sizes) {
        bytes += size;
        if bytes >= CHUNK_BYTES || end == count {
            chunks.push(start..end);
            (start, bytes) = (end, 0);
        }
    }
    chunks
}

/// Each step starts with the next strategy. When all have started, the direction turns round.
fn order(step: usize, strategies: usize) -> impl Iterator<Item = usize> {
    (0..strategies).map(move |place| {
        let is_forward = (step / strategies).is_multiple_of(2);
        (step + if is_forward { place } else { strategies - place }) % strategies
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_hold_each_text_once() {
        let half = CHUNK_BYTES / 2;
        assert_eq!(chunks([half, half, 3 * CHUNK_BYTES, 1, 0].into_iter()), [0..2, 2..3, 3..5]);
    }

    #[test]
    fn three_strategies_go_through_all_their_orders() {
        let orders: Vec<Vec<usize>> = (0..6).map(|step| order(step, 3).collect()).collect();
        assert_eq!(orders, [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [1, 0, 2], [2, 1, 0]]);
    }
}
