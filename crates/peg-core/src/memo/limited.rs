//! The last few entries of each rule. Its queues keep their memory from text to text.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use super::interface::{Coverage, Memo, MemoEntry, MemoKey};

/// The last entries of one rule.
#[derive(Default)]
struct Recent {
    /// By position, newest first.
    entries: VecDeque<(u32, MemoEntry)>,
    /// No entry is past this position, and most questions are.
    farthest: u32,
}

pub(super) struct LimitedMemo {
    size: usize,
    rules: Vec<Recent>,
    coverage: Coverage,
}

impl LimitedMemo {
    pub(super) fn new(size: NonZeroUsize, coverage: Coverage) -> Self {
        Self { size: size.get(), rules: Vec::new(), coverage }
    }
}

impl Memo for LimitedMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        let recent = self.rules.get(key.rule()).filter(|recent| key.position <= recent.farthest)?;
        recent.entries.iter().find(|(position, _)| *position == key.position).map(|&(_, entry)| entry)
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        if self.rules.len() <= key.rule() {
            self.rules.resize_with(key.rule() + 1, Recent::default);
        }
        let recent = &mut self.rules[key.rule()];
        if recent.entries.len() == self.size {
            recent.entries.pop_back();
        }
        recent.entries.push_front((key.position, entry));
        recent.farthest = recent.farthest.max(key.position);
    }

    fn clear(&mut self) {
        for recent in &mut self.rules {
            recent.entries.clear();
            recent.farthest = 0;
        }
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}
