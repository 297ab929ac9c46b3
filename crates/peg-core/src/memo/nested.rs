//! A table of positions, each with a row of the rules that were called there.

use bumpalo::Bump;
use self_cell::self_cell;

use super::arena::{emptied, part};
use super::interface::{Coverage, Memo, MemoEntry, MemoKey, MemoRuleId};

/// The rows of this many positions are made at once, when the first of them is needed.
const PAGE: usize = 16;

#[derive(Default)]
struct Row<'a> {
    /// One bit for each rule that has an entry, and for many that have none. It answers most questions.
    rules: u64,
    newest: Option<&'a mut RowEntry<'a>>,
}

struct RowEntry<'a> {
    rule: MemoRuleId,
    entry: MemoEntry,
    older: Option<&'a mut RowEntry<'a>>,
}

type Pages<'a> = &'a mut [Option<&'a mut [Row<'a>; PAGE]>];

self_cell!(
    struct NestedTable {
        owner: Bump,
        #[not_covariant]
        dependent: Pages,
    }
);

pub(super) struct NestedMemo {
    /// It is `None` only while it is cleared.
    table: Option<NestedTable>,
    coverage: Coverage,
}

impl NestedMemo {
    pub(super) fn new(coverage: Coverage) -> Self {
        Self { table: Some(NestedTable::new(Bump::new(), |_| &mut [])), coverage }
    }
}

/// The rules that are called at one position often have neighbouring ids, which get different bits.
fn bit(key: MemoKey) -> u64 {
    1 << (key.rule() / MemoRuleId::PER_RULE % 64)
}

impl Memo for NestedMemo {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.table.as_ref()?.with_dependent(|_, pages| {
            let row = &pages.get(key.position() / PAGE)?.as_ref()?[key.position() % PAGE];
            let newest = row.newest.as_deref().filter(|_| row.rules & bit(key) != 0);
            std::iter::successors(newest, |it| it.older.as_deref()).find(|it| it.rule == key.rule).map(|it| it.entry)
        })
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        let Some(table) = &mut self.table else { return };
        table.with_dependent_mut(|arena, pages| {
            let page = part(pages, arena, key.position() / PAGE).get_or_insert_with(|| arena.alloc_with(Default::default));
            let row = &mut page[key.position() % PAGE];
            row.rules |= bit(key);
            row.newest = Some(arena.alloc(RowEntry { rule: key.rule, entry, older: row.newest.take() }));
        });
    }

    fn clear(&mut self) {
        if let Some(used) = self.table.take_if(|table| table.with_dependent(|_, pages| !pages.is_empty())) {
            self.table = Some(NestedTable::new(emptied(used.into_owner()), |_| &mut []));
        }
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}
