//! The actions of one grammar in one mode, by state and key.

use super::{Action, Key, StateId, Step};

/// A parse is a chain of look-ups in which each needs the last, so their latency is its speed. An action
/// sits in its slot, not behind an index, and nearly always in the first slot that is tried.
pub(crate) struct Table {
    slots: Vec<Slot>,
    len: usize,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Slot {
    action: Action,
    tag: u64,
}

const FREE: Slot = Slot { action: Action::only(Step::Unknown, 0, 0), tag: u64::MAX };
const FIRST_SLOTS: usize = 256;

impl Default for Table {
    fn default() -> Self {
        Self { slots: vec![FREE], len: 0 }
    }
}

impl Table {
    /// The action, whose step is [`Step::Unknown`] if none is kept.
    #[inline(always)]
    pub(crate) fn get(&self, state: StateId, key: Key) -> &Action {
        &self.slots[self.find(state, key)].action
    }

    #[inline(always)]
    fn find(&self, state: StateId, key: Key) -> usize {
        let (tag, mask) = (tag(state, key), self.slots.len() - 1);
        // The key is known long before the state, so only the cheap part of this is waited for.
        let mut index = (state.wrapping_mul(5) ^ (key.wrapping_mul(0x9e37_79b9) >> 11)) as usize & mask;
        while self.slots[index].tag != tag && self.slots[index].tag != FREE.tag {
            index = (index + 1) & mask;
        }
        index
    }

    pub(super) fn insert(&mut self, state: StateId, key: Key, action: Action) {
        self.len += 1;
        if self.len * 2 >= self.slots.len() {
            let size = (self.slots.len() * 4).max(FIRST_SLOTS);
            let mut old = std::mem::replace(&mut self.slots, vec![FREE; size]);
            old.retain(|slot| slot.tag != FREE.tag);
            // The states that came first are the ones most used, and get the first pick of slots.
            old.sort_unstable_by_key(|slot| slot.tag as u32);
            for slot in old {
                let index = self.find(slot.tag as StateId, (slot.tag >> 32) as Key);
                self.slots[index] = slot;
            }
        }
        let index = self.find(state, key);
        self.slots[index] = Slot { action, tag: tag(state, key) };
    }
}

#[inline(always)]
fn tag(state: StateId, key: Key) -> u64 {
    u64::from(key) << 32 | u64::from(state)
}
