//! The nodes of a view, which are made from the bottom up and then put in one array, each before its children.
//!
//! In that order a node's descendants are a slice, and its next sibling comes right after them.

use std::borrow::Cow;
use std::ops::Range;

use peg_core::Node;

use super::kind::Kind;
use super::role::Role;

/// The position of an entry in its array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EntryId(pub(super) usize);

#[derive(Clone)]
pub(super) struct Entry<'t> {
    pub(super) kind: Kind,
    pub(super) role: Role,
    pub(super) span: Range<usize>,
    /// The text of its one token, its operator or its dotted name, with Unicode escapes translated.
    pub(super) word: Cow<'t, str>,
    pub(super) syntax: Option<Node<'t>>,
    pub(super) parent: Option<EntryId>,
    /// How many nodes it holds, with itself.
    pub(super) size: usize,
    /// How far after its parent it stands, once the entries are in order.
    pub(super) distance: usize,
}

impl<'t> Entry<'t> {
    pub(super) fn new(kind: Kind, span: Range<usize>, word: &'t str, syntax: Option<Node<'t>>) -> Self {
        Self { kind, role: Role::Item, span, word: word.into(), syntax, parent: None, size: 1, distance: 0 }
    }
}

/// Puts each entry before its children, given entries that each come after their children.
pub(super) fn in_preorder(mut entries: Vec<Entry<'_>>) -> Vec<Entry<'_>> {
    let (mut positions, mut order) = (vec![0; entries.len()], vec![0; entries.len()]);
    for (index, entry) in entries.iter_mut().enumerate().rev() {
        entry.parent = entry.parent.map(|parent| EntryId(positions[parent.0]));
        positions[index] = entry.parent.map_or(0, |parent| parent.0 + entry.distance);
        order[positions[index]] = index;
    }
    order.into_iter().map(|index| entries[index].clone()).collect()
}
