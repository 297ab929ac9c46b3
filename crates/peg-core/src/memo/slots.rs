//! A hash table that lives in an arena, so that forgetting it costs nothing.
//!
//! `hashbrown` can allocate in a [`Bump`] too, but then holds a reference to it, and a memo must be `Send`.

use bumpalo::Bump;

const FIRST_SLOTS: usize = 256;
/// No key has this value, since no text is long enough.
const FREE: u64 = u64::MAX;

/// It probes linearly, and at least half of its slots are free.
#[derive(Default)]
pub(super) struct Slots<'a, V> {
    slots: &'a mut [(u64, V)],
    len: usize,
}

impl<'a, V: Default> Slots<'a, V> {
    pub(super) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The slot that has `key`, or else the free one in which it belongs.
    #[inline]
    fn find(&self, key: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut index = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> mask.leading_zeros()) as usize;
        while self.slots[index].0 != key && self.slots[index].0 != FREE {
            index = (index + 1) & mask;
        }
        index
    }

    #[inline]
    pub(super) fn get(&self, key: u64) -> Option<&V> {
        let (found, value) = (!self.is_empty()).then(|| &self.slots[self.find(key)])?;
        (*found == key).then_some(value)
    }

    /// The value of `key`, which is the default if the key is new.
    #[inline]
    pub(super) fn entry(&mut self, arena: &'a Bump, key: u64) -> &mut V {
        if self.len * 2 >= self.slots.len() {
            self.grow(arena);
        }
        let (found, value) = &mut self.slots[self.find(key)];
        self.len += usize::from(std::mem::replace(found, key) == FREE);
        value
    }

    #[cold]
    fn grow(&mut self, arena: &'a Bump) {
        let larger =
            arena.alloc_slice_fill_with((self.slots.len() * 4).max(FIRST_SLOTS), |_| (FREE, V::default()));
        for slot in std::mem::replace(&mut self.slots, larger).iter_mut().filter(|slot| slot.0 != FREE) {
            let index = self.find(slot.0);
            self.slots[index] = std::mem::take(slot);
        }
    }
}
