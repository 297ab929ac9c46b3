//! Where a piece of code came from. Hygiene, line numbers and diagnostics all read this record.

use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};

use peg_core::{Node, NodeId, Tree};

use crate::language::Entry;
use crate::pattern::Resolved;
use crate::{Language, Match, Place, Source};

/// A parsed text and its origin. Every run of a quotation is a unit of its own, though runs share a parse.
pub(crate) struct Unit {
    pub(crate) parsed: Arc<Parsed>,
    pub(crate) origin: Origin,
}

pub(crate) enum Origin {
    File(Source),
    Quotation(Run),
}

/// Whose a name is: that of an expansion, or with `None` the user's.
pub(crate) type Author = Option<Arc<Expansion>>;

/// One run of a quotation.
pub(crate) struct Run {
    pub(crate) by: Arc<Expansion>,
    /// The quotation.
    pub(crate) written: Option<Place>,
    /// The stretches of its text that were unquoted, in order.
    pub(crate) pasted: Vec<(Range<usize>, Author)>,
}

impl Unit {
    /// Who wrote the byte at `offset`.
    pub(crate) fn author(&self, offset: usize) -> Option<&Arc<Expansion>> {
        let Origin::Quotation(Run { by, pasted, .. }) = &self.origin else { return None };
        match pasted.get(pasted.partition_point(|(span, _)| span.end <= offset)) {
            Some((span, author)) if span.start <= offset => author.as_ref(),
            _ if by.callee.definition.hygienic => Some(by),
            _ => by.caller.as_ref(),
        }
    }

    /// Where `span` is in a user's file, without the white space at its end, or the call that generated it.
    pub(crate) fn place(&self, span: Range<usize>) -> Option<Place> {
        match &self.origin {
            Origin::File(source) => {
                Some(source.place(span.start..span.start + source.text()[span].trim_end().len()))
            }
            Origin::Quotation(run) => run.by.place.clone(),
        }
    }
}

/// One call that is being, or was, expanded.
pub(crate) struct Expansion {
    pub(crate) callee: Arc<Resolved>,
    /// The call, or if that is generated, the call in a user's file that led to it.
    pub(crate) place: Option<Place>,
    /// The expansion in whose result the call was found.
    pub(crate) parent: Option<Arc<Expansion>>,
    /// Who wrote the call.
    pub(crate) caller: Author,
    call: (Weak<Unit>, Range<usize>),
    /// The imports that it added, which its own quotations can count on.
    pub(crate) imports: OnceLock<Vec<String>>,
}

impl Expansion {
    pub(crate) fn new(callee: Arc<Resolved>, call: &Match, parent: Option<Arc<Expansion>>) -> Arc<Self> {
        let (place, caller, call) = call.origin().map_or_else(Default::default, |(unit, span)| {
            (unit.place(span.clone()), unit.author(span.start).cloned(), (Arc::downgrade(unit), span))
        });
        Arc::new(Self { callee, place, parent, caller, call, imports: OnceLock::new() })
    }

    pub(crate) fn ancestors(&self) -> impl Iterator<Item = &Expansion> {
        std::iter::successors(self.parent.as_deref(), |expansion| expansion.parent.as_deref())
    }

    /// Whether the byte at `offset` of `unit` is written inside the call.
    pub(crate) fn was_given(&self, unit: &Unit, offset: usize) -> bool {
        std::ptr::eq(self.call.0.as_ptr(), unit) && self.call.1.contains(&offset)
    }
}

impl Drop for Expansion {
    fn drop(&mut self) {
        let mut last: Vec<Expansion> = Vec::new();
        let mut links = [self.caller.take(), self.parent.take()];
        loop {
            last.extend(links.into_iter().flatten().filter_map(Arc::into_inner));
            let Some(mut next) = last.pop() else { return };
            links = [next.caller.take(), next.parent.take()];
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
    /// For each [`STRETCH`] of the text, how many calls start before it. It is empty if there are none.
    earlier: Vec<u32>,
    /// Whether its own text holds a name.
    pub(crate) has_names: OnceLock<bool>,
}

const STRETCH: usize = 32;

/// Sorts spans by their start, outer before inner.
fn order(span: &Range<usize>) -> u64 {
    (span.start as u64) << 32 | u64::from(!(span.end as u32))
}

impl Parsed {
    /// `home_of` gives the language for a macro that was defined during the parse.
    pub(crate) fn new<'a>(
        tree: Tree<'static>,
        language: &'a Language,
        home_of: impl Fn(&str) -> Option<&'a Language>,
    ) -> Self {
        let callee = |node: Node<'_>| {
            let language =
                node.name().contains(':').then(|| home_of(node.name())).flatten().unwrap_or(language);
            let Entry { resolved, home } = language.entry(node.name())?;
            let home = home.as_ref().unwrap_or(language).clone();
            Some((node.span(), node.id(), Callee { resolved: resolved.clone(), home }))
        };
        let indexed = tree.indexed();
        let mut calls = Vec::with_capacity(indexed.len().min(64));
        calls.extend(indexed.into_iter().rev().filter_map(callee));
        calls.sort_by_key(|(span, ..)| order(span));
        let orders = calls.iter().map(|(span, ..)| order(span)).collect();
        let (stretches, mut count) = (if calls.is_empty() { 0 } else { tree.text().len() / STRETCH + 2 }, 0);
        let earlier = (0..stretches).map(|stretch| {
            count += calls[count..].iter().take_while(|(span, ..)| span.start < stretch * STRETCH).count();
            count as u32
        });
        let earlier = earlier.collect();
        Self { tree, language: language.clone(), calls, orders, earlier, has_names: OnceLock::new() }
    }

    /// The calls that lie within `span`.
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
