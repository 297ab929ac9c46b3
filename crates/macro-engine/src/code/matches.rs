//! The tree that macros read and return.
//!
//! A [`Match`] is a node of a parsed text, or a *built* node whose parts are other matches. Nothing is ever changed
//! in place: to replace a call, expansion builds new nodes along the path to it, and shares all the rest. So a match
//! keeps its origin wherever a macro puts it.

use std::ops::Range;
use std::sync::Arc;

use peg_core::{Node, NodeId};
use smallvec::SmallVec;

use super::names::{is_marker, short_name};
use super::origin::Unit;
use super::parsed::Callee;
use super::source::Place;

/// A piece of code as an immutable tree. It is cheap to clone.
///
/// A match is of a rule, or it is a capture, or it is plain [text](Self::is_text) between those. The trait
/// [`Syntax`](peg_core::Syntax) adds methods that search it.
///
/// ```
/// use macro_engine::peg_core::{Spec, Syntax};
/// # use macro_engine::toy;
///
/// let document = toy::parse("let area = width * height;")?;
/// let product = document.root().first(&Spec::rule("product")).unwrap();
/// assert_eq!(product.text(), "width * height");
/// assert_eq!(product.place().unwrap().to_string(), "toy:1:12");
/// # Ok::<(), macro_engine::Diagnostic>(())
/// ```
#[derive(Clone)]
pub struct Match(pub(crate) Repr);

#[derive(Clone)]
pub(crate) enum Repr {
    Node(Arc<Unit>, NodeId),
    /// What a rule matched with literals and classes.
    Text(Arc<Unit>, Range<usize>),
    /// Text that was never parsed, and has no origin.
    Verbatim(Verbatim),
    Built(Arc<Built>),
    /// A rebuilt node under the *wrappers* that it had: the parsed nodes with the same span, from this one down. None
    /// of the wrappers is a call. Every operand has a dozen, so copying each would be most of an expansion's work.
    Wrapped(Arc<Built>, NodeId),
}

#[derive(Clone)]
pub(crate) enum Verbatim {
    Fixed(&'static str),
    Shared(Arc<str>),
}

impl std::ops::Deref for Verbatim {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Fixed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

/// Most new nodes give a match other spacing, put it in brackets or join two with an operator.
pub(crate) type MatchParts = SmallVec<[Match; 3]>;

pub(crate) struct Built {
    pub(super) label: Label,
    pub(crate) parts: MatchParts,
    pub(crate) form: Assembly,
    /// It is a call, or holds one.
    pub(super) pending: bool,
    /// How many built nodes lie on the longest path below it, up to 255.
    pub(super) depth: u8,
    pub(super) len: usize,
}

/// What a built node is a match of.
#[derive(Clone)]
pub(super) enum Label {
    /// It stands for this node, some of whose parts have changed.
    Node(Arc<Unit>, NodeId),
    Rule(Verbatim),
    Capture(Arc<str>),
    None,
}

/// How the parts of a built node make up its code. The last three kinds are *respaced*, and have two parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assembly {
    /// The parts are its text, and it is a call if the parsed node that it stands for is one.
    Rebuilt,
    /// Like `Rebuilt`, but it is never expanded.
    Settled,
    /// The parts come from different places, and must not run into each other.
    Assembled,
    /// The first part, with the second in place of the white space at its end.
    Respaced,
    /// Like `Respaced`, where the first part is the result of a call and the second is the spacing after the call.
    Expanded,
    /// The first part without the second, which is the spacing at the end of the first.
    Cut,
}

impl Match {
    /// The code, the spacing and the kind of a respaced match.
    pub(crate) fn respacing(&self) -> Option<(&Match, &Match, Assembly)> {
        match &self.0 {
            Repr::Built(built)
                if matches!(built.form, Assembly::Respaced | Assembly::Expanded | Assembly::Cut) =>
            {
                Some((&built.parts[0], &built.parts[1], built.form))
            }
            _ => None,
        }
    }

    pub(super) fn label(&self) -> Label {
        match &self.0 {
            Repr::Node(unit, id) => Label::Node(unit.clone(), *id),
            Repr::Built(built) => built.label.clone(),
            Repr::Wrapped(..) => {
                self.node().map_or(Label::None, |(unit, node)| Label::Node(unit.clone(), node.id()))
            }
            Repr::Text(..) | Repr::Verbatim(_) => Label::None,
        }
    }

    /// The parsed node that this match is, or that it was rebuilt from.
    pub(crate) fn node(&self) -> Option<(&Arc<Unit>, Node<'_>)> {
        let (unit, id) = match &self.0 {
            Repr::Node(unit, id) => (unit, id),
            Repr::Built(built) if let Label::Node(unit, id) = &built.label => (unit, id),
            Repr::Wrapped(built, id) if let Label::Node(unit, _) = &built.label => (unit, id),
            _ => return None,
        };
        Some((unit, unit.parsed.tree.node(*id)))
    }

    /// The name of the rule in the grammar, which for a macro includes its module.
    pub(crate) fn rule_key(&self) -> Option<&str> {
        match (&self.0, self.node()) {
            (_, Some((_, node))) => (!node.is_capture()).then(|| node.name()),
            (Repr::Built(built), _) if let Label::Rule(name) = &built.label => Some(name),
            _ => None,
        }
    }

    /// The name of the rule that this is a match of, or `None` for a capture or for text.
    ///
    /// A call has the name of its macro. A literal in a macro's pattern has the literal as its name, in quotes.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let document = toy::parse(r#"macro Zero as atom : "@zero" { `atom[ 0 ]` } @zero;"#)?;
    /// let (call, _) = document.calls().next().unwrap();
    /// assert_eq!(call.rule_name(), Some("Zero"));
    /// assert_eq!(call.children()[0].rule_name(), Some("\"@zero\""));
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn rule_name(&self) -> Option<&str> {
        match self.node() {
            // The rule of every macro is indexed.
            Some((_, node)) if !node.is_indexed() => (!node.is_capture()).then(|| node.name()),
            _ => self.rule_key().map(short_name),
        }
    }

    /// The name of the capture, if this is one.
    pub fn capture_name(&self) -> Option<&str> {
        let name = match (&self.0, self.node()) {
            (_, Some((_, node))) => node.is_capture().then(|| node.name()),
            (Repr::Built(built), _) if let Label::Capture(name) = &built.label => Some(&**name),
            _ => None,
        };
        name.filter(|name| !name.is_empty())
    }

    /// Whether it is a capture, with a name or without.
    pub(crate) fn is_any_capture(&self) -> bool {
        match (&self.0, self.node()) {
            (_, Some((_, node))) => node.is_capture(),
            (repr, None) => matches!(repr, Repr::Built(built) if matches!(built.label, Label::Capture(_))),
        }
    }

    /// Whether this is a match of a rule that is marked `@token`.
    pub fn is_token(&self) -> bool {
        self.node().is_some_and(|(_, node)| node.is_token())
    }

    /// Whether this is text with no structure: what a literal or a character class matched, or
    /// [verbatim](Self::verbatim) text.
    pub fn is_text(&self) -> bool {
        match &self.0 {
            Repr::Built(built) => matches!(built.label, Label::None),
            repr => !matches!(repr, Repr::Node(..) | Repr::Wrapped(..)),
        }
    }

    /// About how many bytes the code has. It takes constant time, since the code is not written out.
    #[expect(clippy::len_without_is_empty, reason = "the length is an estimate")]
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.tree.node(*id).span().len(),
            Repr::Text(_, span) => span.len(),
            Repr::Verbatim(text) => text.len(),
            Repr::Built(built) | Repr::Wrapped(built, _) => built.len,
        }
    }

    /// The [children](Self::children) and the [text](Self::is_text) between them, which together are the whole code.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let number = toy::code("number", "42 ")?;
    /// let parts = number.parts();
    /// assert!(parts[0].is_text());
    /// assert_eq!((parts[0].text().as_str(), parts[1].rule_name()), ("42", Some("spacing")));
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn parts(&self) -> Vec<Match> {
        let (mut inner, mut spacings) = (self, Vec::new());
        while let Some((under, spacing, form)) = inner.respacing() {
            spacings.push((spacing, form));
            inner = under;
        }
        let mut parts = inner.raw_parts();
        parts.retain(|part| !part.capture_name().is_some_and(is_marker));
        if let Some(last) = parts.last_mut() {
            *last = spacings
                .into_iter()
                .rev()
                .fold(last.clone(), |last, (spacing, form)| last.respaced(spacing.clone(), form));
        }
        parts
    }

    /// The parts as they are stored: with markers, and for a respaced match the code and the spacing.
    pub(crate) fn raw_parts(&self) -> Vec<Match> {
        let mut parts = Vec::new();
        self.each_raw_part(|part| parts.push(part));
        parts
    }

    #[inline]
    pub(crate) fn each_raw_part(&self, mut visit: impl FnMut(Match)) {
        let (unit, node) = match &self.0 {
            Repr::Node(unit, id) => (unit, unit.parsed.tree.node(*id)),
            Repr::Built(built) => return built.parts.iter().cloned().for_each(visit),
            Repr::Wrapped(..) => return self.unwrapped().into_iter().for_each(visit),
            Repr::Text(..) | Repr::Verbatim(_) => return,
        };
        let Range { start: mut at, end } = node.span();
        for child in node.children() {
            let span = child.span();
            if at < span.start {
                visit(Self(Repr::Text(unit.clone(), at..span.start)));
            }
            visit(Self(Repr::Node(unit.clone(), child.id())));
            at = span.end;
        }
        if at < end {
            visit(Self(Repr::Text(unit.clone(), at..end)));
        }
    }

    /// The matches of rules and the captures directly inside this match.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let sum = toy::code("sum", "a + b * c")?;
    /// assert_eq!(sum.children().iter().map(|child| child.text()).collect::<Vec<_>>(), ["a", "+", "b * c"]);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn children(&self) -> Vec<Match> {
        let mut parts = self.parts();
        parts.retain(|part| !part.is_text());
        parts
    }

    /// Where the code is written in a user's file. For code that a macro wrote, that is the call which led to it.
    pub fn place(&self) -> Option<Place> {
        self.origin().and_then(|(unit, span)| unit.place(span))
    }

    /// The unit and the bytes that this match was parsed from, or that its first parsed part was.
    pub(crate) fn origin(&self) -> Option<(&Arc<Unit>, Range<usize>)> {
        let mut at = self;
        loop {
            match (&at.0, at.node()) {
                (_, Some((unit, node))) => return Some((unit, node.span())),
                (Repr::Text(unit, span), _) => return Some((unit, span.clone())),
                (Repr::Built(built), _) => {
                    at = built.parts.iter().find(|part| !matches!(part.0, Repr::Verbatim(_)))?
                }
                _ => return None,
            }
        }
    }

    /// Whether it is a parsed call with no other inside it.
    pub(crate) fn is_innermost_call(&self) -> bool {
        let Repr::Node(unit, id) = &self.0 else { return false };
        let node = unit.parsed.tree.node(*id);
        let mut calls = node.is_indexed().then(|| unit.parsed.calls_in(node.span())).into_iter().flatten();
        calls.next().is_some_and(|(_, call, _)| call == id) && calls.next().is_none()
    }

    /// Whether this match is a call or may hold one.
    #[inline(always)]
    pub(crate) fn is_pending(&self) -> bool {
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.has_call_in(*id),
            Repr::Built(built) | Repr::Wrapped(built, _) => built.pending,
            Repr::Text(..) | Repr::Verbatim(_) => false,
        }
    }

    /// The macro that it is a call of.
    pub(crate) fn callee(&self) -> Option<&Callee> {
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.callee(unit.parsed.tree.node(*id)),
            Repr::Built(built) => built.callee(),
            Repr::Text(..) | Repr::Verbatim(_) | Repr::Wrapped(..) => None,
        }
    }

    fn identity(&self) -> (usize, Option<NodeId>, Range<usize>) {
        match &self.0 {
            Repr::Node(unit, id) => (Arc::as_ptr(unit).addr(), Some(*id), 0..0),
            Repr::Text(unit, span) => (Arc::as_ptr(unit).addr(), None, span.clone()),
            Repr::Verbatim(text) => (text.as_ptr().addr(), None, 0..text.len()),
            Repr::Built(built) => (Arc::as_ptr(built).addr(), None, 0..0),
            Repr::Wrapped(built, id) => (Arc::as_ptr(built).addr(), Some(*id), 0..0),
        }
    }
}

/// Matches are equal when they are the same node. To compare code, compare [`Match::text`].
impl PartialEq for Match {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Match {}

impl std::hash::Hash for Match {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Built {
    /// Whether a search down through wrappers stops here: at a token, at a call, or at a match of `rule`.
    pub(crate) fn ends_descent(&self, rule: Option<&str>) -> bool {
        let Label::Node(unit, id) = &self.label else {
            return matches!(&self.label, Label::Rule(name) if rule == Some(name));
        };
        let node = unit.parsed.tree.node(*id);
        node.is_token()
            || self.callee().is_some()
            || rule.is_some_and(|rule| !node.is_capture() && rule == node.name())
    }

    pub(super) fn callee(&self) -> Option<&Callee> {
        match (&self.label, self.form) {
            (Label::Node(unit, id), Assembly::Rebuilt) => unit.parsed.callee(unit.parsed.tree.node(*id)),
            _ => None,
        }
    }
}
