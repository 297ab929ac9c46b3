//! One node of a tree.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::interior;
use super::kinds::{KindId, LINK, NodeKind, Symbol, TEXT, Under};
use super::storage::{Edited, Link, NodeId, Tree};

pub(crate) type ChildNodes<'t> = SmallVec<[Node<'t>; 6]>;

/// The match of a rule or of a capture. [`Syntax`](crate::Syntax) adds the finders.
///
/// Nodes are equal when they are the same node of the same tree.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let tree = Parser::new(&Grammar::new(r#"price ::= "$" amount  amount ::= [0-9]+"#)?).parse("$25")?;
/// let amount = tree.root().children().next().unwrap();
/// assert_eq!((amount.name(), amount.text(), amount.span()), ("amount", "25", 1..3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    pub(super) id: NodeId,
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn kind(self) -> NodeKind {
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

    #[inline]
    pub(crate) fn stored_children(self) -> ChildNodes<'t> {
        self.tree.children_of(self.id)
    }

    /// Its stored children, each with where it starts, given that this node starts at `start`. In an edited tree that
    /// is not the start of the child's own span.
    pub(super) fn placed_children(self, start: usize) -> SmallVec<[(usize, Node<'t>); 6]> {
        let own = self.span().start;
        let moved = |(at, child): (usize, Node<'t>)| (start + (at - own), child);
        match &self.tree.edited {
            Some(edited) => edited.children(self.tree, self.id).map(moved).collect(),
            None => {
                self.stored_children().into_iter().map(|child| moved((child.span().start, child))).collect()
            }
        }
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
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let tree = Parser::new(&Grammar::new("name ::= [a-z]+ spacing  spacing ::= [ ]*")?).parse("abc  ")?;
    /// assert_eq!(tree.root().without_trailing("spacing"), ("abc", 0..3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn without_trailing(mut self, rule: &str) -> (&'t str, Range<usize>) {
        self.id.end -= self.trailing(rule).map_or(0, Node::len).min(self.len());
        (self.translated_text(), self.span())
    }

    /// Its one child, if that has the same span, whatever their shapes. This is much faster than
    /// [`children`](Self::children).
    #[inline]
    pub fn unwrapped(self) -> Option<Node<'t>> {
        let only = match self.kind().under {
            Under::Kind(kind) if kind.is_node() => {
                return Some(self.tree.node(NodeId { kind, ..self.id }));
            }
            Under::Children if self.tree.records.has_several_children(self.id.record) => return None,
            _ => *Some(&self.stored_children()).filter(|children| children.len() == 1)?.first()?,
        };
        (only.len() == self.len()).then_some(only)
    }

    /// The last of the nodes that it only wraps, or itself. It does not look into a token.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r#"sum ::= product +/ "+"  product ::= digit +/ "*"  digit ::= [0-9]"#)?;
    /// let mut parser = Parser::new(&grammar);
    /// assert_eq!(parser.parse("2")?.root().innermost().name(), "digit");
    /// assert_eq!(parser.parse("2*3")?.root().innermost().name(), "product");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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

impl Tree<'_> {
    /// The node that gave `id`, and whose [`tree`](Node::tree) this is.
    ///
    /// # Panics
    ///
    /// Using the result may panic if `id` came from another tree.
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, id }
    }

    /// Where the text of the stored root starts.
    pub(super) fn root_offset(&self) -> usize {
        let link = self.edited.as_ref().and_then(|edited| edited.links.last());
        link.map_or_else(|| self.stored_root().span().start, |link| link.offset)
    }
    pub(crate) fn stored_root(&self) -> Node<'_> {
        if let Some(edited) = &self.edited {
            return edited.root(self);
        }
        let index = self.records.last_node();
        self.stored(index, self.records.get(index).kind()).expect("a parse ends with the match of a rule")
    }

    /// The outermost node of `kind` at record `index`, unless that is no node.
    #[inline(always)]
    pub(super) fn stored(&self, mut index: u32, mut kind: KindId) -> Option<Node<'_>> {
        while kind == LINK {
            (index, kind) = self.records.link_target(index);
        }
        let start = self.records.position_at(self.records.first_descendant(index));
        let id = NodeId { kind, record: index, start, end: self.records.get(index).end };
        kind.is_node().then(|| self.node(id))
    }

    #[inline]
    fn kind_of(&self, id: NodeId) -> NodeKind {
        self.kinds
            .get(id.kind)
            .unwrap_or_else(|| self.kinds.part(id.kind, self.records.get(id.record).kind()))
    }

    #[inline]
    pub(super) fn stored_children_reversed(&self, record: u32) -> impl Iterator<Item = Node<'_>> {
        let children = self.records.children_reversed(record);
        children.filter_map(|child| self.stored(child, self.records.get(child).kind()))
    }

    #[inline(always)]
    pub(super) fn each_stored_child_reversed<'t>(&'t self, record: u32, mut visit: impl FnMut(Node<'t>)) {
        self.records.each_child_reversed(record, |child| {
            if let Some(node) = self.stored(child, self.records.get(child).kind()) {
                visit(node);
            }
        });
    }

    #[inline]
    fn children_of(&self, id: NodeId) -> ChildNodes<'_> {
        let kind = self.kind_of(id);
        match kind.under {
            Under::Kind(TEXT) => ChildNodes::new(),
            Under::Kind(inner) => self.stored(id.record, inner).into_iter().collect(),
            Under::Children => {
                let mut children = ChildNodes::new();
                self.each_stored_child_reversed(id.record, |child| children.push(child));
                children.reverse();
                children
            }
            Under::Edited => {
                self.edited.iter().flat_map(|it| it.children(self, id)).map(|(_, child)| child).collect()
            }
            Under::Interior => {
                let (grammar, mut children) = (&self.kinds.grammars[kind.grammar.index()], ChildNodes::new());
                interior::parts(
                    grammar,
                    self.input.seen(),
                    kind.symbol,
                    (id.start, id.end),
                    |symbol, start, end| {
                        children.push(self.node(NodeId { kind: KindId::part(symbol), start, end, ..id }));
                    },
                );
                children
            }
        }
    }
}

impl Edited<'_> {
    fn follow<'t>(&'t self, tree: &'t Tree<'t>, link: Link) -> Node<'t> {
        link.parsed.map_or(tree, |index| &self.parsed[index]).node(link.id)
    }

    fn root<'t>(&'t self, tree: &'t Tree<'t>) -> Node<'t> {
        self.follow(tree, self.links[self.links.len() - 1])
    }

    /// Each with its offset in the text of `tree`.
    pub(super) fn children<'t>(
        &'t self,
        tree: &'t Tree<'t>,
        id: NodeId,
    ) -> impl Iterator<Item = (usize, Node<'t>)> {
        self.links[self.nodes[id.record as usize].clone()]
            .iter()
            .map(move |&link| (link.offset, self.follow(tree, link)))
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

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} {:?}", self.name(), if self.is_capture() { ":" } else { "" }, self.span())
    }
}
