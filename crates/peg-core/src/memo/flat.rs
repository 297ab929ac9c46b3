//! A hash table keyed by rule and position, with one shard for each stretch of the text.

use bumpalo::Bump;
use self_cell::self_cell;

use super::arena::{emptied, part};
use super::interface::{Coverage, Memo, MemoEntry, MemoKey};

/// How many bytes of the text share a shard.
const STRETCH: usize = 128;
const FEWEST_SLOTS: usize = 8;
/// No key has this value, since no text is long enough.
const FREE: u64 = u64::MAX;

/// It probes linearly. The number of its slots is 0 or a power of two, and at least half of them are free.
#[derive(Default)]
struct Shard<'a> {
    slots: &'a mut [(u64, MemoEntry)],
    len: usize,
}

type Shards<'a> = &'a mut [Shard<'a>];

self_cell!(
    struct FlatTable {
        owner: Bump,
        #[not_covariant]
        dependent: Shards,
    }
);

impl<'a> Shard<'a> {
    /// The slot that has `key`, or else the free one in which it belongs.
    #[inline]
    fn find(&self, key: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut index = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (mask as u64).leading_zeros()) as usize;
        while self.slots[index].0 != key && self.slots[index].0 != FREE {
            index = (index + 1) & mask;
        }
        index
    }

    #[inline(never)]
    fn grow(&mut self, arena: &'a Bump, least: usize) {
        let larger = arena.alloc_slice_fill_copy((self.slots.len() * 4).max(least), (FREE, MemoEntry::FAILURE));
        for slot in std::mem::replace(&mut self.slots, larger).iter().filter(|slot| slot.0 != FREE) {
            self.slots[self.find(slot.0)] = *slot;
        }
    }
}

pub(super) struct FlatMemo {
    /// It is `None` only while it is cleared.
    table: Option<FlatTable>,
    coverage: Coverage,
}

impl FlatMemo {
    pub(super) fn new(coverage: Coverage) -> Self {
        Self { table: Some(FlatTable::new(Bump::new(), |_| &mut [])), coverage }
    }
}

fn packed(key: MemoKey) -> u64 {
    u64::from(key.rule.to_bits()) << 32 | u64::from(key.position)
}

impl Memo for FlatMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.table.as_ref()?.with_dependent(|_, shards| {
            let shard = shards.get(key.position() / STRETCH).filter(|shard| shard.len > 0)?;
            let (found, entry) = shard.slots[shard.find(packed(key))];
            (found != FREE).then_some(entry)
        })
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        let Some(table) = &mut self.table else { return };
        table.with_dependent_mut(|arena, shards| {
            let index = key.position() / STRETCH;
            if part(shards, arena, index).len * 2 >= shards[index].slots.len() {
                // A stretch is likely to need as many entries as the one before it.
                let before = shards[index.saturating_sub(1)].len;
                shards[index].grow(arena, (before * 3).next_power_of_two().max(FEWEST_SLOTS));
            }
            let shard = &mut shards[index];
            let old = std::mem::replace(&mut shard.slots[shard.find(packed(key))], (packed(key), entry));
            shard.len += usize::from(old.0 == FREE);
        });
    }

    fn clear(&mut self) {
        if let Some(used) = self.table.take_if(|table| table.with_dependent(|_, shards| !shards.is_empty())) {
            self.table = Some(FlatTable::new(emptied(used.into_owner()), |_| &mut []));
        }
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}
