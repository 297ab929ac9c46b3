//! What one search has worked out about every kind of record, kept for the next search that wants the same.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

/// A table of kinds keeps the marks of this many searches.
const MOST_SEARCHES: usize = 256;

/// What a search calls a node that it wants.
pub(super) type Tag = u32;

/// How one kind of node, or one rule inside a token, relates to a search.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// It is set if the node itself is wanted.
    pub(super) tag: Option<Tag>,
    /// A wanted node may lie inside.
    pub(super) is_open: bool,
}

pub(super) struct Marks<K> {
    /// By kind.
    pub(super) kinds: Vec<Mark>,
    /// By kind: the first kind of its chain that is wanted, or else the last.
    pub(super) stops: Vec<K>,
    /// By kind: whether such a record may itself stand for a wanted node, in its chain or inside its token.
    pub(super) hits: Vec<bool>,
    /// For the scanned tokens, and the rules and captures inside them, by their kinds as parts. Only the first layer has
    /// such tokens. What is not here is neither wanted nor open.
    pub(super) parts: HashMap<K, Mark>,
    /// The bytes with which the wanted rules inside tokens can start. A token that has none of them stays closed.
    pub(super) needles: [bool; 256],
}

pub(super) struct MarkCache<K>(Mutex<MarksByKey<K>>);

type MarksByKey<K> = HashMap<Box<[u8]>, Arc<Marks<K>>>;

impl<K> MarkCache<K> {
    pub(super) fn get(&self, key: &[u8], make: impl FnOnce() -> Marks<K>) -> Arc<Marks<K>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(marks) = known.get(key) {
            return marks.clone();
        }
        if known.len() == MOST_SEARCHES {
            known.clear();
        }
        known.entry(key.into()).insert(Arc::new(make())).get().clone()
    }

    pub(super) fn clear(&mut self) {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
    }
}

impl<K> Default for MarkCache<K> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// A table of kinds is cloned only in order to add to it, which outdates all marks.
impl<K> Clone for MarkCache<K> {
    fn clone(&self) -> Self {
        Self::default()
    }
}
