//! What a tree owns: its text, its records and their kinds, or the nodes that an edit has made.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::kinds::{KindId, Kinds, LayerId, NodeKind, Symbol, TEXT, Under};
use super::records::Records;
use crate::grammar::Grammar;
use crate::input::Input;

/// A lossless syntax tree: it holds its text, and a node for each rule and capture that matched. It is cheap to
/// clone.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let tree = Parser::new(&Grammar::new(r#"list ::= name +/ ","  name ::= [a-z]+"#)?).parse("x,y")?;
/// assert_eq!((tree.text(), tree.root().name()), ("x,y", "list"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tree<'s> {
    pub(crate) input: Arc<Input<'s>>,
    /// Its address is the identity of the tree.
    pub(crate) records: Arc<Records>,
    pub(crate) kinds: Arc<Kinds>,
    pub(super) edited: Option<Arc<Edited<'s>>>,
    /// It is made when a node is first asked for its parent or a sibling.
    pub(super) families: Arc<OnceLock<Families>>,
}

impl<'s> Tree<'s> {
    pub(crate) fn new(input: Input<'s>, records: Records, kinds: Arc<Kinds>) -> Self {
        Self {
            input: Arc::new(input),
            records: Arc::new(records),
            kinds,
            edited: None,
            families: Arc::default(),
        }
    }

    /// One error node, up to `end`.
    pub(crate) fn of_error(input: Input<'s>, end: u32, grammar: &Grammar) -> Self {
        let (mut records, mut kinds) = (Records::new(0, 0), Kinds::new(grammar.clone()));
        records.push_leaf(
            kinds.add(NodeKind { grammar: LayerId::BASE, symbol: Symbol::Error, under: Under::Kind(TEXT) }),
            end,
        );
        Self::new(input, records, Arc::new(kinds))
    }

    /// The tree of a hook, with only the records of its root if they can be copied alone. It shares the text of `owned`,
    /// which must be that of the same parse. So it costs what its root does, and not what has been parsed so far.
    #[doc(hidden)]
    pub fn root_over(&self, owned: &Tree<'static>) -> Tree<'static> {
        let records = self.records.last_alone().map_or_else(|| self.records.clone(), Arc::new);
        Tree {
            input: owned.input.clone(),
            records,
            kinds: self.kinds.clone(),
            edited: None,
            families: Arc::default(),
        }
    }

    /// The whole input.
    pub fn text(&self) -> &str {
        self.input.text()
    }

    /// The same tree, holding its own copy of the text.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let text = String::from("42");
    /// let tree = Parser::new(&Grammar::new("number ::= [0-9]+")?).parse(&text)?.into_owned();
    /// drop(text);
    /// assert_eq!(tree.text(), "42");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn into_owned(self) -> Tree<'static> {
        let input = Arc::new(Arc::unwrap_or_clone(self.input).into_owned());
        let edited = self.edited.map(|edited| Arc::new(Arc::unwrap_or_clone(edited).into_owned()));
        Tree { input, records: self.records, kinds: self.kinds, edited, families: self.families }
    }
}

/// Names a node without borrowing its tree; [`Tree::node`] gives the node back.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let tree = Parser::new(&Grammar::new("number ::= digit+  digit ::= [0-9]")?).parse("42")?;
/// let last = tree.root().children().next_back().unwrap().id();
/// let moved = Box::new(tree);
/// assert_eq!(moved.node(last).text(), "2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId {
    pub(super) kind: KindId,
    pub(super) record: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// The nodes of a tree with their parents. Siblings stand side by side.
///
/// A node that shares its record with its parent has no entry, and neither has a node inside a token.
pub(super) struct Families {
    /// Each node, with the entry of its parent or of the node that wraps its parent. The first is the root.
    pub(super) entries: Vec<(NodeId, u32)>,
    /// For each record, the first entry that has it, counted from 1.
    pub(super) by_record: Vec<Option<std::num::NonZeroU32>>,
}
/// The nodes that an edit has made. They are copied by the next edit, so no chain of old versions stays alive.
#[derive(Clone, Default)]
pub(super) struct Edited<'s> {
    /// The parsed trees whose nodes it shares.
    pub(super) parsed: Vec<Tree<'s>>,
    /// For each new node, its stretch of `links`. The last link is the root.
    pub(super) nodes: Vec<Range<usize>>,
    pub(super) links: Vec<Link>,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The index of the parsed tree, unless the node is new.
    pub(super) parsed: Option<usize>,
    pub(super) id: NodeId,
    /// Where its text starts in the new tree.
    pub(super) offset: usize,
}

impl Edited<'_> {
    fn into_owned(self) -> Edited<'static> {
        Edited {
            parsed: self.parsed.into_iter().map(Tree::into_owned).collect(),
            nodes: self.nodes,
            links: self.links,
        }
    }
}
