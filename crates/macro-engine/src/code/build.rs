//! Makes built nodes, which share the matches that they are made of.

use std::sync::Arc;

use smallvec::smallvec;

use super::matches::{Assembly, Built, Label, Match, MatchParts, Repr, Verbatim};
use super::origin::{Origin, Unit};
use super::parsed::Parsed;
use super::source::Source;

/// Brackets that group code, and the rule that matches them together with what they hold. See
/// [`Host::brackets`](crate::Host::brackets).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brackets {
    /// The rule that matches the bracketed code, such as that of a parenthesised expression.
    pub rule: &'static str,
    /// The text before the code.
    pub open: &'static str,
    /// The text after the code.
    pub close: &'static str,
}

impl Match {
    /// A match of `rule` that is made of `parts`.
    ///
    /// The rule need not exist, and nothing checks that the parts fit it, so prefer a [quotation](crate::Call::quote)
    /// where one will do. A space is put between parts that would otherwise run together.
    ///
    /// ```
    /// use macro_engine::Match;
    /// # use macro_engine::toy;
    ///
    /// let name = toy::code("identifier", "total")?;
    /// let code = Match::new("statement", [name, Match::verbatim(";")]);
    /// assert_eq!((code.rule_name(), code.text().as_str()), (Some("statement"), "total;"));
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn new(rule: &str, parts: impl IntoIterator<Item = Match>) -> Self {
        Self::build(
            Label::Rule(Verbatim::Shared(rule.into())),
            parts.into_iter().collect(),
            Assembly::Assembled,
        )
    }

    /// A capture called `name` that is made of `parts`. With an empty name it only groups them.
    ///
    /// ```
    /// use macro_engine::Match;
    ///
    /// let size = Match::new_capture("size", [Match::new("number", [Match::verbatim("3")])]);
    /// assert_eq!(Match::new("Array", [size]).captured("size")[0].text(), "3");
    /// ```
    pub fn new_capture(name: &str, parts: impl IntoIterator<Item = Match>) -> Self {
        Self::build(Label::Capture(name.into()), parts.into_iter().collect(), Assembly::Assembled)
    }

    /// Text that is written out as it is and never parsed, for use as a part of [`Match::new`].
    pub fn verbatim(text: &str) -> Self {
        Self(Repr::Verbatim(Verbatim::Shared(text.into())))
    }

    pub(crate) fn fixed(text: &'static str) -> Self {
        Self(Repr::Verbatim(Verbatim::Fixed(text)))
    }

    /// The root of `parsed`, which is the parse of `source`.
    pub(crate) fn of_file(parsed: Parsed, source: &Source) -> Self {
        let root = parsed.tree.root().id();
        Self(Repr::Node(
            Arc::new(Unit { parsed: Arc::new(parsed), origin: Origin::File(source.clone()) }),
            root,
        ))
    }

    #[inline(always)]
    fn build(label: Label, parts: MatchParts, form: Assembly) -> Self {
        debug_assert!(
            parts.len() == 2 || matches!(form, Assembly::Rebuilt | Assembly::Settled | Assembly::Assembled),
            "a respaced match has its code and its spacing as parts"
        );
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

    /// This node with other parts. Nothing checks that they are read back as they stand.
    #[inline]
    pub(crate) fn rebuilt(self, parts: MatchParts) -> Self {
        let form = if let Repr::Built(built) = &self.0 { built.form } else { Assembly::Rebuilt };
        let label = match self.0 {
            Repr::Node(unit, id) => Label::Node(unit, id),
            _ if self.respacing().is_some() => parts[0].label(),
            _ => self.label(),
        };
        Self::build(label, parts, form)
    }

    /// As much of this match as [`rebuilt`](Self::rebuilt) needs, without its parts. A macro that calls itself on the
    /// rest of a long list would otherwise keep every shorter list alive. Declarations stay whole, for the calls in them to read.
    pub(crate) fn shell(self) -> Self {
        let (Repr::Built(built) | Repr::Wrapped(built, _)) = &self.0 else { return self };
        if built.len < 512
            || self.node().is_some_and(|(unit, node)| unit.parsed.dialect.is_declaration(node.name()))
        {
            return self;
        }
        let shell = Self::build(built.label.clone(), smallvec![Self::fixed(""), Self::fixed("")], built.form);
        if let Repr::Wrapped(_, outermost) = self.0 { shell.under(outermost) } else { shell }
    }

    /// This node as one that is not expanded, though the calls inside it are.
    pub(crate) fn settled(&self) -> Self {
        Self::build(self.label(), self.raw_parts().into(), Assembly::Settled)
    }

    /// This match in brackets, with its white space after them.
    pub(crate) fn bracketed(&self, brackets: Brackets) -> Self {
        let enclosed = self.enclosed(brackets);
        match enclosed.respacing() {
            Some(_) => enclosed,
            None => enclosed.respaced(self.space_if_spaced(), Assembly::Respaced),
        }
    }

    /// This match in brackets, with only the spacing that it was given after them.
    pub(crate) fn enclosed(&self, Brackets { rule, open, close }: Brackets) -> Self {
        let given = self.respacing().filter(|(.., form)| *form != Assembly::Cut);
        let inner = given.map_or(self, |(inner, ..)| inner);
        let inner = match inner.leaf_text().is_some_and(|text| text.trim_ascii_end().len() == text.len()) {
            true => inner.clone(),
            false => inner.respaced(Self::fixed(""), Assembly::Respaced),
        };
        let parts = MatchParts::from_buf([Self::fixed(open), inner, Self::fixed(close)]);
        let enclosed = Self::build(Label::Rule(Verbatim::Fixed(rule)), parts, Assembly::Assembled);
        match given {
            Some((_, spacing, form)) => enclosed.respaced(spacing.clone(), form),
            None => enclosed,
        }
    }

    /// One space if this match ends in spacing, and otherwise nothing.
    pub(crate) fn space_if_spaced(&self) -> Self {
        Self::fixed(if self.trailing_spacing().is_some_and(|spacing| spacing.len() > 0) { " " } else { "" })
    }

    pub(crate) fn respaced(&self, spacing: Match, form: Assembly) -> Self {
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

    /// Whether this match is as it was parsed or written, with no part replaced.
    pub(crate) fn is_leaf(&self) -> bool {
        !matches!(self.0, Repr::Built(_) | Repr::Wrapped(..))
    }
}

/// Takes the last `count` of `results`.
pub(crate) fn last_parts(results: &mut Vec<Match>, count: usize) -> MatchParts {
    let mut parts = MatchParts::new();
    if count > parts.inline_size() {
        return MatchParts::from_vec(results.drain(results.len() - count..).collect());
    }
    results.drain(results.len() - count..).for_each(|part| parts.push(part));
    parts
}

/// A chain of 100,000 operators is a tree that deep, so a deep tree is taken apart in a loop and not by recursion.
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
