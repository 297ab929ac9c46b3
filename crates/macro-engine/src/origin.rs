//! Where a piece of code came from. Line numbers and diagnostics both read this record.

use std::ops::Range;
use std::sync::Arc;

use peg_core::{Node, NodeId, Tree};

use crate::language::Entry;
use crate::pattern::Resolved;
use crate::{Language, Place, Source};

/// A parsed text and its origin. Every run of a quotation is a unit of its own, though runs share a parse.
pub(crate) struct Unit {
    pub(crate) parsed: Arc<Parsed>,
    pub(crate) origin: Origin,
}

pub(crate) enum Origin {
    File(Source),
    /// A quotation that this expansion ran.
    Quotation(Arc<Expansion>),
}

/// One call that is being, or was, expanded.
pub(crate) struct Expansion {
    pub(crate) callee: Arc<Resolved>,
    /// The call, or if that is generated, the call in a user's file that led to it.
    pub(crate) place: Option<Place>,
    /// The expansion in whose result the call was found.
    pub(crate) parent: Option<Arc<Expansion>>,
}

impl Expansion {
    pub(crate) fn ancestors(&self) -> impl Iterator<Item = &Expansion> {
        std::iter::successors(self.parent.as_deref(), |expansion| expansion.parent.as_deref())
    }
}

impl Drop for Expansion {
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Arc::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

/// A macro, with the language of its quotations.
#[derive(Clone)]
pub(crate) struct Callee {
    pub(crate) resolved: Arc<Resolved>,
    pub(crate) home: Language,
}

pub(crate) struct Parsed {
    pub(crate) tree: Tree<'static>,
    pub(crate) language: Language,
    /// By start, outer before inner.
    calls: Vec<(Range<usize>, NodeId, Callee)>,
    /// The [`order`] of each call, which every visit of a node searches.
    orders: Vec<u64>,
}

/// Sorts spans by their start, outer before inner.
fn order(span: &Range<usize>) -> u64 {
    (span.start as u64) << 32 | u64::from(!(span.end as u32))
}

impl Parsed {
    /// `languages` are those that were in force during the parse, the one that it ended with last.
    pub(crate) fn new(tree: Tree<'static>, languages: &[Language]) -> Self {
        let callee = |node: Node<'_>| {
            let (language, Entry { resolved, home }) =
                languages.iter().rev().find_map(|language| Some((language, language.entry(node.name())?)))?;
            let home = home.as_ref().unwrap_or(language).clone();
            Some((node.span(), node.id(), Callee { resolved: resolved.clone(), home }))
        };
        let mut calls: Vec<_> = tree.indexed().into_iter().rev().filter_map(callee).collect();
        calls.sort_by_key(|(span, ..)| order(span));
        let orders = calls.iter().map(|(span, ..)| order(span)).collect();
        Self { tree, language: languages[languages.len() - 1].clone(), calls, orders }
    }

    /// The calls that lie within `span`.
    #[inline]
    pub(crate) fn calls_in(
        &self,
        span: Range<usize>,
    ) -> impl Iterator<Item = &(Range<usize>, NodeId, Callee)> {
        let first = self.orders.partition_point(|&call| call < order(&span));
        self.calls[first..].iter().take_while(move |(call, ..)| call.end <= span.end)
    }

    pub(crate) fn callee(&self, node: Node<'_>) -> Option<&Callee> {
        if self.calls.is_empty() {
            return None;
        }
        let span = node.span();
        let mut alike = self.calls_in(span.clone()).take_while(|(call, ..)| *call == span);
        alike.find(|(_, id, _)| *id == node.id()).map(|(.., callee)| callee)
    }
}
