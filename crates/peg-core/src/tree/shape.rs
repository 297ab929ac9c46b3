//! Shows a tree as the shapes of its rules have it. All is stored, so shaping costs a parse nothing.

use std::fmt;

use super::kinds::Under;
use super::node::{ChildNodes, Node};
use super::storage::Tree;
use crate::definition::Shape;

/// Rules that are passed through can nest without bound, so below this depth they are listed without recursion.
const MOST_RECURSION: u32 = 8;

impl Tree<'_> {
    /// The match of the rule that the parse started with, or what stands for it if it is culled.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new(r#"@cull sum ::= digit +/ "+"  digit ::= [0-9]"#)?);
    /// assert_eq!(parser.parse("1+2")?.root().name(), "sum");
    /// assert_eq!(parser.parse("1")?.root().name(), "digit");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn root(&self) -> Node<'_> {
        if self.kinds.is_shaped { self.stored_root().culled() } else { self.stored_root() }
    }
}

impl<'t> Node<'t> {
    /// The rules and captures that matched directly inside it, as their [`Shape`]s have them.
    /// Literals and classes have no node.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r#"pair ::= name "=" value:[0-9]+  name ::= [a-z]+"#)?;
    /// let tree = Parser::new(&grammar).parse("x=1")?;
    /// let children: Vec<_> = tree.root().children().map(|child| (child.name(), child.is_capture())).collect();
    /// assert_eq!(children, [("name", false), ("value", true)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + use<'t> {
        if self.tree.kinds.is_shaped { self.shaped_children() } else { self.stored_children() }.into_iter()
    }

    /// The index of the alternative that it took, from 0, if its rule is `@numbered` and has several.
    ///
    /// A rule with one alternative counts those of the first choice directly in it, and a precedence level
    /// counts its operators.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r#"@numbered size ::= "small" | "medium" | "large""#)?;
    /// assert_eq!(Parser::new(&grammar).parse("large")?.root().alternative(), Some(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn alternative(self) -> Option<usize> {
        self.tree.kinds.traits(self.kind()).filter(|traits| traits.numbered)?;
        self.stored_children().into_iter().find_map(Node::number).map(usize::from)
    }

    /// Its children with no rule hidden, passed through or culled, so also its spacing and comments.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r##"line ::= name comment  name ::= [a-z]+  @hide comment ::= "#" _*"##)?;
    /// let tree = Parser::new(&grammar).parse("x# why")?;
    /// assert_eq!((tree.root().children().count(), tree.root().unshaped_children().count()), (1, 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unshaped_children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + use<'t> {
        self.flattened(|node| if node.number().is_some() { Shape::Pass } else { Shape::Node }).into_iter()
    }

    pub(super) fn number(self) -> Option<u16> {
        self.tree.kinds.number(self.kind())
    }

    #[inline]
    fn shape(self) -> Shape {
        let kinds = &self.tree.kinds;
        kinds.shape_of(self.id.kind).unwrap_or_else(|| kinds.shape(self.kind()))
    }

    fn tree_type(self) -> Option<&'t str> {
        self.tree.kinds.traits(self.kind())?.tree_type.as_deref()
    }

    fn shaped_children(self) -> ChildNodes<'t> {
        let mut children = ChildNodes::new();
        self.each_child_reversed(&mut |child| children.push(child));
        children.reverse();
        children
    }

    /// Visits its [`children`](Self::children), last first.
    #[inline]
    pub(super) fn each_child_reversed(self, visit: &mut impl FnMut(Node<'t>)) {
        self.each_shown_reversed(MOST_RECURSION, visit);
    }

    fn each_shown_reversed(self, depth: u32, visit: &mut impl FnMut(Node<'t>)) {
        let mut show = |child: Node<'t>| match child.shape() {
            Shape::Node => visit(child),
            Shape::Hide => {}
            Shape::Pass if depth > 0 => child.each_shown_reversed(depth - 1, visit),
            Shape::Pass => child.flattened(Node::shape).into_iter().rev().for_each(|it| visit(it.culled())),
            Shape::Cull | Shape::Collapse => visit(child.culled()),
        };
        match self.kind().under {
            Under::Children => self.tree.each_stored_child_reversed(self.id.record, show),
            Under::Kind(inner) => self.tree.stored(self.id.record, inner).into_iter().for_each(show),
            Under::Interior | Under::Edited => {
                self.stored_children().iter().rev().for_each(|&child| show(child))
            }
        }
    }

    fn flattened(self, shape: fn(Node<'t>) -> Shape) -> ChildNodes<'t> {
        let (mut work, mut children) = (self.stored_children(), ChildNodes::new());
        while let Some(node) = work.pop() {
            match shape(node) {
                Shape::Hide => {}
                Shape::Pass => work.extend(node.stored_children()),
                _ => children.push(node),
            }
        }
        children.reverse();
        children
    }

    fn culled(self) -> Node<'t> {
        std::iter::successors(Some(self), |node| node.stand_in()).last().unwrap_or(self)
    }

    /// The child that stands in its place.
    fn stand_in(self) -> Option<Node<'t>> {
        let is_wrapper = |node: Node<'t>| {
            let mut inner = std::iter::successors(node.unwrapped(), |capture| capture.unwrapped());
            inner.any(|inner| !inner.is_capture())
        };
        match self.shape() {
            Shape::Cull if is_wrapper(self) => {}
            Shape::Collapse => {}
            _ => return None,
        }
        let only =
            |node: &Node<'t>| if let [only] = node.flattened(Node::shape)[..] { Some(only) } else { None };
        let child = std::iter::successors(only(&self), only).find(|child| !child.is_capture())?;
        (!child.is_error() && self.tree_type().is_none_or(|own| child.tree_type() == Some(own)))
            .then_some(child)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tree").field(&self.root()).finish()
    }
}
