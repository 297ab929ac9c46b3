//! What a record stands for: a chain of nodes with one span, and what lies under the innermost.

use std::sync::Arc;

use super::marks::MarkCache;
use crate::definition::{Shape, Traits};
use crate::grammar::Grammar;
use crate::id::define_id;
use crate::rules::{Op, OpId, RuleId};

define_id! {
    /// What a record stands for: one of the constants below, or a chain of nodes in [`Kinds`].
    KindId
}
define_id! {
    /// One of the grammars of a parse. The parser's own grammar is the first, and a hook supplies the others.
    LayerId
}

impl LayerId {
    pub(crate) const BASE: Self = Self::new(0);
}

/// Text that a rule matched with a literal or a class. It is no node.
pub(crate) const TEXT: KindId = KindId::new(0);
/// Records that backtracking gave up, and that the memo still points into.
pub(crate) const ABANDONED: KindId = KindId::new(1);
/// A node that stands elsewhere. The record before this one holds its index and its kind.
pub(crate) const LINK: KindId = KindId::new(2);
/// The later rounds of a loop, under one record that the memo can point to. Its children stand in its place.
pub(crate) const ROUNDS: KindId = KindId::new(3);
const FIRST_CHAIN: usize = 4;
/// Marks a [`KindId`] that is no index. Its other bits are a rule that matched inside a scanned token, or with
/// [`CAPTURE`] the op of a capture.
const PART: u32 = 1 << 31;
const CAPTURE: u32 = 1 << 30;

impl KindId {
    /// The kind of a match of `symbol` inside a scanned token. No record has such a kind; only a node does.
    #[inline]
    pub(super) fn part(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Rule(rule) => Self::from_bits(PART | rule.to_bits()),
            Symbol::Capture(op) => Self::from_bits(PART | CAPTURE | op.to_bits()),
            Symbol::Error => TEXT,
        }
    }

    /// The symbol of a kind that was made by [`part`](Self::part).
    #[inline]
    pub(super) fn part_symbol(self) -> Option<Symbol> {
        let bits = self.to_bits() & !(PART | CAPTURE);
        (self.to_bits() & PART != 0).then(|| match self.to_bits() & CAPTURE {
            0 => Symbol::Rule(RuleId::from_bits(bits)),
            _ => Symbol::Capture(OpId::from_bits(bits)),
        })
    }

    /// Whether this kind stands for a node, unlike the constants.
    #[inline]
    pub(crate) fn is_node(self) -> bool {
        self.index() >= FIRST_CHAIN
    }

    /// The index of a chain in [`Kinds`]. For any other kind it lies past the end of the table.
    #[inline]
    fn chain_index(self) -> usize {
        self.to_bits().wrapping_sub(FIRST_CHAIN as u32) as usize
    }
}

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
pub(crate) struct NodeKind {
    /// One of [`Kinds::grammars`] that has the symbol.
    pub(crate) grammar: LayerId,
    pub(crate) symbol: Symbol,
    pub(crate) under: Under,
}

/// A kind, with what is often asked of its chain.
#[derive(Clone, Copy)]
struct KindEntry {
    kind: NodeKind,
    is_token: bool,
    shape: Shape,
    /// The last kind of its chain, or the first token in it.
    innermost: KindId,
    is_spacing: bool,
    /// Like `innermost`, but it also stops at spacing.
    chain_end: KindId,
    /// The grammar of the last kind of its chain.
    last_grammar: LayerId,
}

/// The table that gives records their meaning. A parser adds to it; its trees share it.
#[derive(Clone)]
pub(crate) struct Kinds {
    pub(crate) grammars: Vec<Grammar>,
    /// One of them shapes its trees.
    pub(crate) is_shaped: bool,
    entries: Vec<KindEntry>,
    /// The name of each entry, which is asked for more than all else.
    names: Vec<Arc<str>>,
    /// For each id, the outermost kind of its chain that is an `@indexed` rule, or else [`TEXT`].
    indexed: Vec<KindId>,
    pub(super) marks: MarkCache<KindId>,
}

impl Kinds {
    pub(crate) fn new(grammar: Grammar) -> Self {
        let (is_shaped, indexed) = (grammar.rules().is_shaped, vec![TEXT; FIRST_CHAIN]);
        let (entries, names, marks) = Default::default();
        Self { grammars: vec![grammar], is_shaped, entries, names, indexed, marks }
    }

    pub(crate) fn add_grammar(&mut self, grammar: Grammar) -> LayerId {
        self.is_shaped |= grammar.rules().is_shaped;
        self.grammars.push(grammar);
        self.marks.clear();
        LayerId::new(self.grammars.len() - 1)
    }

    /// The index of the alternative that `kind` records, if it is there for that.
    pub(crate) fn number(&self, kind: NodeKind) -> Option<u16> {
        let Symbol::Capture(op) = kind.symbol else { return None };
        if let Op::Capture { number, .. } = self.grammars[kind.grammar.index()].ops().get(op) {
            number
        } else {
            None
        }
    }

    pub(crate) fn add(&mut self, kind: NodeKind) -> KindId {
        let (id, traits) = (KindId::new(self.count()), self.traits(kind));
        let (is_token, is_indexed) = traits.map_or((false, false), |it| (it.token, it.indexed));
        let inner = if let Under::Kind(inner) = kind.under { inner } else { TEXT };
        let below = self.entry(inner).copied();
        self.marks.clear();
        self.indexed.push(if is_indexed { id } else { self.indexed[inner.index()] });
        self.names.push(match kind.symbol {
            Symbol::Rule(rule) => self.grammars[kind.grammar.index()].def(rule).node_name().clone(),
            _ => self.name(kind).into(),
        });
        let is_spacing = self.has_spacing_rule(kind);
        self.entries.push(KindEntry {
            kind,
            is_token,
            shape: self.shape(kind),
            is_spacing,
            chain_end: below.filter(|_| !is_token && !is_spacing).map_or(id, |below| below.chain_end),
            innermost: below.filter(|_| !is_token).map_or(id, |below| below.innermost),
            last_grammar: below.map_or(kind.grammar, |below| below.last_grammar),
        });
        id
    }

    pub(crate) fn count(&self) -> usize {
        self.indexed.len()
    }

    #[inline]
    fn entry(&self, id: KindId) -> Option<&KindEntry> {
        self.entries.get(id.chain_index())
    }

    #[inline]
    pub(crate) fn get(&self, id: KindId) -> Option<NodeKind> {
        self.entry(id).map(|entry| entry.kind)
    }

    /// What `part`, which has the mark [`PART`], stands for inside a record of the kind `token`.
    pub(crate) fn part(&self, part: KindId, token: KindId) -> NodeKind {
        debug_assert_ne!(part.to_bits() & PART, 0);
        let grammar = self.entry(token).map_or(LayerId::BASE, |entry| entry.last_grammar);
        NodeKind { grammar, symbol: part.part_symbol().unwrap_or(Symbol::Error), under: Under::Interior }
    }

    /// The kinds of a chain, outermost first.
    pub(crate) fn chain(&self, id: KindId) -> impl Iterator<Item = (KindId, NodeKind)> {
        std::iter::successors(self.get(id).map(|kind| (id, kind)), |(_, kind)| match kind.under {
            Under::Kind(inner) => self.get(inner).map(|kind| (inner, kind)),
            _ => None,
        })
    }

    /// The names of a chain, outermost first and joined by `/`, for debugging.
    pub(crate) fn describe(&self, id: KindId) -> String {
        match id {
            TEXT => "(text)".into(),
            ABANDONED => "(abandoned)".into(),
            LINK => "(link)".into(),
            ROUNDS => "(rounds)".into(),
            _ => self.chain(id).map(|(_, kind)| self.name(kind)).collect::<Vec<_>>().join("/"),
        }
    }

    pub(crate) fn has_indexed(&self, id: KindId) -> bool {
        self.indexed[id.index()] != TEXT
    }

    /// A token with an `@indexed` rule in it is not scanned, so no [`PART`] is one.
    #[inline]
    pub(crate) fn is_indexed(&self, id: KindId) -> bool {
        self.indexed.get(id.index()) == Some(&id)
    }

    /// The kinds of `@indexed` rules in a chain, outermost first.
    pub(crate) fn indexed_in(&self, id: KindId) -> impl Iterator<Item = KindId> {
        let from = |id: KindId| Some(self.indexed[id.index()]).filter(|&found| found != TEXT);
        std::iter::successors(from(id), move |&found| {
            if let Under::Kind(inner) = self.get(found)?.under { from(inner) } else { None }
        })
    }

    /// Whether `kind`, which has the id `id` or is a [`PART`], is [spacing](crate::Node::trimmed_span).
    #[inline]
    pub(super) fn is_spacing(&self, id: KindId, kind: NodeKind) -> bool {
        self.entry(id).map_or_else(|| self.has_spacing_rule(kind), |entry| entry.is_spacing)
    }

    fn has_spacing_rule(&self, kind: NodeKind) -> bool {
        matches!(kind.symbol, Symbol::Rule(rule) if self.grammars[kind.grammar.index()].rules().is_spacing(rule))
    }

    #[inline]
    pub(super) fn chain_end(&self, id: KindId) -> KindId {
        self.entry(id).map_or(id, |entry| entry.chain_end)
    }

    pub(crate) fn traits(&self, kind: NodeKind) -> Option<&Traits> {
        let Symbol::Rule(rule) = kind.symbol else { return None };
        Some(&self.grammars[kind.grammar.index()].def(rule).traits)
    }

    /// What a node of this kind becomes. The capture that numbers an alternative is passed through.
    pub(super) fn shape(&self, kind: NodeKind) -> Shape {
        match self.traits(kind) {
            Some(traits) => traits.shape,
            None if self.number(kind).is_some() => Shape::Pass,
            None => Shape::Node,
        }
    }

    /// The same by its id, or `None` for a [`PART`].
    #[inline]
    pub(super) fn shape_of(&self, id: KindId) -> Option<Shape> {
        self.entry(id).map(|entry| entry.shape)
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
        self.names.get(id.chain_index()).map(|name| &**name)
    }

    pub(crate) fn name(&self, kind: NodeKind) -> &str {
        let grammar = &self.grammars[kind.grammar.index()];
        match kind.symbol {
            Symbol::Rule(rule) => grammar.def(rule).node_name(),
            Symbol::Capture(op) => match grammar.ops().get(op) {
                Op::Capture { name, .. } => grammar.ops().text(name),
                _ => "",
            },
            Symbol::Error => "error",
        }
    }
}
