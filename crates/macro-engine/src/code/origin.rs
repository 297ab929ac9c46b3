//! Where a piece of code came from. Hygiene, line numbers and diagnostics all read this one record.
//!
//! Every parsed node belongs to a [`Unit`], which is a user's file or one run of a quotation. A run points to the
//! [`Expansion`] that made it, and an expansion to the one in whose result its call was found. So any byte leads back
//! to a call in a user's file.

use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};

use super::diagnostic::Diagnostic;
use super::parsed::Parsed;
use super::signature::Signature;
use super::source::{Place, Source};

/// How many steps of a chain of expansions a diagnostic shows.
const CHAIN_SHOWN: usize = 6;

/// A parsed text and its origin. Every run of a quotation is a unit of its own, though runs share a parse.
pub(crate) struct Unit {
    pub(crate) parsed: Arc<Parsed>,
    pub(crate) origin: Origin,
}

pub(crate) enum Origin {
    File(Source),
    Quotation(Run),
}

/// Who wrote a name: one expansion of a macro, or with `None` the user.
pub(crate) type Author = Option<Arc<Expansion>>;

/// One run of a quotation.
pub(crate) struct Run {
    pub(crate) by: Arc<Expansion>,
    /// Where the quotation is written.
    pub(crate) written: Option<Place>,
    /// The stretches of the parsed text that were unquoted as text, in order, each with the author that it keeps.
    pub(crate) pasted: Vec<(Range<usize>, Author)>,
}

impl Unit {
    /// Who wrote the byte at `offset`.
    pub(crate) fn author(&self, offset: usize) -> Option<&Arc<Expansion>> {
        let Origin::Quotation(Run { by, pasted, .. }) = &self.origin else { return None };
        match pasted.get(pasted.partition_point(|(span, _)| span.end <= offset)) {
            Some((span, author)) if span.start <= offset => author.as_ref(),
            _ if by.callee.is_hygienic => Some(by),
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
    pub(crate) callee: Arc<Signature>,
    /// The call, or if that is generated, the call in a user's file that led to it.
    pub(crate) place: Option<Place>,
    /// The expansion in whose result the call was found.
    pub(crate) parent: Option<Arc<Expansion>>,
    /// Who wrote the call.
    pub(crate) caller: Author,
    /// The bytes of the call. The unit is only compared, so the reference is weak and does not keep a parse alive.
    call: (Weak<Unit>, Range<usize>),
    /// The imports that it added, which its own quotations can count on.
    pub(crate) imports: OnceLock<Vec<String>>,
}

impl Expansion {
    pub(crate) fn new(
        callee: Arc<Signature>,
        call: Option<(&Arc<Unit>, Range<usize>)>,
        parent: Option<Arc<Expansion>>,
    ) -> Arc<Self> {
        let (place, caller, call) = call.map_or_else(Default::default, |(unit, span)| {
            (unit.place(span.clone()), unit.author(span.start).cloned(), (Arc::downgrade(unit), span))
        });
        Arc::new(Self { callee, place, parent, caller, call, imports: OnceLock::new() })
    }

    pub(crate) fn ancestors(&self) -> impl Iterator<Item = &Expansion> {
        std::iter::successors(self.parent.as_deref(), |expansion| expansion.parent.as_deref())
    }

    /// Says in `error` which macro failed, at which call, and which expansions led there.
    pub(crate) fn blame(&self, error: Diagnostic) -> Diagnostic {
        let mut error =
            if self.callee.is_built_in() { error } else { error.in_context(&self.callee.context) };
        if error.place().is_some_and(|place| Some(place) != self.place.as_ref()) {
            let is_inside = self.place.as_ref().zip(error.place()).is_some_and(|(call, at)| {
                call.source() == at.source() && call.span().contains(&at.span().start)
            });
            error = error.with_related(self.place.clone().filter(|_| !is_inside), "needed for this call");
        }
        let mut notes: Vec<String> =
            self.ancestors().map(|outer| format!("in the expansion of `{}`", outer.callee.name)).collect();
        if notes.len() > CHAIN_SHOWN {
            let hidden = CHAIN_SHOWN / 2..notes.len() - CHAIN_SHOWN / 2;
            notes.splice(hidden.clone(), [format!("in {} more expansions", hidden.len())]);
        }
        notes.into_iter().fold(error.at(self.place.clone()), Diagnostic::with_note)
    }

    /// The bytes of this call, or of the one that led to it, if either is written in `unit`.
    pub(crate) fn call_in(&self, unit: &Unit) -> Option<Range<usize>> {
        let mut all = [self].into_iter().chain(self.ancestors());
        all.find(|it| std::ptr::eq(it.call.0.as_ptr(), unit)).map(|it| it.call.1.clone())
    }

    /// Whether the byte at `offset` of `unit` is written inside the call.
    pub(crate) fn was_given(&self, unit: &Unit, offset: usize) -> bool {
        std::ptr::eq(self.call.0.as_ptr(), unit) && self.call.1.contains(&offset)
    }
}

/// Expansions nest 10,000 deep, so the chain is taken apart in a loop and not by recursion.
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
