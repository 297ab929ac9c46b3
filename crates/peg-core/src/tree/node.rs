//! One node of a tree.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Tree;
use super::kinds::{FIRST_CHAIN, Kind, KindId, Symbol, Under};
use crate::Syntax;

pub(crate) type Children<'t> = SmallVec<[Node<'t>; 6]>;

/// The match of a rule or of a capture. [`Syntax`] adds the finders.
///
/// Nodes are equal when they are the same node of the same tree.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    pub(super) id: NodeId,
}

/// Names a node without borrowing its tree; [`Tree::node`] gives the node back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId {
    pub(super) kind: KindId,
    pub(super) record: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn kind(self) -> Kind {
        self.tree.kind_of(self.id)
    }

    /// The name of its rule or capture.
    #[inline]
    pub fn name(self) -> &'t str {
        self.tree.kinds.name_of(self.id.kind).unwrap_or_else(|| self.tree.kinds.name(self.kind()))
    }

    /// Whether it is a capture, and not the match of a rule.
    pub fn is_capture(self) -> bool {
        matches!(self.kind().symbol, Symbol::Capture(_))
    }

    /// Whether it is text that [`Parser::recover`](crate::Parser::recover) has skipped. Its name is `error`.
    pub fn is_error(self) -> bool {
        self.kind().symbol == Symbol::Error
    }

    /// Whether its rule is marked `@token`.
    pub fn is_token(self) -> bool {
        let kinds = &self.tree.kinds;
        kinds.is_token(self.id.kind).unwrap_or_else(|| kinds.traits(self.kind()).is_some_and(|it| it.token))
    }

    /// Whether its rule is marked `@indexed`.
    #[inline]
    pub fn is_indexed(self) -> bool {
        self.tree.kinds.is_indexed(self.id.kind)
    }

    /// The bytes that it matched, in the text of its [`tree`](Self::tree).
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.tree.input.original_offset(self.id.start)..self.tree.input.original_offset(self.id.end)
    }

    /// The text that it matched.
    pub fn text(self) -> &'t str {
        &self.tree.input.text()[self.span()]
    }

    /// Its text as the grammar saw it, with the [replacements](crate::Input::replace) made.
    pub fn translated_text(self) -> &'t str {
        &self.tree.input.seen()[self.id.start as usize..self.id.end as usize]
    }

    /// The rules and captures that matched directly inside it, as their [`Shape`](crate::Shape)s have them.
    /// Literals and classes have no node.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + use<'t> {
        if self.tree.kinds.is_shaped { self.shaped_children() } else { self.stored_children() }.into_iter()
    }

    #[inline]
    pub(crate) fn stored_children(self) -> Children<'t> {
        self.tree.children_of(self.id)
    }

    fn len(self) -> u32 {
        self.id.end - self.id.start
    }

    /// The match of `rule` that it ends with, at any depth, such as the spacing of its last token.
    pub fn trailing(mut self, rule: &str) -> Option<Node<'t>> {
        let counts = |child: &Node<'t>| child.id.start < child.id.end || child.name() == rule;
        while self.name() != rule {
            let last = match self.kind().under {
                Under::Kind(_)
                    if let inner = self.innermost()
                        && inner.id != self.id =>
                {
                    Some(inner)
                }
                Under::Children => self.tree.stored_children_reversed(self.id.record).find(counts),
                Under::Edited => {
                    let last = self.stored_children().into_iter().rfind(counts);
                    self = last.filter(|last| self.text().ends_with(last.text()))?;
                    continue;
                }
                _ => self.stored_children().into_iter().rfind(counts),
            };
            self = last.filter(|last| last.id.end == self.id.end)?;
        }
        Some(self)
    }

    /// Its [translated text](Self::translated_text) and its span, without the [`trailing`](Self::trailing)
    /// match of `rule`.
    pub fn without_trailing(mut self, rule: &str) -> (&'t str, Range<usize>) {
        self.id.end -= self.trailing(rule).map_or(0, Node::len).min(self.len());
        (self.translated_text(), self.span())
    }

    /// Its one child, if that has the same span, whatever their shapes. This is much faster than [`children`](Self::children).
    #[inline]
    pub fn unwrapped(self) -> Option<Node<'t>> {
        let only = match self.kind().under {
            Under::Kind(kind @ FIRST_CHAIN..) => {
                return Some(self.tree.node(NodeId { kind, ..self.id }));
            }
            Under::Children if self.tree.records.has_several_children(self.id.record) => return None,
            _ => *Some(&self.stored_children()).filter(|children| children.len() == 1)?.first()?,
        };
        (only.len() == self.len()).then_some(only)
    }

    /// The last of the nodes that it only wraps, or itself. It does not look into a token.
    pub fn innermost(mut self) -> Node<'t> {
        loop {
            self.id.kind = self.tree.kinds.innermost(self.id.kind);
            match if self.is_token() { None } else { self.unwrapped() } {
                Some(inner) => self = inner,
                None => return self,
            }
        }
    }

    /// The tree in which it was parsed, or in which an edit made it.
    pub fn tree(self) -> &'t Tree<'t> {
        self.tree
    }

    /// A name for it that outlives the borrow of its tree.
    pub fn id(self) -> NodeId {
        self.id
    }

    pub(super) fn identity(self) -> (usize, NodeId) {
        (Arc::as_ptr(&self.tree.records).addr(), self.id)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Syntax for Node<'_> {
    fn rule_name(&self) -> Option<&str> {
        (!self.is_capture()).then(|| self.name())
    }

    fn capture_name(&self) -> Option<&str> {
        self.is_capture().then(|| self.name())
    }

    fn has_text(&self, text: &str) -> bool {
        self.text().trim() == text
    }

    fn child_nodes(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.children()
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} {:?}", self.name(), if self.is_capture() { ":" } else { "" }, self.span())
    }
}
