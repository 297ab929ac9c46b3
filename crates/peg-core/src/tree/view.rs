//! What the typed views of a grammar have in common.

use super::node::Node;

/// A node whose rule or tree type is known to the compiler. `peg-codegen` makes these from a grammar.
pub trait View<'t>: Copy {
    /// The view of `node`, if that is of the right rule.
    fn cast(node: Node<'t>) -> Option<Self>;

    /// The node that it is a view of.
    fn node(self) -> Node<'t>;

    /// The text that it matched.
    fn text(self) -> &'t str {
        self.node().text()
    }
}

impl<'t> View<'t> for Node<'t> {
    fn cast(node: Node<'t>) -> Option<Self> {
        Some(node)
    }

    fn node(self) -> Node<'t> {
        self
    }
}
