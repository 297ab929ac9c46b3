//! What the typed views of a grammar have in common.

use super::node::Node;

/// A node whose rule or tree type is known to the compiler. `peg-codegen` makes these from a grammar.
///
/// ```
/// use peg_core::{Grammar, Node, Parser, View};
///
/// #[derive(Clone, Copy)]
/// struct Number<'t>(Node<'t>);
///
/// impl<'t> View<'t> for Number<'t> {
///     fn cast(node: Node<'t>) -> Option<Self> {
///         (node.name() == "number").then_some(Self(node))
///     }
///
///     fn node(self) -> Node<'t> {
///         self.0
///     }
/// }
///
/// let tree = Parser::new(&Grammar::new("number ::= [0-9]+")?).parse("42")?;
/// assert_eq!(Number::cast(tree.root()).map(View::text), Some("42"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
