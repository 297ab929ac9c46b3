//! Moves through a tree one step at a time.
//!
//! Records are stored children first, so a node's children can only be read from the last to the first. A cursor
//! reads them when it steps down, and keeps them on a stack until it steps up again.

use std::fmt;

use super::kinds::{KindId, TEXT, Under};
use super::node::Node;
use crate::definition::Shape;

/// A position in a tree, which moves to a child, a sibling or the parent. [`Node::cursor`] makes one.
///
/// To a cursor, a [token](Node::is_token) is a leaf. It never leaves the node that it started at.
///
/// A step allocates nothing. The cursor owns a stack of the siblings along its path, which grows only when a path has
/// more of them than any before, and which [`reset`](Self::reset) keeps.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let tree = Parser::new(&Grammar::new(r#"pair ::= key "=" value  key ::= [a-z]+  value ::= [0-9]+"#)?).parse("x=1")?;
/// let mut cursor = tree.root().cursor();
/// assert!(cursor.goto_first_child() && cursor.goto_next_sibling());
/// assert_eq!((cursor.node().name(), cursor.depth()), ("value", 1));
/// assert!(!cursor.goto_next_sibling());
/// assert!(cursor.goto_parent());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Cursor<'t> {
    here: Foothold<'t>,
    path: Vec<Foothold<'t>>,
    /// The kinds of the wrappers above the node. Most steps go through a wrapper, which differs from its only child in
    /// nothing but the kind, so it takes no foothold.
    wrappers: Vec<KindId>,
    /// The children of each node on the path, last first. An only child of the same record is left out.
    siblings: Vec<Node<'t>>,
}

/// A node, where its siblings start on the stack, and its own index there. They end where the next level starts.
#[derive(Clone, Copy)]
struct Foothold<'t> {
    node: Node<'t>,
    start: u32,
    index: u32,
    /// How many wrappers lie between the node and the one at `index`.
    wrappers: u32,
}

impl<'t> Node<'t> {
    /// A [`Cursor`] at this node.
    pub fn cursor(self) -> Cursor<'t> {
        let here = Foothold { node: self, start: 0, index: 0, wrappers: 0 };
        Cursor {
            here,
            path: Vec::with_capacity(64),
            wrappers: Vec::with_capacity(256),
            siblings: Vec::with_capacity(64),
        }
    }

    /// This node and all the nodes inside it, each before its children. A token counts as a leaf.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let tree = Parser::new(&Grammar::new(r#"list ::= "(" (list | name)* ")"  name ::= [a-z]"#)?).parse("(a(b))")?;
    /// assert_eq!(tree.root().descendants().map(|it| it.text()).collect::<Vec<_>>(), ["(a(b))", "a", "(b)", "b"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> + use<'t> {
        let (mut next, mut work) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let node = next.take().or_else(|| work.pop())?;
            next = node.step_down(&mut work);
            Some(node)
        })
    }

    /// Gives the child that shares this node's record, or else pushes its children, last first.
    #[inline(always)]
    fn step_down(mut self, stack: &mut Vec<Node<'t>>) -> Option<Node<'t>> {
        let (tree, kinds) = (self.tree, &*self.tree.kinds);
        match kinds.get(self.id.kind).map(|kind| kind.under) {
            _ if kinds.is_token(self.id.kind).unwrap_or_else(|| self.is_token()) => {}
            Some(Under::Kind(TEXT)) => {}
            Some(Under::Kind(inner))
                if inner.is_node() && (!kinds.is_shaped || kinds.shape_of(inner) == Some(Shape::Node)) =>
            {
                self.id.kind = inner;
                return Some(self);
            }
            Some(Under::Children) if !kinds.is_shaped => {
                tree.each_stored_child_reversed(self.id.record, |child| stack.push(child))
            }
            _ => self.push_children(stack),
        }
        None
    }

    #[inline(never)]
    fn push_children(self, stack: &mut Vec<Node<'t>>) {
        self.each_child_reversed(&mut |child| stack.push(child));
    }
}

impl<'t> Cursor<'t> {
    /// The node that the cursor is at.
    #[inline]
    pub fn node(&self) -> Node<'t> {
        self.here.node
    }

    /// How many steps down it is from where it started.
    pub fn depth(&self) -> usize {
        self.path.len() + self.wrappers.len()
    }

    /// Starts again at `node`.
    pub fn reset(&mut self, node: Node<'t>) {
        self.here = Foothold { node, start: 0, index: 0, wrappers: 0 };
        self.path.clear();
        self.wrappers.clear();
        self.siblings.clear();
    }

    /// Moves to the first child. Like every move, it returns `false` and stays if there is no such node.
    #[inline]
    pub fn goto_first_child(&mut self) -> bool {
        let start = self.siblings.len();
        if let Some(only) = self.here.node.step_down(&mut self.siblings) {
            self.wrappers.push(std::mem::replace(&mut self.here.node.id.kind, only.id.kind));
            self.here.wrappers += 1;
            return true;
        }
        let Some(&node) = self.siblings[start..].last() else { return false };
        self.path.push(self.here);
        self.here =
            Foothold { node, start: start as u32, index: self.siblings.len() as u32 - 1, wrappers: 0 };
        true
    }

    /// Moves to the last child.
    pub fn goto_last_child(&mut self) -> bool {
        let has_child = self.goto_first_child();
        if has_child {
            self.goto_sibling(self.here.start);
        }
        has_child
    }

    /// Moves to the next child of the same parent.
    #[inline]
    pub fn goto_next_sibling(&mut self) -> bool {
        self.here.wrappers == 0 && self.here.index > self.here.start && self.goto_sibling(self.here.index - 1)
    }

    /// Moves to the previous child of the same parent.
    pub fn goto_previous_sibling(&mut self) -> bool {
        self.goto_sibling(self.here.index + 1)
    }

    #[inline]
    fn goto_sibling(&mut self, index: u32) -> bool {
        let Some(&node) = self.siblings.get(index as usize).filter(|_| self.here.wrappers == 0) else {
            return false;
        };
        (self.here.node, self.here.index) = (node, index);
        true
    }

    /// Moves to the parent.
    #[inline]
    pub fn goto_parent(&mut self) -> bool {
        if self.here.wrappers > 0
            && let Some(kind) = self.wrappers.pop()
        {
            (self.here.node.id.kind, self.here.wrappers) = (kind, self.here.wrappers - 1);
            return true;
        }
        let Some(parent) = self.path.pop() else { return false };
        self.siblings.truncate(self.here.start as usize);
        self.here = parent;
        true
    }
}

impl fmt::Debug for Cursor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").field("node", &self.node()).field("depth", &self.depth()).finish()
    }
}
