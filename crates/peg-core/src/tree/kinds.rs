//! What a record stands for: a chain of nodes with one span, and what lies under the innermost.

use std::sync::Arc;

use crate::Grammar;
use crate::grammar::{Op, OpId, RuleId, Traits};

pub(crate) type KindId = u32;

/// Text that a rule matched with a literal or a class. It is no node.
pub(crate) const TEXT: KindId = 0;
/// Records that backtracking gave up, and that the memo still points into.
pub(crate) const ABANDONED: KindId = 1;
/// A node that stands elsewhere. The record before this one holds its index and its kind.
pub(crate) const LINK: KindId = 2;
pub(crate) const FIRST_CHAIN: KindId = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Rule(RuleId),
    Capture(OpId),
    /// Text that recovery has skipped.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Under {
    /// The records that the record spans.
    Children,
    /// A scanned token, whose children are found when they are asked for.
    Interior,
    /// One node of the same span, or [`TEXT`] or [`LINK`].
    Kind(KindId),
    /// An edit has made the node, and lists its children.
    Edited,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    /// Which of [`Kinds::grammars`] was in force.
    pub(crate) grammar: u32,
    pub(crate) symbol: Symbol,
    pub(crate) under: Under,
}

/// Marks a [`KindId`] that is no index: the rest is a rule that matched inside a scanned token.
pub(crate) const PART: KindId = 1 << 31;

/// A kind, with what is often asked of its chain.
#[derive(Clone, Copy)]
struct Entry {
    kind: Kind,
    is_token: bool,
    /// The last kind of its chain, or the first token in it.
    innermost: KindId,
    /// The grammar of the last kind of its chain.
    last_grammar: u32,
}

/// The table that gives records their meaning. A parser adds to it; its trees share it.
#[derive(Clone)]
pub(crate) struct Kinds {
    pub(crate) grammars: Vec<Grammar>,
    /// One of them shapes its trees.
    pub(crate) is_shaped: bool,
    entries: Vec<Entry>,
    /// The name of each entry, which is asked for more than all else.
    names: Vec<Arc<str>>,
    /// For each id, the outermost kind of its chain that is an `@indexed` rule, or else [`TEXT`].
    indexed: Vec<KindId>,
}

impl Kinds {
    pub(crate) fn new(grammar: Grammar) -> Self {
        let (is_shaped, indexed) = (grammar.rules().is_shaped, vec![TEXT; FIRST_CHAIN as usize]);
        Self { grammars: vec![grammar], is_shaped, entries: Vec::new(), names: Vec::new(), indexed }
    }

    pub(crate) fn add_grammar(&mut self, grammar: Grammar) -> u32 {
        self.is_shaped |= grammar.rules().is_shaped;
        self.grammars.push(grammar);
        self.grammars.len() as u32 - 1
    }

    /// The index of the alternative that `kind` records, if it is there for that.
    pub(crate) fn number(&self, kind: Kind) -> Option<u16> {
        let Symbol::Capture(op) = kind.symbol else { return None };
        if let Op::Capture { number, .. } = self.grammars[kind.grammar as usize].ops().get(op) {
            number
        } else {
            None
        }
    }

    pub(crate) fn add(&mut self, kind: Kind) -> KindId {
        let (id, traits) = (self.count(), self.traits(kind));
        let (is_token, is_indexed) = traits.map_or((false, false), |it| (it.token, it.indexed));
        let inner = if let Under::Kind(inner) = kind.under { inner } else { TEXT };
        let below = self.entry(inner).copied();
        self.indexed.push(if is_indexed { id } else { self.indexed[inner as usize] });
        self.names.push(match kind.symbol {
            Symbol::Rule(rule) => self.grammars[kind.grammar as usize].def(rule).name.clone(),
            _ => self.name(kind).into(),
        });
        self.entries.push(Entry {
            kind,
            is_token,
            innermost: below.filter(|_| !is_token).map_or(id, |below| below.innermost),
            last_grammar: below.map_or(kind.grammar, |below| below.last_grammar),
        });
        id
    }

    pub(crate) fn count(&self) -> u32 {
        self.indexed.len() as u32
    }

    #[inline]
    fn entry(&self, id: KindId) -> Option<&Entry> {
        self.entries.get(id.wrapping_sub(FIRST_CHAIN) as usize)
    }

    #[inline]
    pub(crate) fn get(&self, id: KindId) -> Option<Kind> {
        self.entry(id).map(|entry| entry.kind)
    }

    /// What `part`, which has the mark [`PART`], stands for inside a record of the kind `token`.
    pub(crate) fn part(&self, part: KindId, token: KindId) -> Kind {
        let grammar = self.entry(token).map_or(0, |entry| entry.last_grammar);
        Kind { grammar, symbol: Symbol::Rule(part & !PART), under: Under::Interior }
    }

    /// The kinds of a chain, outermost first.
    pub(crate) fn chain(&self, id: KindId) -> impl Iterator<Item = (KindId, Kind)> {
        std::iter::successors(self.get(id).map(|kind| (id, kind)), |(_, kind)| match kind.under {
            Under::Kind(inner) => self.get(inner).map(|kind| (inner, kind)),
            _ => None,
        })
    }

    pub(crate) fn has_indexed(&self, id: KindId) -> bool {
        self.indexed[id as usize] != TEXT
    }

    /// A token with an `@indexed` rule in it is not scanned, so no [`PART`] is one.
    #[inline]
    pub(crate) fn is_indexed(&self, id: KindId) -> bool {
        self.indexed.get(id as usize) == Some(&id)
    }

    /// The kinds of `@indexed` rules in a chain, outermost first.
    pub(crate) fn indexed_in(&self, id: KindId) -> impl Iterator<Item = KindId> {
        let from = |id: KindId| Some(self.indexed[id as usize]).filter(|&found| found != TEXT);
        std::iter::successors(from(id), move |&found| {
            if let Under::Kind(inner) = self.get(found)?.under { from(inner) } else { None }
        })
    }

    pub(crate) fn traits(&self, kind: Kind) -> Option<&Traits> {
        let Symbol::Rule(rule) = kind.symbol else { return None };
        Some(&self.grammars[kind.grammar as usize].def(rule).traits)
    }

    /// `None` for a [`PART`].
    #[inline]
    pub(crate) fn is_token(&self, id: KindId) -> Option<bool> {
        self.entry(id).map(|entry| entry.is_token)
    }

    #[inline]
    pub(crate) fn innermost(&self, id: KindId) -> KindId {
        self.entry(id).map_or(id, |entry| entry.innermost)
    }

    /// `None` for a [`PART`].
    #[inline]
    pub(crate) fn name_of(&self, id: KindId) -> Option<&str> {
        self.names.get(id.wrapping_sub(FIRST_CHAIN) as usize).map(|name| &**name)
    }

    pub(crate) fn name(&self, kind: Kind) -> &str {
        let grammar = &self.grammars[kind.grammar as usize];
        match kind.symbol {
            Symbol::Rule(rule) => &grammar.def(rule).name,
            Symbol::Capture(op) => match grammar.ops().get(op) {
                Op::Capture { name, .. } => grammar.ops().text(name),
                _ => "",
            },
            Symbol::Error => "error",
        }
    }
}
