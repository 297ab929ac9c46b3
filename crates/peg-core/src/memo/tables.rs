//! The tables behind the built-in strategies.
//!
//! The flat and the nested table keep everything in an arena, which is reset for each text. Once the arena is as large
//! as the texts need, they allocate nothing for their entries.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use bumpalo::Bump;
use self_cell::self_cell;

use super::interface::{Coverage, Memo, MemoEntry, MemoKey, MemoRuleId};
use super::slots::Slots;

/// An arena that one text has made larger than this is given back, and not kept for the next.
const MOST_KEPT_BYTES: usize = 1 << 28;

fn emptied(mut arena: Bump) -> Bump {
    if arena.allocated_bytes() > MOST_KEPT_BYTES {
        return Bump::new();
    }
    arena.reset();
    arena
}

/// An entry that a free slot can hold.
#[derive(Clone, Copy)]
struct Held(MemoEntry);

impl Default for Held {
    fn default() -> Self {
        Self(MemoEntry::FAILURE)
    }
}

/// The entries at one position. Only the first `len` cells are used.
#[derive(Default)]
struct Row<'a> {
    cells: &'a mut [(MemoRuleId, Held)],
    len: usize,
}

type Entries<'a> = Slots<'a, Held>;
type Rows<'a> = Slots<'a, Row<'a>>;

self_cell!(
    struct FlatTable {
        owner: Bump,
        #[not_covariant]
        dependent: Entries,
    }
);

self_cell!(
    struct NestedTable {
        owner: Bump,
        #[not_covariant]
        dependent: Rows,
    }
);

pub(super) struct FlatMemo {
    /// It is `None` only while it is cleared.
    table: Option<FlatTable>,
    coverage: Coverage,
}

impl FlatMemo {
    pub(super) fn new(coverage: Coverage) -> Self {
        Self { table: Some(FlatTable::new(Bump::new(), |_| Slots::default())), coverage }
    }
}

fn packed(key: MemoKey) -> u64 {
    u64::from(key.rule.to_bits()) << 32 | u64::from(key.position)
}

impl Memo for FlatMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.table.as_ref()?.with_dependent(|_, entries| entries.get(packed(key)).map(|held| held.0))
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        let Some(table) = &mut self.table else { return };
        table.with_dependent_mut(|arena, entries| *entries.entry(arena, packed(key)) = Held(entry));
    }

    fn clear(&mut self) {
        if let Some(used) = self.table.take_if(|table| table.with_dependent(|_, it| !it.is_empty())) {
            self.table = Some(FlatTable::new(emptied(used.into_owner()), |_| Slots::default()));
        }
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}

pub(super) struct NestedMemo {
    /// It is `None` only while it is cleared.
    table: Option<NestedTable>,
    coverage: Coverage,
}

impl NestedMemo {
    pub(super) fn new(coverage: Coverage) -> Self {
        Self { table: Some(NestedTable::new(Bump::new(), |_| Slots::default())), coverage }
    }
}

impl Memo for NestedMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.table.as_ref()?.with_dependent(|_, rows| {
            let row = rows.get(key.position.into())?;
            row.cells[..row.len].iter().rfind(|(rule, _)| *rule == key.rule).map(|(_, held)| held.0)
        })
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        let Some(table) = &mut self.table else { return };
        table.with_dependent_mut(|arena, rows| {
            let (row, cell) = (rows.entry(arena, key.position.into()), (key.rule, Held(entry)));
            if row.len == row.cells.len() {
                let larger = arena.alloc_slice_fill_copy((row.len * 4).max(2), cell);
                larger[..row.len].copy_from_slice(row.cells);
                row.cells = larger;
            }
            row.cells[row.len] = cell;
            row.len += 1;
        });
    }

    fn clear(&mut self) {
        if let Some(used) = self.table.take_if(|table| table.with_dependent(|_, it| !it.is_empty())) {
            self.table = Some(NestedTable::new(emptied(used.into_owner()), |_| Slots::default()));
        }
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}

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
