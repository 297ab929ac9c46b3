//! The tables behind the built-in strategies.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use hashbrown::HashMap;

use super::interface::{Coverage, Memo, MemoEntry, MemoKey, MemoRuleId};

/// Clearing takes time by capacity, so a table that one large text grew must not slow all later ones.
fn reset<K: Eq + std::hash::Hash, V>(table: &mut HashMap<K, V>) {
    let used = table.len();
    table.clear();
    table.shrink_to(used.max(1024) * 2);
}

pub(super) struct FlatMemo {
    entries: HashMap<MemoKey, MemoEntry>,
    coverage: Coverage,
}

impl FlatMemo {
    pub(super) fn new(coverage: Coverage) -> Self {
        Self { entries: HashMap::new(), coverage }
    }
}

impl Memo for FlatMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.entries.get(&key).copied()
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        self.entries.insert(key, entry);
    }

    fn clear(&mut self) {
        reset(&mut self.entries);
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}

#[derive(Default)]
pub(super) struct NestedMemo {
    positions: HashMap<u32, HashMap<MemoRuleId, MemoEntry>>,
}

impl Memo for NestedMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.positions.get(&key.position)?.get(&key.rule).copied()
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        self.positions.entry(key.position).or_default().insert(key.rule, entry);
    }

    fn clear(&mut self) {
        reset(&mut self.positions);
    }
}

pub(super) struct LimitedMemo {
    size: usize,
    /// For each rule, its entries by position, newest first.
    rules: Vec<VecDeque<(u32, MemoEntry)>>,
}

impl LimitedMemo {
    pub(super) fn new(size: NonZeroUsize) -> Self {
        Self { size: size.get(), rules: Vec::new() }
    }
}

impl Memo for LimitedMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        let entries = self.rules.get(key.rule())?;
        entries.iter().find(|(position, _)| *position == key.position).map(|&(_, entry)| entry)
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        if self.rules.len() <= key.rule() {
            self.rules.resize_with(key.rule() + 1, VecDeque::new);
        }
        let entries = &mut self.rules[key.rule()];
        entries.truncate(self.size - 1);
        entries.push_front((key.position, entry));
    }

    fn clear(&mut self) {
        self.rules.iter_mut().for_each(VecDeque::clear);
    }
}
