//! Serializes a tree as a flat list, in which a node names its parent by its index.
//!
//! Serde follows nested values by recursion, both to write and to read them, and a tree can be as deep as its text is
//! long. A list has the same depth for every tree.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::node::Node;
use super::storage::Tree;

/// A node and where its text starts. In an edited tree, that is not the start of the node's own span.
type Placed<'t> = (usize, Node<'t>);

#[derive(Clone, Copy)]
struct FlatNode<'t> {
    node: Node<'t>,
    start: usize,
    parent: Option<usize>,
}

/// `root` and all the nodes inside it, each before its children. It is a `Vec`, as some formats need the length first.
fn flatten((start, node): Placed<'_>) -> Vec<FlatNode<'_>> {
    let (mut list, mut work) = (Vec::new(), vec![FlatNode { node, start, parent: None }]);
    while let Some(flat) = work.pop() {
        let (FlatNode { node, start, .. }, parent) = (flat, Some(list.len()));
        let child = |(start, node)| FlatNode { node, start, parent };
        if node.tree.edited.is_some() {
            work.extend(locate(node.children(), &node.placed_children(start)).into_iter().rev().map(child));
        } else {
            work.extend(
                node.children().rev().map(|it| child((start + (it.span().start - node.span().start), it))),
            );
        }
        list.push(flat);
    }
    list
}

/// Places the nodes `wanted`, which are in order. The shapes of rules may have lifted them from deep inside `stored`.
fn locate<'t>(wanted: impl Iterator<Item = Node<'t>>, stored: &[Placed<'t>]) -> Vec<Placed<'t>> {
    let mut work: Vec<_> = stored.iter().rev().copied().collect();
    let find = |wanted| loop {
        match work.pop()? {
            (start, node) if node == wanted => return Some((start, node)),
            (start, node) => work.extend(node.placed_children(start).into_iter().rev()),
        }
    };
    wanted.filter_map(find).collect()
}

/// A struct of the `text`, and of the `nodes` as the [root](Tree::root) serializes them.
impl Serialize for Tree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let root = locate([self.root()].into_iter(), &[(self.root_offset(), self.stored_root())]);
        let mut fields = serializer.serialize_struct("Tree", 2)?;
        fields.serialize_field("text", self.text())?;
        fields.serialize_field("nodes", &root.into_iter().next().map(flatten).unwrap_or_default())?;
        fields.end()
    }
}

/// A flat list of the node and all the nodes inside it, each before its children, so that no tree is too deep.
///
/// Each has a `name`; a `type`, which is `rule`, `token`, `capture` or `error`; the `start` and `end` of its bytes in
/// the text of the tree; the index of its `parent` in the list, which the first lacks; and its
/// [`alternative`](Node::alternative), if it has one.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        flatten((self.span().start, *self)).serialize(serializer)
    }
}

impl Serialize for FlatNode<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { node, start, parent } = *self;
        let sort = match node {
            _ if node.is_error() => "error",
            _ if node.is_capture() => "capture",
            _ if node.is_token() => "token",
            _ => "rule",
        };
        let mut fields = serializer.serialize_struct("Node", 6)?;
        fields.serialize_field("name", node.name())?;
        fields.serialize_field("type", sort)?;
        fields.serialize_field("start", &start)?;
        fields.serialize_field("end", &(start + node.span().len()))?;
        fields.serialize_field("parent", &parent)?;
        fields.serialize_field("alternative", &node.alternative())?;
        fields.end()
    }
}
