//! Finds the parent and the siblings of a node.
//!
//! A record does not know its parent, so that a parse need not write one. The first question makes a table of them
//! for the whole tree, from the same children that a caller sees, so it holds whatever the shapes and the memo did.

use std::num::NonZeroU32;

use super::kinds::Under;
use super::node::Node;
use super::storage::{Families, NodeId, Tree};

/// A node's parent, and its siblings before and after it.
type Kin<'t> = (Node<'t>, [Option<Node<'t>>; 2]);

impl<'t> Node<'t> {
    /// The node that this one is a [child](Self::children) of.
    ///
    /// The first call on a tree takes time in proportion to the tree, and later calls take constant time. A node that
    /// an [edit](Tree::edit) has left alone still belongs to the [tree](Self::tree) in which it was parsed, and has its
    /// parent and siblings there; a [`Cursor`](crate::Cursor) finds the new ones.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser, Spec, Syntax};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"list ::= item +/ ","  item ::= name  name ::= [a-z]"#)?).parse("a,b")?;
    /// let name = tree.root().first(&Spec::rule("name")).unwrap();
    /// assert_eq!(name.parent().map(|it| it.name()), Some("item"));
    /// assert_eq!(tree.root().parent(), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parent(self) -> Option<Node<'t>> {
        Some(self.kin()?.0)
    }

    /// Its [parent](Self::parent), the parent of that, and so on up to the root.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"list ::= "(" (list | name)* ")"  name ::= [a-z]"#)?).parse("(a(b))")?;
    /// let b = tree.node_at(3).unwrap();
    /// assert_eq!(b.ancestors().map(|it| it.text()).collect::<Vec<_>>(), ["(b)", "(a(b))"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> + use<'t> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The child of its [parent](Self::parent) that comes after it.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let tree = Parser::new(&Grammar::new("word ::= letter+  letter ::= [a-z]")?).parse("abc")?;
    /// let b = tree.node_at(1).unwrap();
    /// assert_eq!([b.previous_sibling(), b.next_sibling()].map(|it| it.unwrap().text()), ["a", "c"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn next_sibling(self) -> Option<Node<'t>> {
        self.kin()?.1[1]
    }

    /// The child of its [parent](Self::parent) that comes before it.
    pub fn previous_sibling(self) -> Option<Node<'t>> {
        self.kin()?.1[0]
    }

    fn kin(self) -> Option<Kin<'t>> {
        let tree = self.tree;
        if tree.edited.is_some() {
            return self.kin_below(tree.root(), Node::children);
        }
        let Families { entries, by_record } = tree.families.get_or_init(|| families_of(tree));
        let shown = by_record[self.id.record as usize].and_then(|first| {
            // A token that is passed through leaves several entries with one record.
            let same = |&index: &usize| entries[index].0.record == self.id.record;
            (first.get() as usize - 1..entries.len())
                .take_while(same)
                .find_map(|index| self.kin_from(index, entries))
        });
        shown.or_else(|| self.kin_below(tree.root(), Node::unshaped_children))
    }

    /// Its kin, if it is the node of the entry `index` or shares the record of that node.
    fn kin_from(self, index: usize, entries: &[(NodeId, u32)]) -> Option<Kin<'t>> {
        let (tree, (id, parent)) = (self.tree, entries[index]);
        if id != self.id {
            let mut chain = std::iter::successors(Some(tree.node(id)), |node| node.wrapped());
            return match chain.find(|node| node.wrapped().is_none_or(|inner| inner == self))? {
                wrapper if wrapper.wrapped().is_some() => Some((wrapper, [None; 2])),
                last => self.kin_below(last, Node::children),
            };
        }
        let sibling = |index: usize| entries.get(index).filter(|it| index > 0 && it.1 == parent);
        let siblings = [index.checked_sub(1)?, index + 1].map(|index| Some(tree.node(sibling(index)?.0)));
        Some((tree.node(entries[parent as usize].0).last_wrapped(), siblings))
    }

    /// Searches for its kin from `top` down. This is for the nodes that have no entry.
    fn kin_below<C: Iterator<Item = Node<'t>>>(
        self,
        top: Node<'t>,
        children: fn(Node<'t>) -> C,
    ) -> Option<Kin<'t>> {
        let may_hold = |node: &Node<'t>| {
            *node != self
                && node.identity().0 == self.identity().0
                && node.id.start <= self.id.start
                && self.id.end <= node.id.end
        };
        let mut work = Vec::from_iter(Some(top).filter(may_hold));
        while let Some(parent) = work.pop() {
            let family: Vec<Node<'t>> = children(parent).collect();
            if let Some(first) = family.iter().position(|child| *child == self) {
                // Two empty matches at one place can be the same node, which must not follow itself for ever.
                let next = family[first..].iter().find(|later| !family[..=first].contains(later));
                return Some((parent, [first.checked_sub(1).map(|before| family[before]), next.copied()]));
            }
            work.extend(family.into_iter().rev().filter(may_hold));
        }
        None
    }

    /// Its only child, if that shares its record and is not inside a token.
    fn wrapped(mut self) -> Option<Node<'t>> {
        let Under::Kind(inner) = self.kind().under else { return None };
        if self.tree.kinds.is_shaped {
            let is_same =
                |child: &Node<'t>| child.id.record == self.id.record && child.id.kind.part_symbol().is_none();
            return self.children().next().filter(is_same);
        }
        self.id.kind = inner;
        inner.is_node().then_some(self)
    }

    fn last_wrapped(self) -> Node<'t> {
        std::iter::successors(Some(self), |node| node.wrapped()).last().unwrap_or(self)
    }
}

fn families_of(tree: &Tree<'_>) -> Families {
    let (root, count) = (tree.root(), tree.records.len() as usize);
    let mut entries = Vec::with_capacity(count);
    let mut by_record = vec![None; count];
    entries.push((root.id, 0));
    by_record[root.id.record as usize] = NonZeroU32::new(1);
    let mut next = 0;
    while let Some(&(id, _)) = entries.get(next) {
        let parent = tree.node(id).last_wrapped();
        let first = entries.len();
        for child in (parent.kind().under != Under::Interior).then(|| parent.children()).into_iter().flatten()
        {
            // Two empty matches at one place can be the same node, which gets one entry.
            let mut earlier = entries[first..].iter().rev().take_while(|(id, _)| id.start == child.id.end);
            if !earlier.any(|(id, _)| *id == child.id) {
                entries.push((child.id, next as u32));
                let slot = &mut by_record[child.id.record as usize];
                *slot = slot.or(NonZeroU32::new(entries.len() as u32));
            }
        }
        next += 1;
    }
    Families { entries, by_record }
}
