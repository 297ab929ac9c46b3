//! Parses each text once with a memo that counts. Counting costs time, so this parser is never timed.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use peg_core::{Coverage, Memo, MemoEntry, MemoKey, ParseError, ParseErrorKind};

use crate::error::{StudyError, StudyErrorKind};
use crate::workload::Workload;

/// Giving up takes a text's whole budget of steps, so a strategy that has done it this often is tried no further.
pub(crate) const MOST_GIVEN_UP: usize = 5;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) questions: u64,
    pub(crate) hits: u64,
    pub(crate) entries: u64,
}

/// The parser owns its memo, so the counts are shared with it.
#[derive(Clone, Default)]
struct SharedCounts(Arc<Mutex<Counts>>);

impl SharedCounts {
    fn lock(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct CountingMemo {
    memo: Box<dyn Memo>,
    counts: SharedCounts,
}

impl Memo for CountingMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        let (entry, mut counts) = (self.memo.get(key), self.counts.lock());
        counts.questions += 1;
        counts.hits += u64::from(entry.is_some());
        entry
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        self.counts.lock().entries += 1;
        self.memo.insert(key, entry);
    }

    fn clear(&mut self) {
        self.memo.clear();
    }

    fn coverage(&self) -> Coverage {
        self.memo.coverage()
    }
}

/// What the counting pass found for one strategy.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    /// Over the texts that parsed.
    pub(crate) counts: Counts,
    /// The names of the texts on which it reached a limit.
    pub(crate) gave_up: Vec<String>,
    /// By the index of the text.
    pub(crate) syntax_errors: BTreeMap<usize, ParseError>,
}

/// It tells `advance` how many more texts are done or skipped.
pub(crate) fn count(
    workload: &Workload<'_>,
    memo: Box<dyn Memo>,
    advance: &mut dyn FnMut(usize),
) -> Result<Tally, StudyError> {
    let (counts, mut tally) = (SharedCounts::default(), Tally::default());
    let mut parser = workload.parser(Box::new(CountingMemo { memo, counts: counts.clone() }));
    for (index, text) in workload.texts.iter().enumerate() {
        if tally.gave_up.len() == MOST_GIVEN_UP {
            advance(workload.texts.len() - index);
            break;
        }
        *counts.lock() = tally.counts;
        match parser.parse_with(text.input.clone(), workload.options()) {
            Ok(_) => tally.counts = *counts.lock(),
            Err(error) => match error.kind() {
                ParseErrorKind::Syntax => _ = tally.syntax_errors.insert(index, error),
                ParseErrorKind::UnknownRule => {
                    return Err(StudyError::new(StudyErrorKind::UnknownRule, error.message()));
                }
                _ => tally.gave_up.push(text.name.clone()),
            },
        }
        advance(1);
    }
    Ok(tally)
}
