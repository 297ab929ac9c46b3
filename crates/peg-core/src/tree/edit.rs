//! Makes a new tree from an old one. Only the paths to the changes are new; all else is the old nodes.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashMap;

use super::kinds::{KindId, Kinds, LayerId, NodeKind, Under};
use super::node::Node;
use super::records::Records;
use super::storage::{Edited, Link, NodeId, Tree};
use super::view::View;

/// Changes to a tree, which [`finish`](Self::finish) makes all at once.
///
/// A node brings its text along, and the text around it stays. Nothing checks the result against the grammar, so
/// commas and brackets are for the caller to add.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let mut parser = Parser::new(&Grammar::new(r#"sum ::= term +/ "+"  term ::= [a-z0-9]+"#)?);
/// let (old, value) = (parser.parse("x+y")?, parser.parse_rule("term", "42")?);
/// let terms: Vec<_> = old.root().children().collect();
///
/// let new = old.edit().replace(terms[0], value.root()).finish();
/// assert_eq!((old.text(), new.text()), ("x+y", "42+y"));
/// assert_eq!(new.root().children().next_back(), Some(terms[1]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Edit<'t> {
    tree: &'t Tree<'t>,
    changes: HashMap<Node<'t>, NodeChange<'t>>,
    keeps_comments: bool,
}

#[derive(Default)]
struct NodeChange<'t> {
    before: Vec<Node<'t>>,
    instead: Option<Option<Node<'t>>>,
    after: Vec<Node<'t>>,
}

impl Tree<'_> {
    /// Starts a changed copy of this tree, which stays as it is.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let old = Parser::new(&Grammar::new("word ::= letter+  letter ::= [a-z]")?).parse("cart")?;
    /// let letters: Vec<_> = old.root().children().collect();
    /// assert_eq!(old.edit().remove(letters[2]).finish().text(), "cat");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn edit(&self) -> Edit<'_> {
        Edit { tree: self, changes: HashMap::new(), keeps_comments: false }
    }
}

impl<'t> Edit<'t> {
    fn change(mut self, at: impl View<'t>, make: impl FnOnce(&mut NodeChange<'t>)) -> Self {
        make(self.changes.entry(at.node()).or_default());
        self
    }

    /// Makes all the changes of this edit keep the comments around the nodes that they replace or remove.
    ///
    /// A node ends with the [spacing](Node::trimmed_span) after its last token, so by default those comments go with
    /// it. With this set, the old node's spacing follows the new node, in place of the white space that the new node
    /// ends with. The spacing of a removed node stays if it holds a comment.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new(r#"
    ///     names ::= name*
    ///     @token name    ::= [a-z]+ spacing
    ///     @token spacing ::= (" " | "(" ^[)]* ")")*
    /// "#)?);
    /// let (old, new) = (parser.parse("a (why) b")?, parser.parse_rule("name", "x ")?);
    /// let a = old.root().children().next().unwrap();
    /// assert_eq!(old.edit().replace(a, new.root()).finish().text(), "x b");
    /// assert_eq!(old.edit().keep_comments().replace(a, new.root()).finish().text(), "x (why) b");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn keep_comments(self) -> Self {
        Self { keeps_comments: true, ..self }
    }

    /// Puts `new`, which can be of any tree, in place of `old`. No other change applies inside either.
    pub fn replace(self, old: impl View<'t>, new: impl View<'t>) -> Self {
        self.change(old, |change| change.instead = Some(Some(new.node())))
    }

    /// Leaves `old` out, unless the parse started with it.
    pub fn remove(self, old: impl View<'t>) -> Self {
        self.change(old, |change| change.instead = Some(None))
    }

    /// Adds `new` before `sibling`, unless the parse started with that.
    pub fn insert_before(self, sibling: impl View<'t>, new: impl View<'t>) -> Self {
        self.change(sibling, |change| change.before.push(new.node()))
    }

    /// Adds `new` after `sibling`, unless the parse started with that.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new(r#"block ::= step*  step ::= [a-z]+ ";""#)?);
    /// let (old, log) = (parser.parse("open;close;")?, parser.parse_rule("step", "log;")?);
    /// let open = old.root().children().next().unwrap();
    /// assert_eq!(old.edit().insert_after(open, log.root()).finish().text(), "open;log;close;");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert_after(self, sibling: impl View<'t>, new: impl View<'t>) -> Self {
        self.change(sibling, |change| change.after.push(new.node()))
    }

    /// The new tree.
    ///
    /// # Panics
    ///
    /// If its text has 4 GiB or more.
    pub fn finish(mut self) -> Tree<'t> {
        let (root, text, start) = (self.tree.stored_root(), self.tree.text(), self.tree.root_offset());
        let mut tasks = vec![CopyTask::Text(&text[start + root.text().len()..])];
        match self.changes.remove(&root).and_then(|change| change.instead?) {
            // A root can have no siblings, so the old spacing goes around it as plain text.
            Some(new) if self.keeps_comments => {
                let (before, after) = root.margins();
                tasks.extend([CopyTask::Text(after), CopyTask::Add(new, false), CopyTask::Text(before)]);
            }
            Some(new) => tasks.push(CopyTask::Add(new, false)),
            None => tasks.push(CopyTask::Add(root, true)),
        }
        let mut targets: Vec<_> =
            self.changes.keys().map(|node| (node.identity().0, node.id.start, node.id.end)).collect();
        targets.sort_unstable();
        let mut copy = Copying {
            tasks,
            text: text[..start].into(),
            kinds: Kinds::new(self.tree.kinds.grammars[0].clone()),
            kind_ids: HashMap::new(),
            edited: Edited::default(),
            parsed: HashMap::new(),
            open: Vec::new(),
        };
        copy.kinds.is_shaped |= self.tree.kinds.is_shaped;
        while let Some(task) = copy.tasks.pop() {
            match task {
                CopyTask::Text(text) => copy.text.push_str(text),
                CopyTask::Visit(node) => match self.changes.get(&node) {
                    None => copy.tasks.push(CopyTask::Add(node, true)),
                    Some(NodeChange { before, instead, after }) => {
                        let as_it_is = |node: &Node<'t>| CopyTask::Add(*node, false);
                        let own = match *instead {
                            None => vec![CopyTask::Add(node, true)],
                            Some(new) if self.keeps_comments => in_spacing_of(node, new),
                            Some(new) => new.iter().map(as_it_is).collect(),
                        };
                        copy.tasks.extend(
                            before.iter().map(as_it_is).chain(own).chain(after.iter().map(as_it_is)).rev(),
                        );
                    }
                },
                CopyTask::Add(node, changes)
                    if node.tree.edited.is_some() || changes && self.reaches_into(node, &targets) =>
                {
                    copy.open(node, changes)
                }
                CopyTask::Add(node, _) => copy.share(node),
                CopyTask::Respace(node, spacing) => copy.respace(node, spacing),
                CopyTask::Close(node, start, first) => copy.close(node, start, first),
            }
        }
        copy.edited.links.append(&mut copy.open);
        let tree = Tree::new(copy.text.into(), Records::default(), Arc::new(copy.kinds));
        Tree { edited: Some(Arc::new(copy.edited)), ..tree }
    }

    /// Whether a change, other than its own, may lie in `node`. `targets` are the trees and spans of all.
    fn reaches_into(&self, node: Node<'t>, targets: &[(usize, u32, u32)]) -> bool {
        let (tree, NodeId { start, end, .. }) = node.identity();
        let later = &targets[targets.partition_point(|&target| target < (tree, start, 0))..];
        let near = later.iter().take_while(|target| target.0 == tree && target.1 <= end);
        near.filter(|target| target.2 <= end).nth(self.changes.contains_key(&node).into()).is_some()
    }
}

/// The tasks that put `new`, or nothing, in place of `old` and keep the comments around that.
fn in_spacing_of<'t>(old: Node<'t>, new: Option<Node<'t>>) -> Vec<CopyTask<'t>> {
    let (before, after) = old.margins();
    let spacing = old.last_spacing().filter(|spacing| spacing.text() == after);
    let kept = spacing.map_or(CopyTask::Text(after), |spacing| CopyTask::Add(spacing, false));
    match (new, spacing) {
        (None, _) if [before, after].iter().all(|it| it.trim_start().is_empty()) => Vec::new(),
        (None, _) => vec![CopyTask::Text(before), kept],
        (Some(new), Some(spacing))
            if new.last_spacing().is_some_and(|own| own.text().trim_start().is_empty()) =>
        {
            vec![CopyTask::Text(before), CopyTask::Respace(new, spacing)]
        }
        (Some(new), _) => vec![CopyTask::Text(before), CopyTask::Add(new, false), kept],
    }
}

enum CopyTask<'t> {
    Text(&'t str),
    /// Adds the node with its change.
    Visit(Node<'t>),
    /// With whether changes apply inside it.
    Add(Node<'t>, bool),
    /// Adds the first node, with the second in place of the spacing that it ends with.
    Respace(Node<'t>, Node<'t>),
    /// With where its text starts, and its first link among those that are open.
    Close(Node<'t>, usize, usize),
}

struct Copying<'t> {
    tasks: Vec<CopyTask<'t>>,
    text: String,
    kinds: Kinds,
    kind_ids: HashMap<NodeKind, KindId>,
    edited: Edited<'t>,
    /// The index of each tree in `edited`, by its identity.
    parsed: HashMap<usize, usize>,
    /// The children of the new nodes that are not closed.
    open: Vec<Link>,
}

impl<'t> Copying<'t> {
    fn share(&mut self, node: Node<'t>) {
        let index = *self.parsed.entry(node.identity().0).or_insert_with(|| {
            self.edited.parsed.push(node.tree.clone());
            self.edited.parsed.len() - 1
        });
        self.open.push(Link { parsed: Some(index), id: node.id, offset: self.text.len() });
        self.text.push_str(node.text());
    }

    fn open(&mut self, node: Node<'t>, changes: bool) {
        self.tasks.push(CopyTask::Close(node, self.text.len(), self.open.len()));
        let (text, mut end) = (node.tree.text(), node.span().end);
        for (start, child) in node.placed_children(node.span().start).into_iter().rev() {
            self.tasks.push(CopyTask::Text(&text[start + child.text().len()..end]));
            self.tasks.push(if changes { CopyTask::Visit(child) } else { CopyTask::Add(child, false) });
            end = start;
        }
        self.text.push_str(&text[node.span().start..end]);
    }

    fn respace(&mut self, node: Node<'t>, spacing: Node<'t>) {
        if node.is_spacing() {
            return self.tasks.push(CopyTask::Add(spacing, false));
        }
        let (kept, last) = (self.tasks.len(), node.last_spaced_child());
        self.open(node, false);
        let is_last =
            |task: &&mut CopyTask<'t>| matches!(task, CopyTask::Add(child, _) if Some(*child) == last);
        if let Some((task, last)) = self.tasks[kept..].iter_mut().find(is_last).zip(last) {
            *task = CopyTask::Respace(last, spacing);
        }
    }
    fn close(&mut self, node: Node<'t>, offset: usize, first: usize) {
        let (old, Edited { nodes, links, .. }) = (node.kind(), &mut self.edited);
        let grammar = &node.tree.kinds.grammars[old.grammar.index()];
        let known = self.kinds.grammars.iter().position(|known| known.ptr_eq(grammar));
        let grammar = known.map_or_else(|| self.kinds.add_grammar(grammar.clone()), LayerId::new);
        let kind = NodeKind { grammar, symbol: old.symbol, under: Under::Edited };
        let kind = *self.kind_ids.entry(kind).or_insert_with(|| self.kinds.add(kind));
        let end = u32::try_from(self.text.len()).expect("the text of a tree has less than 4 GiB");
        let id = NodeId { kind, record: nodes.len() as u32, start: offset as u32, end };
        nodes.push(links.len()..links.len() + self.open.len() - first);
        links.extend(self.open.drain(first..));
        self.open.push(Link { parsed: None, id, offset });
    }
}

impl fmt::Debug for Edit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit").field("changes", &self.changes.len()).finish_non_exhaustive()
    }
}
