//! The nested and the flat table, which differ in the chain that they put an entry on.
//!
//! The nested table has a chain for each position: the row of the rules that were called there. The flat table hashes
//! the rule and the position together. Both are divided into pages by stretches of the text. The parse works in one
//! stretch at a time, so its entries are in the processor's cache however long the text is.
//!
//! Pages and entries live in an arena that is reset for each text. So forgetting a table costs nothing, and once the
//! arena is as large as the texts need, no entry allocates. It is a [`Bump`] because a `typed_arena::Arena` cannot be
//! reset. A table of `hashbrown` could allocate in it too, but would hold a reference to it, and a memo must be `Send`.

use bumpalo::Bump;
use self_cell::self_cell;

use super::interface::{Coverage, Memo, MemoEntry, MemoKey, MemoRuleId};

/// A page has this many chains, for as many bytes of the text.
const PAGE: usize = 16;
/// An arena that one text has made larger than this is given back, and not kept for the next.
const MOST_KEPT_BYTES: usize = 1 << 28;

#[derive(Default)]
struct Chain<'a> {
    /// A bit for each entry, which other keys share. It answers most questions, since most have no entry.
    filter: u64,
    newest: Option<&'a mut Chained<'a>>,
}

struct Chained<'a> {
    key: MemoKey,
    entry: MemoEntry,
    older: Option<&'a mut Chained<'a>>,
}

/// A page is made when it gets its first entry.
type Pages<'a> = &'a mut [Option<&'a mut [Chain<'a>; PAGE]>];

self_cell!(
    struct PagesInArena {
        owner: Bump,
        #[not_covariant]
        dependent: Pages,
    }
);

pub(super) type NestedMemo = ChainedMemo<false>;
pub(super) type FlatMemo = ChainedMemo<true>;

pub(super) struct ChainedMemo<const HASHES: bool> {
    /// It is `None` only while it is cleared.
    table: Option<PagesInArena>,
    coverage: Coverage,
}

impl<const HASHES: bool> ChainedMemo<HASHES> {
    pub(super) fn new(coverage: Coverage) -> Self {
        Self { table: Some(PagesInArena::new(Bump::new(), |_| &mut [])), coverage }
    }

    /// The chain of `key` on its page, and its bit in that chain's filter.
    #[inline]
    fn place(key: MemoKey) -> (usize, u64) {
        let hash = ((key.rule() as u64) << 32 | key.position() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        match HASHES {
            true => ((hash >> 54) as usize % PAGE, 1 << (hash >> 58)),
            // The rules that are called at one position often have neighbouring ids, which get different bits.
            false => (key.position() % PAGE, 1 << (key.rule() / MemoRuleId::PER_RULE % 64)),
        }
    }
}

#[cold]
fn grow<'a>(pages: &mut Pages<'a>, arena: &'a Bump, index: usize) {
    let larger = arena.alloc_slice_fill_default(2 * index + 32);
    larger[..pages.len()].swap_with_slice(pages);
    *pages = larger;
}

impl<const HASHES: bool> Memo for ChainedMemo<HASHES> {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.table.as_ref()?.with_dependent(|_, pages| {
            let (index, bit) = Self::place(key);
            let chain = &pages.get(key.position() / PAGE)?.as_ref()?[index];
            let newest = (chain.filter & bit != 0).then_some(chain.newest.as_deref())?;
            std::iter::successors(newest, |it| it.older.as_deref())
                .find(|it| it.key == key)
                .map(|it| it.entry)
        })
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        let Some(table) = &mut self.table else { return };
        table.with_dependent_mut(|arena, pages| {
            let (page, (index, bit)) = (key.position() / PAGE, Self::place(key));
            if page >= pages.len() {
                grow(pages, arena, page);
            }
            let chain = &mut pages[page].get_or_insert_with(|| arena.alloc_with(Default::default))[index];
            chain.filter |= bit;
            chain.newest = Some(arena.alloc(Chained { key, entry, older: chain.newest.take() }));
        });
    }

    fn clear(&mut self) {
        if let Some(used) = self.table.take_if(|table| table.with_dependent(|_, pages| !pages.is_empty())) {
            let mut arena = Some(used.into_owner())
                .filter(|it| it.allocated_bytes() <= MOST_KEPT_BYTES)
                .unwrap_or_default();
            arena.reset();
            self.table = Some(PagesInArena::new(arena, |_| &mut []));
        }
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}
