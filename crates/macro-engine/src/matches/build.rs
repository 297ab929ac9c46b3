//! Makes new nodes, which share the old ones.

use std::sync::Arc;

use smallvec::smallvec;

use super::{Built, Form, Label, Match, Parts, Repr, Verbatim};
use crate::Brackets;
use crate::origin::Unit;

impl Match {
    /// A match of `rule` made of `parts`. The rule need not exist, and nothing checks that they fit it.
    pub fn new(rule: &str, parts: impl IntoIterator<Item = Match>) -> Self {
        Self::build(Label::Rule(Verbatim::Shared(rule.into())), parts.into_iter().collect(), Form::Assembled)
    }

    /// A capture called `name` that is made of `parts`; with an empty name, a plain group.
    pub fn new_capture(name: &str, parts: impl IntoIterator<Item = Match>) -> Self {
        Self::build(Label::Capture(name.into()), parts.into_iter().collect(), Form::Assembled)
    }

    /// Text that is not parsed, for use as a part of [`Match::new`].
    pub fn verbatim(text: &str) -> Self {
        Self(Repr::Verbatim(Verbatim::Shared(text.into())))
    }

    pub(crate) fn fixed(text: &'static str) -> Self {
        Self(Repr::Verbatim(Verbatim::Fixed(text)))
    }

    pub(crate) fn root_of(unit: Unit) -> Self {
        let root = unit.parsed.tree.root().id();
        Self(Repr::Node(Arc::new(unit), root))
    }

    #[inline(always)]
    fn build(label: Label, parts: Parts, form: Form) -> Self {
        let (mut len, mut depth, mut pending) = (0usize, 0, false);
        for part in &parts {
            let own = match &part.0 {
                Repr::Built(built) | Repr::Wrapped(built, _) => {
                    (depth, pending) = (depth.max(built.depth.saturating_add(1)), pending | built.pending);
                    built.len
                }
                Repr::Node(unit, id) => {
                    pending = pending || unit.parsed.has_call_in(*id);
                    unit.parsed.tree.node(*id).span().len()
                }
                Repr::Text(_, span) => span.len(),
                Repr::Verbatim(text) => text.len(),
            };
            len = len.saturating_add(own);
        }
        let mut built = Built { label, pending, parts, form, depth, len };
        built.pending = built.pending || built.callee().is_some();
        Self(Repr::Built(Arc::new(built)))
    }

    /// This node with other parts, of which the host brackets one that would otherwise regroup.
    pub(crate) fn with_parts(self, mut parts: Parts) -> Self {
        let form = if let Repr::Built(built) = &self.0 { built.form } else { Form::Rebuilt };
        if self.respacing().is_some() {
            return Self::build(parts[0].label(), parts, form);
        }
        if let (Some(host), Some(rule), true) = (self.host(), self.rule_key(), parts.len() > 1) {
            for index in 0..parts.len() {
                // Parts that were parsed side by side are read back as they are.
                if !parts[index..].iter().take(2).all(Match::is_leaf)
                    && host.regroups(rule, &parts, index)
                    && let Some(brackets) = host.brackets(&parts[index])
                {
                    parts[index] = parts[index].bracketed(brackets);
                }
            }
        }
        Self::build(
            if let Repr::Node(unit, id) = self.0 { Label::Node(unit, id) } else { self.label() },
            parts,
            form,
        )
    }

    /// What [`with_parts`](Self::with_parts) needs of it. A macro that calls itself on the rest of a long list
    /// would otherwise keep every shorter list alive.
    pub(crate) fn shell(self) -> Self {
        let (Repr::Built(built) | Repr::Wrapped(built, _)) = &self.0 else { return self };
        if built.len < 512 {
            return self;
        }
        let shell = Self::build(built.label.clone(), smallvec![Self::fixed(""), Self::fixed("")], built.form);
        if let Repr::Wrapped(_, outermost) = self.0 { shell.under(outermost) } else { shell }
    }

    /// This node as one that is not expanded, though the calls inside it are.
    pub(crate) fn settled(&self) -> Self {
        Self::build(self.label(), self.raw_parts().into(), Form::Settled)
    }

    /// This match in brackets, with its white space after them.
    pub(crate) fn bracketed(&self, brackets: Brackets) -> Self {
        let enclosed = self.enclosed(brackets);
        match enclosed.respacing() {
            Some(_) => enclosed,
            None => enclosed.respaced(self.space_if_spaced(), Form::Respaced),
        }
    }

    /// This match in brackets, with only the spacing that it was given after them.
    pub(crate) fn enclosed(&self, Brackets { rule, open, close }: Brackets) -> Self {
        let given = self.respacing().filter(|(.., form)| *form != Form::Cut);
        let inner = given.map_or(self, |(inner, ..)| inner);
        let inner = match inner.leaf_text().is_some_and(|text| text.trim_ascii_end().len() == text.len()) {
            true => inner.clone(),
            false => inner.respaced(Self::fixed(""), Form::Respaced),
        };
        let parts = Parts::from_buf([Self::fixed(open), inner, Self::fixed(close)]);
        let enclosed = Self::build(Label::Rule(Verbatim::Fixed(rule)), parts, Form::Assembled);
        match given {
            Some((_, spacing, form)) => enclosed.respaced(spacing.clone(), form),
            None => enclosed,
        }
    }

    /// One space if it ends in spacing, and else nothing.
    pub(crate) fn space_if_spaced(&self) -> Self {
        Self::fixed(if self.trailing_spacing().is_some_and(|spacing| spacing.len() > 0) { " " } else { "" })
    }

    pub(crate) fn respaced(&self, spacing: Match, form: Form) -> Self {
        // Plain white space would only be taken off again, and nested calls would pile it up.
        let inner = self.respacing().filter(|(_, own, _)| own.is_blank()).map_or(self, |(inner, ..)| inner);
        Self::build(self.label(), smallvec![inner.clone(), spacing], form)
    }

    fn is_blank(&self) -> bool {
        self.leaf_text().is_some_and(|text| text.trim_ascii_start().is_empty())
    }

    /// Its text, if it is one node or verbatim text.
    fn leaf_text(&self) -> Option<&str> {
        match &self.0 {
            Repr::Node(unit, id) => Some(unit.parsed.tree.node(*id).text()),
            Repr::Verbatim(text) => Some(text),
            Repr::Text(..) | Repr::Built(_) | Repr::Wrapped(..) => None,
        }
    }

    fn is_leaf(&self) -> bool {
        !matches!(self.0, Repr::Built(_) | Repr::Wrapped(..))
    }
}

/// Takes the last `count` of `results`.
pub(crate) fn last_parts(results: &mut Vec<Match>, count: usize) -> Parts {
    let mut parts = Parts::new();
    if count > parts.inline_size() {
        return Parts::from_vec(results.drain(results.len() - count..).collect());
    }
    results.drain(results.len() - count..).for_each(|part| parts.push(part));
    parts
}

/// A chain of 100,000 operators is a tree that deep.
impl Drop for Built {
    fn drop(&mut self) {
        if self.depth < 64 {
            return;
        }
        while let Some(part) = self.parts.pop() {
            if let Repr::Built(built) | Repr::Wrapped(built, _) = part.0
                && let Some(mut built) = Arc::into_inner(built)
            {
                self.parts.append(&mut built.parts);
            }
        }
    }
}
