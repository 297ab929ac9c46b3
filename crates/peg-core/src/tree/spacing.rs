//! Tells the code in a tree from the spacing and the comments around it.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::kinds::{Symbol, Under};
use super::node::Node;
use crate::scan::Meter;

impl<'t> Node<'t> {
    /// Its [span](Self::span) without the spacing at its start and its end.
    ///
    /// *Spacing* is what the grammar's `@spacing` rule matches, or a rule that is called `spacing`.
    pub fn trimmed_span(self) -> Range<usize> {
        let Range { start, end } = self.span();
        let end = self.trim_end(end);
        self.trim_start(start).min(end)..end
    }

    /// Its text without the white space and the comments around it. [`trimmed_span`](Self::trimmed_span) says what
    /// counts as those.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r##"
    ///     names ::= spacing name*
    ///     @token name    ::= [a-z]+ spacing
    ///     @token spacing ::= (" " | "#" ^[\n]*)*
    /// "##)?;
    /// assert_eq!(Parser::new(&grammar).parse(" a b # two names")?.root().trimmed_text(), "a b");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trimmed_text(self) -> &'t str {
        &self.tree.text()[self.trimmed_span()]
    }

    /// The tokens in it, in order, leaving out [spacing](Self::trimmed_span). A literal in a rule is no token.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r#"
    ///     sum ::= spacing number (plus number)*
    ///     @token number  ::= [0-9]+ spacing
    ///     @token plus    ::= "+" spacing
    ///     @token spacing ::= " "*
    /// "#)?;
    /// let tree = Parser::new(&grammar).parse(" 1 + 23")?;
    /// assert_eq!(tree.root().tokens().map(|it| it.trimmed_text()).collect::<Vec<_>>(), ["1", "+", "23"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tokens(self) -> impl Iterator<Item = Node<'t>> + use<'t> {
        let mut work = vec![self];
        std::iter::from_fn(move || {
            loop {
                let node = work.pop()?;
                match if node.tree.kinds.is_shaped { node } else { node.chain_end() } {
                    node if node.is_spacing() => {}
                    node if node.is_token() => return Some(node),
                    node => work.extend(node.children().rev()),
                }
            }
        })
    }

    /// The comments in it, in order, with those after its last token.
    ///
    /// A comment is the match of a rule inside [spacing](Self::trimmed_span) that is not all white space. If the
    /// spacing rule calls no other rule for its comments, each match of it that holds a comment is given whole.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r#"
    ///     names ::= name*
    ///     @token name    ::= [a-z]+
    ///     @spacing space ::= " " | comment
    ///     comment        ::= "(" ^[)]* ")"
    /// "#)?;
    /// let tree = Parser::new(&grammar).parse("a (one) b (two)")?;
    /// assert_eq!(tree.root().comments().map(|it| it.text()).collect::<Vec<_>>(), ["(one)", "(two)"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn comments(self) -> impl Iterator<Item = Node<'t>> + use<'t> {
        // Each node to look at, with whether it is directly inside spacing.
        let mut work = vec![(self, false)];
        std::iter::from_fn(move || {
            loop {
                let (node, is_in_spacing) = work.pop()?;
                let node = if is_in_spacing { node } else { node.chain_end() };
                let (is_spacing, kept) = (node.is_spacing(), work.len());
                let rest = node.own_end().map_or(node.text(), |end| &node.tree.text()[end..node.span().end]);
                if rest.trim_start().is_empty() {
                    continue;
                } else if is_in_spacing && !is_spacing {
                    return Some(node);
                }
                work.extend(node.stored_children().into_iter().rev().map(|child| (child, is_spacing)));
                if is_spacing && work[kept..].iter().all(|(child, _)| child.text().trim_start().is_empty()) {
                    work.truncate(kept);
                    return Some(node);
                }
            }
        })
    }

    /// The text of the spacing at its start, and at its end.
    pub(super) fn margins(self) -> (&'t str, &'t str) {
        let (text, whole, own) = (self.tree.text(), self.span(), self.trimmed_span());
        (&text[whole.start..own.start], &text[own.end..whole.end])
    }

    /// The spacing that it ends with, which may be empty.
    pub(super) fn last_spacing(self) -> Option<Self> {
        std::iter::successors(Some(self), |node| node.last_spaced_child()).find(|node| node.is_spacing())
    }

    /// The child that it ends with. Of the empty children only spacing counts.
    pub(super) fn last_spaced_child(self) -> Option<Self> {
        let mut children = self.placed_children(0).into_iter();
        let (start, last) = children.rfind(|(_, child)| !child.span().is_empty() || child.is_spacing())?;
        (start + last.span().len() == self.span().len()).then_some(last)
    }
    pub(super) fn is_spacing(self) -> bool {
        self.tree.kinds.is_spacing(self.id.kind, self.kind())
    }

    /// The first token or spacing among this node and those that share its record, or else the last of them.
    #[inline]
    fn chain_end(mut self) -> Self {
        self.id.kind = self.tree.kinds.chain_end(self.id.kind);
        self
    }

    /// Where a scanned token ends without its spacing, if it has no other spacing and that is quick to find.
    fn own_end(self) -> Option<usize> {
        let kind = self.kind();
        let (Under::Interior, Symbol::Rule(rule)) = (kind.under, kind.symbol) else { return None };
        let (grammar, input) = (&self.tree.kinds.grammars[kind.grammar.index()], &self.tree.input);
        let (scanner, meter) =
            (grammar.scanners().own_scanner(rule, grammar.rules())?, Meter::for_bytes(self.span().len()));
        let end = scanner.scan::<false>(input.seen(), self.id.start as usize, &meter);
        Some(input.original_offset(end.ok()? as u32))
    }

    /// Where its code ends, given that the node ends at `end`.
    fn trim_end(self, mut end: usize) -> usize {
        let mut work: SmallVec<[_; 12]> = smallvec![(end - self.span().len(), self)];
        // A gap before `end` is text that a literal matched.
        while let Some((start, node)) = work.pop().filter(|(start, node)| start + node.span().len() == end) {
            match node.chain_end() {
                node if node.is_spacing() => end = start,
                node if let Some(own) = node.own_end().filter(|&own| own > node.span().start) => {
                    return start + (own - node.span().start);
                }
                // The records lead to the last token at once, so the children, which may be many, are not listed.
                node if let Some(own) = node.last_token_end() => return end - (node.span().end - own),
                node => work.extend(node.placed_children(start)),
            }
        }
        end
    }

    /// Where its code starts, given that the node starts at `start`.
    fn trim_start(self, mut start: usize) -> usize {
        let mut work: SmallVec<[_; 12]> = smallvec![(start, self)];
        while let Some((_, node)) = work.pop().filter(|(at, _)| *at == start) {
            match node.chain_end() {
                node if node.is_spacing() => start += node.span().len(),
                node if node.own_end().is_some_and(|own| own > node.span().start) => break,
                // A chain of operators has its first token at the bottom, and the records lead there at once.
                node if node
                    .first_leaf()
                    .is_some_and(|it| it.own_end().is_some_and(|own| own > it.span().start)) =>
                {
                    break;
                }
                node => work.extend(node.placed_children(start).into_iter().rev()),
            }
        }
        start
    }

    /// The node of the first record that it spans.
    fn first_leaf(self) -> Option<Self> {
        let records = &self.tree.records;
        records.if_plain().filter(|_| self.kind().under == Under::Children)?;
        let first = records.first_descendant(self.id.record);
        Some(self.tree.stored(first, records.get(first).kind())?.chain_end())
    }

    /// Where its last token ends without the spacing, if that token is the last thing in it.
    fn last_token_end(mut self) -> Option<usize> {
        let records = &self.tree.records;
        records.if_plain().filter(|_| self.tree.edited.is_none())?;
        while self.kind().under == Under::Children && !self.is_spacing() {
            let last = records.children_reversed(self.id.record).next()?;
            self = self.tree.stored(last, records.get(last).kind())?.chain_end();
        }
        self.own_end().filter(|&own| own > self.span().start && !self.is_spacing())
    }
}
