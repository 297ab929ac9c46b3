//! Finds the node at a place in the text.

use std::ops::Range;

use super::node::Node;
use super::storage::Tree;

impl Tree<'_> {
    /// The innermost node that holds the byte at `offset`. A token counts as a leaf, and holds the spacing that is
    /// part of it.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"sum ::= number +/ "+"  number ::= [0-9]+"#)?).parse("1+23")?;
    /// assert_eq!(tree.node_at(3).map(|it| it.text()), Some("23"));
    /// assert_eq!(tree.node_at(1).map(|it| it.name()), Some("sum"));
    /// assert_eq!(tree.node_at(4), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn node_at(&self, offset: usize) -> Option<Node<'_>> {
        self.node_covering(offset..offset.checked_add(1)?)
    }

    /// The innermost node that holds all of `span`. A token counts as a leaf. An empty span between two nodes, such as
    /// an editor's caret, is held by the later one.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"list ::= "(" (list | name)* ")"  name ::= [a-z]"#)?).parse("(a(bc))")?;
    /// assert_eq!(tree.node_covering(3..5).map(|it| it.text()), Some("(bc)"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn node_covering(&self, span: Range<usize>) -> Option<Node<'_>> {
        let holds = |(start, node): &(usize, Node<'_>)| {
            *start <= span.start && span.start <= span.end && span.end <= start + node.span().len()
        };
        // The stored tree has the offsets, and the shaped tree says which nodes on the way down are shown.
        let top = Some((self.root_offset(), self.stored_root())).filter(holds);
        let mut stored = std::iter::successors(top, |&(start, node)| {
            let is_leaf = node.is_token() && !node.tree.kinds.is_shaped;
            (!is_leaf).then(|| node.placed_children(start))?.into_iter().rfind(holds)
        })
        .map(|(_, node)| node);
        if !self.kinds.is_shaped {
            return stored.last();
        }
        let root = self.root();
        let mut shown = stored.find(|node| *node == root)?;
        let mut children: Vec<Node<'_>> = shown.children().collect();
        for node in stored {
            if !shown.is_token() && children.contains(&node) {
                (shown, children) = (node, node.children().collect());
            }
        }
        Some(shown)
    }
}
