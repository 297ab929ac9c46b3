//! How a tree is stored: eight bytes a node, children before their parent.
//!
//! A record holds its end, its kind and how many records it spans. It starts where the record before its
//! first descendant ends, so record 0 marks where the parse began.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::kinds::{ABANDONED, KindId, LINK, ROUNDS, TEXT};

const SIZE_BITS: u32 = 12;
/// A size that does not fit. The record before holds the index of the first descendant.
const LARGE: u32 = (1 << SIZE_BITS) - 1;
pub(crate) const MAX_KINDS: usize = 1 << (32 - SIZE_BITS);
/// Among this many records, every node that is large begins before the first.
pub(crate) const MOST_COPIED: usize = LARGE as usize - 1;
/// Free slots are made this many at a time, so that memory is touched only shortly before it is used.
const CHUNK: usize = 1024;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TreeRecord {
    pub(crate) end: u32,
    word: u32,
}

impl TreeRecord {
    #[inline]
    fn new(kind: KindId, size: u32, end: u32) -> Self {
        debug_assert!(kind.index() < MAX_KINDS);
        Self { end, word: kind.to_bits() << SIZE_BITS | size }
    }

    #[inline]
    pub(crate) fn kind(self) -> KindId {
        KindId::from_bits(self.word >> SIZE_BITS)
    }

    /// How many records it spans, with itself.
    pub(crate) fn size(self) -> u32 {
        self.word & LARGE
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Records {
    /// The records, and free slots after them.
    slots: Vec<TreeRecord>,
    len: u32,
    /// Some may be links or abandoned.
    tangled: bool,
    /// Some may be [`ROUNDS`].
    has_rounds: bool,
}

impl Records {
    pub(crate) fn new(expected: usize, start: u32) -> Self {
        let mut slots = Vec::with_capacity(expected + 8);
        slots.push(TreeRecord::new(ABANDONED, 1, start));
        Self { slots, len: 1, tangled: false, has_rounds: false }
    }

    pub(crate) fn make_room(&mut self, room: usize) {
        if self.len as usize + room > self.slots.len() {
            let free = self.slots.capacity() - self.slots.len();
            self.slots.resize(
                self.slots.len() + if free > room { free.min(CHUNK) } else { CHUNK },
                TreeRecord::default(),
            );
        }
    }

    /// For adding records, as far as there is room. [`truncate`](Self::truncate) then takes them over.
    #[inline]
    pub(crate) fn tail(&mut self) -> Tail<'_> {
        Tail { slots: &mut self.slots, len: self.len as usize }
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: u32) {
        debug_assert!((1..=self.slots.len()).contains(&(len as usize)), "record 0 is never dropped");
        self.len = len;
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> TreeRecord {
        self.slots[index as usize]
    }

    /// All of them, if they hold the tree and nothing else. Those that are no node have the kind of text.
    pub(crate) fn if_plain(&self) -> Option<&[TreeRecord]> {
        (!self.tangled).then(|| &self.slots[..self.len as usize])
    }

    /// The position in the text at the time when there were `mark` records.
    #[inline]
    pub(crate) fn position_at(&self, mark: u32) -> u32 {
        self.get(mark - 1).end
    }

    /// Says whether some may be links or abandoned. Whoever adds one through a [`Tail`] must call it.
    pub(crate) fn set_tangled(&mut self, tangled: bool) {
        self.tangled = tangled;
    }

    /// Hides the records from `mark` on, and goes back to `position`.
    pub(crate) fn abandon(&mut self, mark: u32, position: u32) {
        self.make_room(3);
        let mut tail = self.tail();
        tail.abandon(mark, position);
        (self.len, self.tangled) = (tail.len(), true);
    }

    /// Puts the records from `mark` on under one of the kind [`ROUNDS`], and gives the index of that.
    pub(crate) fn close_rounds(&mut self, mark: u32, end: u32) -> u32 {
        self.make_room(3);
        let mut tail = self.tail();
        tail.finish(ROUNDS, false, true, mark, end);
        (self.len, self.tangled, self.has_rounds) = (tail.len(), true, true);
        self.len - 1
    }

    /// Adds a node that stands for record `target` when that had the kind `kind`, and gives its end.
    pub(crate) fn push_link(&mut self, target: u32, kind: KindId) -> u32 {
        self.make_room(2);
        let end = self.get(target).end;
        self.tail().push_link(target, kind, end);
        (self.len, self.tangled) = (self.len + 2, true);
        end
    }

    pub(crate) fn set_kind(&mut self, index: u32, kind: KindId) {
        let record = &mut self.slots[index as usize];
        *record = TreeRecord::new(kind, record.size(), record.end);
    }

    /// Adds the records `range` of `other`, with their ends `shift` later. A node that begins before them gets the
    /// first descendant that `moved` gives for its old one. If its size then does not fit, nothing is added.
    ///
    /// They must hold no link, and be [few enough](MOST_COPIED).
    pub(crate) fn copy_from(
        &mut self,
        other: &Self,
        range: Range<u32>,
        shift: u32,
        moved: impl Fn(u32) -> u32,
    ) -> bool {
        debug_assert!(range.len() <= MOST_COPIED);
        let (old, base) = (&other.slots[range.start as usize..range.end as usize], self.len as usize);
        self.slots.truncate(base);
        self.slots
            .extend(old.iter().map(|record| TreeRecord { end: record.end.wrapping_add(shift), ..*record }));
        for (offset, record) in old.iter().enumerate().filter(|(offset, it)| it.size() as usize > offset + 1)
        {
            let (index, first) = (base + offset, moved(other.first_descendant(range.start + offset as u32)));
            match (record.size(), index as u32 + 1 - first) {
                (LARGE, _) => self.slots[index - 1].end = first,
                (_, size @ ..LARGE) => {
                    self.slots[index] = TreeRecord::new(record.kind(), size, self.slots[index].end)
                }
                _ => return false,
            }
        }
        self.len += old.len() as u32;
        true
    }

    /// The last node with its descendants, unless there may be links among them, or they are too many.
    pub(super) fn last_alone(&self) -> Option<Self> {
        let range = self.first_descendant(self.len - 1)..self.len;
        (!self.tangled && range.len() <= MOST_COPIED).then_some(())?;
        let mut alone = Self::new(range.len(), self.position_at(range.start));
        alone.copy_from(self, range, 0, |old| old).then_some(alone)
    }

    pub(crate) fn push_leaf(&mut self, kind: KindId, end: u32) {
        self.make_room(1);
        self.tail().push_leaf(kind, end);
        self.len += 1;
    }

    /// The record and the kind that the link at `index` stands for.
    pub(crate) fn link_target(&self, index: u32) -> (u32, KindId) {
        debug_assert_eq!(self.get(index - 1).size(), 0, "only the first half of a link has no size");
        (self.get(index - 1).end, self.get(index - 1).kind())
    }

    /// The index of the node that was completed last.
    pub(crate) fn last_node(&self) -> u32 {
        self.last_node_at(self.len)
    }

    /// The same, at the time when there were `mark` records.
    pub(crate) fn last_node_at(&self, mark: u32) -> u32 {
        last_node(&self.slots, mark as usize) as u32
    }

    /// The first record that the one at `index` spans, which for a leaf is itself.
    pub(crate) fn first_descendant(&self, index: u32) -> u32 {
        first_descendant(&self.slots, index as usize) as u32
    }

    /// The node stored before the one at `index`, passing over what it spans if `whole`; and, if the one at
    /// `index` is a link, what it stands for.
    pub(crate) fn step_back(&self, index: u32, whole: bool) -> (u32, Option<(u32, KindId)>) {
        match self.get(index).size() {
            _ if whole => (self.first_descendant(index) - 1, None),
            LARGE => (index - 2, None),
            2 if self.get(index - 1).size() == 0 => (index - 2, Some(self.link_target(index))),
            _ => (index - 1, None),
        }
    }

    pub(crate) fn has_several_children(&self, index: u32) -> bool {
        self.children_reversed(index)
            .filter(|&child| self.get(child).kind() != ABANDONED && self.get(child).kind() != TEXT)
            .nth(1)
            .is_some()
    }

    /// The records directly under the one at `index`, last first.
    #[inline]
    pub(crate) fn children_reversed(&self, index: u32) -> impl Iterator<Item = u32> {
        let (plain, spliced) = match self.has_rounds {
            false => (Some(self.directly_under(index)), Vec::new()),
            true => (None, self.children_through_rounds(index)),
        };
        plain.into_iter().flatten().chain(spliced)
    }

    /// The same as a loop, which is faster where all of them are wanted.
    #[inline(always)]
    pub(super) fn each_child_reversed(&self, index: u32, mut visit: impl FnMut(u32)) {
        let (mut plain, mut spliced) = (self.directly_under(index), Vec::new().into_iter());
        if self.has_rounds {
            spliced = self.children_through_rounds(index).into_iter();
        }
        while let Some(child) = if self.has_rounds { spliced.next() } else { plain.next() } {
            visit(child);
        }
    }

    #[cold]
    fn children_through_rounds(&self, index: u32) -> Vec<u32> {
        let (mut work, mut children) = (Vec::from_iter(self.directly_under(index)), Vec::new());
        while let Some(child) = work.pop() {
            let kind = self.get(child).kind();
            match if kind == LINK { self.link_target(child) } else { (child, kind) } {
                (rounds, ROUNDS) => work.extend(self.directly_under(rounds)),
                _ => children.push(child),
            }
        }
        children.reverse();
        children
    }

    #[inline]
    fn directly_under(&self, index: u32) -> impl Iterator<Item = u32> {
        let first = self.first_descendant(index);
        let past = if self.get(index).size() == LARGE { index - 1 } else { index };
        let before = move |past: u32| (past > first).then(|| past - 1);
        std::iter::successors(before(past), move |&child| before(self.first_descendant(child)))
    }
}

fn first_descendant(slots: &[TreeRecord], index: usize) -> usize {
    match slots[index].size() {
        LARGE => slots[index - 1].end as usize,
        size => index + 1 - size as usize,
    }
}

fn last_node(slots: &[TreeRecord], len: usize) -> usize {
    let mut index = len - 1;
    while slots[index].kind() == ABANDONED && index > 0 {
        index = first_descendant(slots, index) - 1;
    }
    index
}

/// The records while the machine's inner loop adds to them.
pub(crate) struct Tail<'a> {
    slots: &'a mut [TreeRecord],
    len: usize,
}

impl Tail<'_> {
    #[inline(always)]
    pub(crate) fn len(&self) -> u32 {
        self.len as u32
    }

    #[inline(always)]
    pub(crate) fn has_room(&self, room: usize) -> bool {
        self.len + room <= self.slots.len()
    }

    #[inline(always)]
    pub(crate) fn end_of(&self, index: u32) -> u32 {
        self.slots[index as usize].end
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: u32) {
        self.len = len as usize;
    }

    #[inline(always)]
    pub(crate) fn push_leaf(&mut self, kind: KindId, end: u32) {
        self.slots[self.len] = TreeRecord::new(kind, 1, end);
        self.len += 1;
    }

    /// The index and the kind of the node that was completed last, which first gets the kind `retag`.
    #[inline(always)]
    pub(crate) fn last_node(&mut self, retag: Option<KindId>) -> (u32, KindId) {
        let index = last_node(self.slots, self.len);
        let node = &mut self.slots[index];
        *node = TreeRecord::new(retag.unwrap_or(node.kind()), node.size(), node.end);
        (index as u32, node.kind())
    }

    /// Adds a node that stands for record `target` when that had the kind `kind`.
    #[inline(always)]
    pub(crate) fn push_link(&mut self, target: u32, kind: KindId, end: u32) {
        debug_assert!(target < self.len(), "a link points backwards");
        self.slots[self.len] = TreeRecord::new(kind, 0, target);
        self.slots[self.len + 1] = TreeRecord::new(LINK, 2, end);
        self.len += 2;
    }

    /// Hides the records from `mark` on, and goes back to `position`.
    #[inline(always)]
    pub(crate) fn abandon(&mut self, mark: u32, position: u32) {
        self.finish(ABANDONED, false, true, mark, position);
    }

    /// With `retags`, gives the last node the kind `kind`, which has other wrappers around it. With `closes`,
    /// adds the parent of the records from `mark` on. With neither, it only writes to a free slot.
    #[inline(always)]
    pub(crate) fn finish(&mut self, kind: KindId, retags: bool, closes: bool, mark: u32, end: u32) {
        debug_assert!(!(retags && closes) && (1..=self.len()).contains(&mark));
        let (last, size) = (self.slots[self.len - 1], self.len as u32 + 1 - mark);
        // One branch, rarely taken, for the two cases that the straight code below cannot handle.
        if (closes & (size >= LARGE)) | (last.kind() == ABANDONED) {
            self.len = finish_rarely(self.slots, self.len, kind, (retags, closes), mark, end);
            return;
        }
        // A retag overwrites the last record, a close adds one, and otherwise the write lands in a free slot.
        self.slots[self.len - usize::from(retags)] =
            TreeRecord::new(kind, select_unpredictable(retags, last.size(), size), end);
        self.len += usize::from(closes);
    }
}

#[cold]
fn finish_rarely(
    slots: &mut [TreeRecord],
    mut len: usize,
    kind: KindId,
    (retags, closes): (bool, bool),
    mark: u32,
    end: u32,
) -> usize {
    if retags {
        let node = &mut slots[last_node(slots, len)];
        *node = TreeRecord::new(kind, node.size(), node.end);
    } else if closes {
        let size = (len as u32 + 1 - mark).min(LARGE);
        if size == LARGE {
            slots[len] = TreeRecord { end: mark, word: 0 };
            len += 1;
        }
        slots[len] = TreeRecord::new(kind, size, end);
        len += 1;
    }
    len
}
