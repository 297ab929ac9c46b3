//! Side tables.

use hashbrown::HashMap;

use super::node::Node;
use super::view::View;

/// A value for each of some nodes, which decorates trees without changing them. It takes nodes and views alike,
/// of any number of trees. A node that an [edit](crate::Tree::edit) has left alone keeps its value.
///
/// ```
/// use peg_core::{Grammar, NodeMap, Parser};
///
/// let tree = Parser::new(&Grammar::new(r#"list ::= name +/ ","  name ::= [a-z]+"#)?).parse("a,bcd")?;
/// let lengths: NodeMap<usize> = tree.root().children().map(|name| (name, name.text().len())).collect();
/// assert_eq!(lengths.get(tree.root().children().next_back().unwrap()), Some(&3));
/// assert_eq!(lengths.get(tree.root()), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct NodeMap<'t, T>(HashMap<Node<'t>, T>);

impl<'t, T> NodeMap<'t, T> {
    /// An empty table.
    pub fn new() -> Self {
        Self(HashMap::new())
    }

    /// Gives `node` this value, and returns the one that it had.
    pub fn insert(&mut self, node: impl View<'t>, value: T) -> Option<T> {
        self.0.insert(node.node(), value)
    }

    /// The value of `node`.
    pub fn get(&self, node: impl View<'t>) -> Option<&T> {
        self.0.get(&node.node())
    }

    /// The same, to change.
    pub fn get_mut(&mut self, node: impl View<'t>) -> Option<&mut T> {
        self.0.get_mut(&node.node())
    }

    /// Takes the value of `node` away.
    pub fn remove(&mut self, node: impl View<'t>) -> Option<T> {
        self.0.remove(&node.node())
    }

    /// The nodes with their values, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (Node<'t>, &T)> {
        self.0.iter().map(|(node, value)| (*node, value))
    }
}

impl<T> Default for NodeMap<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'t, V: View<'t>, T> FromIterator<(V, T)> for NodeMap<'t, T> {
    fn from_iter<I: IntoIterator<Item = (V, T)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(node, value)| (node.node(), value)).collect())
    }
}
