//! How a tree is stored: eight bytes a node, children before their parent.
//!
//! A record holds its end, its kind and how many records it spans. It starts where the record before its
//! first descendant ends, so record 0 marks where the parse began.

use super::kinds::{ABANDONED, KindId, LINK};

const SIZE_BITS: u32 = 12;
/// A size that does not fit. The record before holds the index of the first descendant.
const LARGE: u32 = (1 << SIZE_BITS) - 1;
pub(crate) const MAX_KINDS: u32 = 1 << (32 - SIZE_BITS);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) end: u32,
    word: u32,
}

impl Record {
    #[inline]
    fn new(kind: KindId, size: u32, end: u32) -> Self {
        Self { end, word: kind << SIZE_BITS | size }
    }

    #[inline]
    pub(crate) fn kind(self) -> KindId {
        self.word >> SIZE_BITS
    }

    fn size(self) -> u32 {
        self.word & LARGE
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Records(Vec<Record>);

impl Records {
    pub(crate) fn new(start: u32, capacity: usize) -> Self {
        let mut records = Vec::with_capacity(capacity);
        records.push(Record::new(ABANDONED, 1, start));
        Self(records)
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.0.len() as u32
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> Record {
        self.0[index as usize]
    }

    /// The position in the text at the time when there were `mark` records.
    #[inline]
    pub(crate) fn position_at(&self, mark: u32) -> u32 {
        self.get(mark - 1).end
    }

    #[inline]
    pub(crate) fn push_leaf(&mut self, kind: KindId, end: u32) {
        self.0.push(Record::new(kind, 1, end));
    }

    /// Adds the parent of the records from `mark` on.
    #[inline]
    pub(crate) fn close(&mut self, kind: KindId, mark: u32, end: u32) {
        let size = (self.len() - mark + 1).min(LARGE);
        if size == LARGE {
            self.0.push(Record { end: mark, word: 0 });
        }
        self.0.push(Record::new(kind, size, end));
    }

    /// Adds a node that stands for record `target` when that had the kind `kind`.
    pub(crate) fn push_link(&mut self, target: u32, kind: KindId, end: u32) {
        self.0.extend([Record::new(kind, 0, target), Record::new(LINK, 2, end)]);
    }

    /// The record and the kind that the link at `index` stands for.
    pub(crate) fn link_target(&self, index: u32) -> (u32, KindId) {
        (self.get(index - 1).end, self.get(index - 1).kind())
    }

    /// The index of the node that was completed last.
    #[inline]
    pub(crate) fn last_node(&self) -> u32 {
        let mut index = self.len() - 1;
        while self.get(index).kind() == ABANDONED && index > 0 {
            index = self.first_descendant(index) - 1;
        }
        index
    }

    /// Gives the last node a kind with other wrappers around it.
    #[inline]
    pub(crate) fn retag(&mut self, kind: KindId) {
        let index = self.last_node() as usize;
        self.0[index] = Record::new(kind, self.0[index].size(), self.0[index].end);
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: u32) {
        self.0.truncate(len as usize);
    }

    /// The first record that the one at `index` spans, which for a leaf is itself.
    pub(crate) fn first_descendant(&self, index: u32) -> u32 {
        match self.get(index).size() {
            LARGE => self.get(index - 1).end,
            size => index + 1 - size,
        }
    }

    /// The node stored before the one at `index`, passing over what it spans if `whole`; and, if the one at
    /// `index` is a link, what it stands for.
    #[inline]
    pub(crate) fn step_back(&self, index: u32, whole: bool) -> (u32, Option<(u32, KindId)>) {
        match self.get(index).size() {
            _ if whole => (self.first_descendant(index) - 1, None),
            LARGE => (index - 2, None),
            2 if self.get(index - 1).size() == 0 => (index - 2, Some(self.link_target(index))),
            _ => (index - 1, None),
        }
    }

    /// The records directly under the one at `index`, last first.
    pub(crate) fn children_reversed(&self, index: u32) -> impl Iterator<Item = u32> {
        let first = self.first_descendant(index);
        let past = if self.get(index).size() == LARGE { index - 1 } else { index };
        let before = move |past: u32| (past > first).then(|| past - 1);
        std::iter::successors(before(past), move |&child| before(self.first_descendant(child)))
    }
}
