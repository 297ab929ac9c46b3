//! The result of a parse.

mod edit;
mod interior;
pub(crate) mod kinds;
mod map;
mod node;
pub(crate) mod records;
mod shape;
mod view;

use std::fmt;
use std::sync::Arc;

pub use self::edit::Edit;
use self::edit::Edited;
use self::kinds::{ABANDONED, FIRST_CHAIN, Kind, KindId, Kinds, LINK, PART, Symbol, TEXT, Under};
pub use self::map::NodeMap;
pub use self::node::{Node, NodeId};
use self::records::Records;
pub use self::view::View;
use crate::{Grammar, Input};

/// A lossless syntax tree: it holds its text, and a node for each rule and capture that matched. It is cheap to
/// clone.
#[derive(Clone)]
pub struct Tree<'s> {
    pub(crate) input: Arc<Input<'s>>,
    /// Its address is the identity of the tree.
    pub(crate) records: Arc<Records>,
    pub(crate) kinds: Arc<Kinds>,
    edited: Option<Arc<Edited<'s>>>,
}

impl<'s> Tree<'s> {
    pub(crate) fn new(input: Input<'s>, records: Records, kinds: Arc<Kinds>) -> Self {
        Self { input: Arc::new(input), records: Arc::new(records), kinds, edited: None }
    }

    /// One error node, up to `end`.
    pub(crate) fn of_error(input: Input<'s>, end: u32, grammar: &Grammar) -> Self {
        let (mut records, mut kinds) = (Records::new(0, 0), Kinds::new(grammar.clone()));
        records
            .push_leaf(kinds.add(Kind { grammar: 0, symbol: Symbol::Error, under: Under::Kind(TEXT) }), end);
        Self::new(input, records, Arc::new(kinds))
    }

    /// The match of the rule that the parse started with, or what stands for it if it is culled.
    pub fn root(&self) -> Node<'_> {
        if self.kinds.is_shaped { self.stored_root().culled() } else { self.stored_root() }
    }

    pub(crate) fn stored_root(&self) -> Node<'_> {
        if let Some(edited) = &self.edited {
            return edited.root(self);
        }
        let index = self.records.last_node();
        self.stored(index, self.records.get(index).kind()).expect("a parse ends with the match of a rule")
    }

    /// The whole input.
    pub fn text(&self) -> &str {
        self.input.text()
    }

    /// The node that gave `id`, and whose [`tree`](Node::tree) this is.
    ///
    /// # Panics
    ///
    /// Using the result may panic if `id` came from another tree.
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, id }
    }

    /// The same tree, holding its own copy of the text.
    pub fn into_owned(self) -> Tree<'static> {
        let input = Arc::new(Arc::unwrap_or_clone(self.input).into_owned());
        let edited = self.edited.map(|edited| Arc::new(Arc::unwrap_or_clone(edited).into_owned()));
        Tree { input, records: self.records, kinds: self.kinds, edited }
    }

    /// The matches of the rules marked `@indexed`, each after those inside it and those before it. This is
    /// much faster than a search, which also has to look inside every token.
    pub fn indexed(&self) -> Vec<Node<'_>> {
        let mut found = Vec::new();
        if self.edited.is_some() {
            let mut work = vec![self.stored_root()];
            while let Some(node) = work.pop() {
                found.extend(node.is_indexed().then_some(node));
                work.extend(node.stored_children());
            }
            found.reverse();
            return found;
        }
        if let Some(records) = self.records.if_plain() {
            for (index, record) in
                records.iter().enumerate().filter(|(_, record)| self.kinds.has_indexed(record.kind()))
            {
                let kept = found.len();
                self.add_indexed(index as u32, record.kind(), &mut found);
                found[kept..].reverse();
            }
            return found;
        }
        // Stretches of records still to read, backwards. A link starts a new one.
        let root = self.records.last_node();
        let mut stretches = vec![(self.records.first_descendant(root), root, self.records.get(root).kind())];
        while let Some((first, mut index, mut kind)) = stretches.pop() {
            loop {
                self.add_indexed(index, kind, &mut found);
                let (before, link) = self.records.step_back(index, kind == ABANDONED);
                if let Some((target, target_kind)) = link {
                    stretches
                        .extend((before >= first).then(|| (first, before, self.records.get(before).kind())));
                    stretches.push((self.records.first_descendant(target), target, target_kind));
                    break;
                }
                if before < first {
                    break;
                }
                (index, kind) = (before, self.records.get(before).kind());
            }
        }
        found.reverse();
        found
    }

    /// Adds the indexed nodes of one record, outermost first.
    fn add_indexed<'t>(&'t self, index: u32, kind: KindId, found: &mut Vec<Node<'t>>) {
        found.extend(self.kinds.indexed_in(kind).filter_map(|kind| self.stored(index, kind)));
    }

    /// The outermost node of `kind` at record `index`, unless that is no node.
    #[inline]
    fn stored(&self, mut index: u32, mut kind: KindId) -> Option<Node<'_>> {
        while kind == LINK {
            (index, kind) = self.records.link_target(index);
        }
        let start = self.records.position_at(self.records.first_descendant(index));
        let id = NodeId { kind, record: index, start, end: self.records.get(index).end };
        (kind >= FIRST_CHAIN).then(|| self.node(id))
    }

    #[inline]
    fn kind_of(&self, id: NodeId) -> Kind {
        self.kinds
            .get(id.kind)
            .unwrap_or_else(|| self.kinds.part(id.kind, self.records.get(id.record).kind()))
    }

    fn stored_children_reversed(&self, record: u32) -> impl Iterator<Item = Node<'_>> {
        let children = self.records.children_reversed(record);
        children.filter_map(|child| self.stored(child, self.records.get(child).kind()))
    }

    #[inline]
    fn children_of(&self, id: NodeId) -> node::Children<'_> {
        let kind = self.kind_of(id);
        match kind.under {
            Under::Kind(TEXT) => node::Children::new(),
            Under::Kind(inner) => self.stored(id.record, inner).into_iter().collect(),
            Under::Children => {
                let mut children = node::Children::new();
                self.stored_children_reversed(id.record).for_each(|child| children.push(child));
                children.reverse();
                children
            }
            Under::Edited => {
                self.edited.iter().flat_map(|it| it.children(self, id)).map(|(_, child)| child).collect()
            }
            Under::Interior => {
                let Symbol::Rule(rule) = kind.symbol else { return node::Children::new() };
                let grammar = &self.kinds.grammars[kind.grammar as usize];
                let part = |(rule, start, end): interior::Part| {
                    self.node(NodeId { kind: PART | rule, start, end, ..id })
                };
                interior::parts(grammar, self.input.seen(), rule, id.start).into_iter().map(part).collect()
            }
        }
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tree").field(&self.root()).finish()
    }
}
