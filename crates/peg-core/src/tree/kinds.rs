//! What a record stands for: a chain of nodes with one span, and what lies under the innermost.

use crate::Grammar;
use crate::grammar::{Op, OpId, RuleId};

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Under {
    /// The records that the record spans.
    Children,
    /// A scanned token, whose children are found when they are asked for.
    Interior,
    /// One node of the same span, or [`TEXT`] or [`LINK`].
    Kind(KindId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind {
    /// Which of [`Kinds::grammars`] was in force.
    pub(crate) grammar: u32,
    pub(crate) symbol: Symbol,
    pub(crate) under: Under,
}

/// The table that gives records their meaning. A parser adds to it; its trees share it.
#[derive(Clone)]
pub(crate) struct Kinds {
    pub(crate) grammars: Vec<Grammar>,
    kinds: Vec<Kind>,
    /// For each id, the outermost kind of its chain that is an `@indexed` rule, or else [`TEXT`].
    indexed: Vec<KindId>,
    /// For each kind, the last of its chain, or the first token in it.
    innermost: Vec<Kind>,
}

impl Kinds {
    pub(crate) fn new(grammar: Grammar) -> Self {
        Self {
            grammars: vec![grammar],
            kinds: Vec::new(),
            innermost: Vec::new(),
            indexed: vec![TEXT; FIRST_CHAIN as usize],
        }
    }

    pub(crate) fn add(&mut self, kind: Kind) -> KindId {
        let below = if let Under::Kind(inner) = kind.under { self.indexed[inner as usize] } else { TEXT };
        self.indexed.push(if self.is_indexed(kind) { self.count() } else { below });
        self.innermost.push(self.innermost(kind));
        self.kinds.push(kind);
        self.count() - 1
    }

    pub(crate) fn count(&self) -> u32 {
        self.indexed.len() as u32
    }

    pub(crate) fn get(&self, id: KindId) -> Option<Kind> {
        id.checked_sub(FIRST_CHAIN).map(|index| self.kinds[index as usize])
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

    /// The kinds of `@indexed` rules in a chain, outermost first.
    pub(crate) fn indexed_in(&self, id: KindId) -> impl Iterator<Item = KindId> {
        let from = |id: KindId| Some(self.indexed[id as usize]).filter(|&found| found != TEXT);
        std::iter::successors(from(id), move |&found| {
            if let Under::Kind(inner) = self.get(found)?.under { from(inner) } else { None }
        })
    }

    fn is_indexed(&self, kind: Kind) -> bool {
        matches!(kind.symbol, Symbol::Rule(rule) if self.grammars[kind.grammar as usize].def(rule).traits.indexed)
    }

    pub(crate) fn is_token(&self, kind: Kind) -> bool {
        matches!(kind.symbol, Symbol::Rule(rule) if self.grammars[kind.grammar as usize].def(rule).traits.token)
    }

    #[inline]
    pub(crate) fn innermost(&self, kind: Kind) -> Kind {
        match kind.under {
            Under::Kind(inner) if inner >= FIRST_CHAIN && !self.is_token(kind) => {
                self.innermost[(inner - FIRST_CHAIN) as usize]
            }
            _ => kind,
        }
    }

    #[inline]
    pub(crate) fn name(&self, kind: Kind) -> &str {
        let grammar = &self.grammars[kind.grammar as usize];
        match kind.symbol {
            Symbol::Rule(rule) => &grammar.def(rule).name,
            Symbol::Capture(op) => match grammar.ops().get(op) {
                Op::Capture { name, .. } => grammar.ops().text(name),
                _ => "",
            },
        }
    }
}
