//! A parsed text with an index of the macro calls in it.
//!
//! Expansion asks of every node on its way whether it holds a call. The index answers that from the node's span,
//! so no subtree without a call is ever entered.

use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use peg_core::{Node, NodeId, Tree};

use super::signature::Signature;

/// What code needs to know of the language that it was parsed in, in order to be written out.
///
/// A language holds expanders, and expanders take code, so code cannot name the type of a language. The later
/// stages get the language back from this trait by a downcast.
pub(crate) trait Dialect: Any + Send + Sync {
    /// See [`Host::would_join`](crate::Host::would_join).
    fn would_join(&self, left: char, right: char) -> bool;

    /// See [`Host::ends_in_line_comment`](crate::Host::ends_in_line_comment).
    fn ends_in_line_comment(&self, code: &str) -> bool;

    fn is_declaration(&self, rule: &str) -> bool;

    fn annotation(&self, name: &str) -> Option<(&'static str, peg_core::Expr)>;
}

/// The macro that a call names.
#[derive(Clone)]
pub(crate) struct Callee {
    pub(crate) signature: Arc<Signature>,
    /// The language that defines the macro, in which its quotations are parsed.
    pub(crate) home: Arc<dyn Dialect>,
}

pub(crate) struct Parsed {
    pub(crate) tree: Tree<'static>,
    pub(crate) dialect: Arc<dyn Dialect>,
    /// By start, outer before inner.
    calls: Vec<(Range<usize>, NodeId, Callee)>,
    /// The [`order`] of each call, kept apart because every visit of a node searches it.
    orders: Vec<u64>,
    /// For each [`STRETCH`] of the text, how many calls start before it. It is empty if there are no calls.
    earlier: Vec<u32>,
    pub(crate) hazards: OnceLock<Hazards>,
    /// For each character beyond ASCII: where it ends, and how many more bytes than UTF-16 units the text has up to there.
    wide: OnceLock<Vec<(usize, usize)>>,
}

/// What a quotation holds that could change the meaning of the code around it, or in it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hazards {
    /// A name or a scope.
    pub(crate) names: bool,
    /// Something that catches jumps.
    pub(crate) jumps: bool,
}

/// The number of bytes that one entry of [`Parsed::earlier`] stands for.
const STRETCH: usize = 32;

/// Sorts spans by their start, outer before inner.
fn order(span: &Range<usize>) -> u64 {
    (span.start as u64) << 32 | u64::from(!(span.end as u32))
}

impl Parsed {
    /// Indexes the calls in `tree`. `callee` is asked about the name of each `@indexed` rule that matched.
    pub(crate) fn new(
        tree: Tree<'static>,
        dialect: Arc<dyn Dialect>,
        callee: impl Fn(&str) -> Option<Callee>,
    ) -> Self {
        let indexed = tree.indexed();
        let mut calls = Vec::with_capacity(indexed.len().min(64));
        // The tree lists children first. Reversing it lets the stable sort put the outer of two equal spans first.
        let call = |node: Node<'_>| Some((node.span(), node.id(), callee(node.name())?));
        calls.extend(indexed.into_iter().rev().filter_map(call));
        calls.sort_by_key(|(span, ..)| order(span));
        let orders = calls.iter().map(|(span, ..)| order(span)).collect();
        let (stretches, mut count) = (if calls.is_empty() { 0 } else { tree.text().len() / STRETCH + 2 }, 0);
        let earlier = (0..stretches).map(|stretch| {
            count += calls[count..].iter().take_while(|(span, ..)| span.start < stretch * STRETCH).count();
            count as u32
        });
        let earlier = earlier.collect();
        Self { tree, dialect, calls, orders, earlier, hazards: OnceLock::new(), wide: OnceLock::new() }
    }

    /// How many UTF-16 units lie before the byte at `offset`.
    pub(crate) fn utf16_offset(&self, offset: usize) -> usize {
        let wide = self.wide.get_or_init(|| {
            let (text, mut more) = (self.tree.text(), 0);
            let wide = if text.is_ascii() { "" } else { text }.char_indices().filter(|(_, c)| !c.is_ascii());
            let note = |(at, c): (usize, char)| {
                more += c.len_utf8() - c.len_utf16();
                (at + c.len_utf8(), more)
            };
            wide.map(note).collect()
        });
        offset - wide[..wide.partition_point(|&(end, _)| end <= offset)].last().map_or(0, |&(_, more)| more)
    }

    /// The calls that lie within `span`, which must be that of a node. Nodes nest, so the first call that ends
    /// outside the span starts outside it too, and ends the search.
    #[inline]
    pub(crate) fn calls_in(
        &self,
        span: Range<usize>,
    ) -> impl Iterator<Item = &(Range<usize>, NodeId, Callee)> {
        let first = match self.earlier.get(span.start / STRETCH..) {
            Some(&[from, to, ..]) => {
                from as usize
                    + self.orders[from as usize..to as usize].partition_point(|&call| call < order(&span))
            }
            _ => self.calls.len(),
        };
        self.calls[first..].iter().take_while(move |(call, ..)| call.end <= span.end)
    }

    #[inline(always)]
    pub(crate) fn has_call_in(&self, node: NodeId) -> bool {
        !self.calls.is_empty() && self.has_call_within(self.tree.node(node).span())
    }

    fn has_call_within(&self, span: Range<usize>) -> bool {
        // Most nodes lie between calls, in stretches where none starts.
        self.earlier.get(span.start / STRETCH) != self.earlier.get(span.end / STRETCH + 1)
            && self.calls_in(span).next().is_some()
    }

    pub(crate) fn callee(&self, node: Node<'_>) -> Option<&Callee> {
        // The rule of every macro is indexed.
        if self.calls.is_empty() || !node.is_indexed() {
            return None;
        }
        let span = node.span();
        let mut alike = self.calls_in(span.clone()).take_while(|(call, ..)| *call == span);
        alike.find(|(_, id, _)| *id == node.id()).map(|(.., callee)| callee)
    }
}
