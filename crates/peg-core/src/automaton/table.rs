//! The actions of one grammar in one mode, by state and column.
//!
//! Few of the possible pairs ever occur, so this is a hash table, with linear probing.

use super::action::Action;
use super::instruction::{Column, Instruction};
use super::state::StateId;

/// A parse is a chain of look-ups in which each needs the last, so their latency is its speed. An action
/// sits in its slot, not behind an index, and nearly always in the first slot that is tried.
pub(crate) struct ActionTable {
    /// Their number is a power of two, and more than half of them are free, so every search ends.
    slots: Vec<ActionSlot>,
    len: usize,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct ActionSlot {
    action: Action,
    /// The column and the state, as one number to compare.
    tag: u64,
}

const _: () = assert!(size_of::<ActionSlot>() == 32, "a look-up reads one cache line");

/// A free slot holds an action too, so a look-up that finds nothing needs no branch of its own.
const FREE: ActionSlot = ActionSlot { action: Action::UNKNOWN, tag: u64::MAX };
const FIRST_SLOTS: usize = 256;

impl ActionSlot {
    fn state(&self) -> StateId {
        StateId::from_bits(self.tag as u32)
    }

    fn column(&self) -> Column {
        Column::from_bits((self.tag >> 32) as u32)
    }
}

impl Default for ActionTable {
    fn default() -> Self {
        Self { slots: vec![FREE], len: 0 }
    }
}

impl ActionTable {
    /// The action, whose instruction is [`Instruction::Unknown`] if none is kept.
    #[inline(always)]
    pub(crate) fn get(&self, state: StateId, column: Column) -> &Action {
        &self.slots[self.find(state, column)].action
    }

    #[inline(always)]
    fn find(&self, state: StateId, column: Column) -> usize {
        debug_assert!(self.slots.len().is_power_of_two() && self.len * 2 < self.slots.len());
        let (tag, mask) = (tag(state, column), self.slots.len() - 1);
        // The column is known long before the state, so only the cheap part of this is waited for.
        let hash = state.to_bits().wrapping_mul(5) ^ (column.to_bits().wrapping_mul(0x9e37_79b9) >> 11);
        let mut index = hash as usize & mask;
        while self.slots[index].tag != tag && self.slots[index].tag != FREE.tag {
            index = (index + 1) & mask;
        }
        index
    }

    pub(super) fn insert(&mut self, state: StateId, column: Column, action: Action) {
        debug_assert_ne!(action.instruction(), Instruction::Unknown, "the machine would ask for it for ever");
        self.len += 1;
        if self.len * 2 >= self.slots.len() {
            let size = (self.slots.len() * 4).max(FIRST_SLOTS);
            let mut old = std::mem::replace(&mut self.slots, vec![FREE; size]);
            old.retain(|slot| slot.tag != FREE.tag);
            // The states that came first are the ones most used, and get the first pick of slots.
            old.sort_unstable_by_key(ActionSlot::state);
            for slot in old {
                let index = self.find(slot.state(), slot.column());
                self.slots[index] = slot;
            }
        }
        let index = self.find(state, column);
        debug_assert_eq!(self.slots[index].tag, FREE.tag, "an action is worked out once");
        self.slots[index] = ActionSlot { action, tag: tag(state, column) };
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The actions that are kept, in no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (StateId, Column, &Action)> {
        self.slots
            .iter()
            .filter(|slot| slot.tag != FREE.tag)
            .map(|slot| (slot.state(), slot.column(), &slot.action))
    }
}

#[inline(always)]
fn tag(state: StateId, column: Column) -> u64 {
    u64::from(column.to_bits()) << 32 | u64::from(state.to_bits())
}
