//! What the machine asks of a memo, and what it stores there.

use crate::id::define_id;
use crate::tree::kinds::{KindId, TEXT};

/// A memo strategy. It may forget any entry at any time: that costs time, and never changes a result.
///
/// ```
/// use std::collections::HashMap;
///
/// use peg_core::{Grammar, Memo, MemoEntry, MemoKey, Parser};
///
/// #[derive(Default)]
/// struct Table(HashMap<MemoKey, MemoEntry>);
///
/// impl Memo for Table {
///     fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
///         self.0.get(&key).copied()
///     }
///
///     fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
///         self.0.insert(key, entry);
///     }
///
///     fn clear(&mut self) {
///         self.0.clear();
///     }
/// }
///
/// let grammar = Grammar::new(r#"list ::= "(" list* ")""#)?;
/// assert!(Parser::with_memo(&grammar, Box::new(Table::default())).parse("(()())").is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Memo: Send {
    /// The entry last inserted for `key`, if it is still held.
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry>;

    /// Offers an entry.
    fn insert(&mut self, key: MemoKey, entry: MemoEntry);

    /// Forgets everything. It is called before each parse, and at some commit points.
    fn clear(&mut self);

    /// Which rules the parser brings to this memo.
    fn coverage(&self) -> Coverage {
        Coverage::Nesting
    }
}

/// Which rules are memoised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// None.
    Nothing,
    /// Those of [`Nesting`](Self::Nesting), but only in the stretches of a text where backtracking has
    /// already cost more than a few times the text's length.
    OnDemand,
    /// Those that can hold a recursive rule.
    Nesting,
    /// Every rule, also inside tokens, which turns the scanners off: a textbook packrat parser.
    Everything,
    /// A few, so that each cycle of the grammar has one, which is all that time needs to stay linear. Rules that
    /// start with a fixed token are preferred. Where backtracking still gets out of hand, the others of
    /// [`Nesting`](Self::Nesting) are added on demand.
    Sparse,
}

define_id! {
    /// A rule under one grammar of a parse, called either with errors suppressed or without.
    MemoRuleId
}

impl MemoRuleId {
    /// How many ids each rule has under each grammar.
    pub(super) const PER_RULE: usize = 2;

    /// The id with this index. The rules of the parser's own grammar come first.
    pub(crate) fn nth(index: usize) -> Self {
        Self::new(Self::PER_RULE * index)
    }

    /// The id for the same rule, called with errors `suppressed` or not. A match inside a token or a lookahead has
    /// not counted for the position of an error and has passed no cut, so it must not answer a call outside.
    pub(crate) fn with_suppression(self, suppressed: bool) -> Self {
        debug_assert!(self.index().is_multiple_of(Self::PER_RULE));
        Self::new(self.index() + usize::from(suppressed))
    }
}

/// A rule at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemoKey {
    pub(crate) rule: MemoRuleId,
    pub(crate) position: u32,
}

impl MemoKey {
    /// A small number that stands for the rule under the grammar in force.
    pub fn rule(self) -> usize {
        self.rule.index()
    }

    /// The position in the text.
    pub fn position(self) -> usize {
        self.position as usize
    }
}

/// What a rule did at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoEntry {
    /// The record of the match, or 0 for a failure.
    record: u32,
    kind: KindId,
}

impl MemoEntry {
    pub(crate) const FAILURE: Self = Self { record: 0, kind: TEXT };

    pub(crate) fn of_match(record: u32, kind: KindId) -> Self {
        debug_assert_ne!(record, 0, "record 0 only marks where the parse began");
        Self { record, kind }
    }

    /// The record and the kind of the match, or `None` for a failure.
    pub(crate) fn matched(self) -> Option<(u32, KindId)> {
        (self.record != 0).then_some((self.record, self.kind))
    }
}
