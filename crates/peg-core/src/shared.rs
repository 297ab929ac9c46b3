//! Collections whose copies share all that they have in common, so that an extension costs what it changes.
//!
//! The map is that of `rpds`. Its vector is not used, because it allocates for each element, and the matcher reads ops
//! too often for that.

use std::ops::Index;
use std::sync::Arc;

use hashbrown::DefaultHashBuilder;

pub(crate) type SharedMap<K, V> = rpds::HashTrieMap<K, V, archery::ArcTK, DefaultHashBuilder>;

const WIDTH: usize = 32;

type Block<T> = Arc<[T; WIDTH]>;

/// A vector in blocks of blocks. A copy takes one pointer for each thousand elements, and a change copies two blocks.
#[derive(Clone, Debug)]
pub(crate) struct SharedVec<T> {
    /// The last of them is filled up with copies of its first block.
    full: Vec<Block<Block<T>>>,
    /// How many elements those hold.
    in_full: usize,
    rest: Vec<T>,
}

impl<T> Default for SharedVec<T> {
    fn default() -> Self {
        Self { full: Vec::new(), in_full: 0, rest: Vec::new() }
    }
}

impl<T: Clone> SharedVec<T> {
    pub(crate) fn len(&self) -> usize {
        self.in_full + self.rest.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        (index < self.len()).then(|| &self[index])
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        (0..self.len()).map(|index| &self[index])
    }

    /// Gives the index of `value`.
    pub(crate) fn push(&mut self, value: T) -> usize {
        self.rest.push(value);
        if self.rest.len() == WIDTH
            && let Ok(block) = Block::try_from(self.rest.drain(..).collect::<Arc<[T]>>())
        {
            match self.full.get_mut(self.in_full / WIDTH / WIDTH) {
                Some(blocks) => Arc::make_mut(blocks)[self.in_full / WIDTH % WIDTH] = block,
                None => self.full.push(Arc::new(std::array::from_fn(|_| block.clone()))),
            }
            self.in_full += WIDTH;
        }
        self.len() - 1
    }

    pub(crate) fn fill_to(&mut self, len: usize, value: T) {
        (self.len()..len).for_each(|_| _ = self.push(value.clone()));
    }

    pub(crate) fn edit(&mut self, index: usize) -> &mut T {
        if let Some(index) = index.checked_sub(self.in_full) {
            return &mut self.rest[index];
        }
        let blocks = Arc::make_mut(&mut self.full[index / WIDTH / WIDTH]);
        &mut Arc::make_mut(&mut blocks[index / WIDTH % WIDTH])[index % WIDTH]
    }
}

impl<T> Index<usize> for SharedVec<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        match index.checked_sub(self.in_full) {
            Some(index) => &self.rest[index],
            None => &self.full[index / WIDTH / WIDTH][index / WIDTH % WIDTH][index % WIDTH],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SharedVec;

    #[test]
    fn a_copy_does_not_see_the_changes_of_another() {
        let (mut vec, mut copies) = (SharedVec::default(), Vec::new());
        for value in 0..2500 {
            assert_eq!(vec.push(value), value);
            copies.extend((value % 97 == 0).then(|| vec.clone()));
        }
        (0..2500).for_each(|index| *vec.edit(index) += 1);
        assert!(vec.iter().copied().eq(1..2501));
        assert!(copies.iter().all(|copy| copy.iter().copied().eq(0..copy.len())));
    }
}
