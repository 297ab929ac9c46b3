//! The tree that macros read and return: parsed nodes, and new nodes that share them.

mod build;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use peg_core::{Node, NodeId, Syntax};
use smallvec::SmallVec;

pub(crate) use self::build::last_parts;
use crate::captures::is_marker;
use crate::origin::{Callee, Unit};
use crate::pattern::short_name;
use crate::{Host, Place};

/// A piece of code as an immutable tree, which is cheap to clone. [`Syntax`] adds the finders.
#[derive(Clone)]
pub struct Match(pub(crate) Repr);

#[derive(Clone)]
pub(crate) enum Repr {
    Node(Arc<Unit>, NodeId),
    /// What a rule matched with literals and classes.
    Text(Arc<Unit>, Range<usize>),
    Verbatim(Verbatim),
    Built(Arc<Built>),
    /// A rebuilt node under the wrappers that it had, from this one down. None of those is a call. Every
    /// operand has a dozen of them, so copying each would be most of the work of an expansion.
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
pub(crate) type Parts = SmallVec<[Match; 3]>;

pub(crate) struct Built {
    label: Label,
    pub(crate) parts: Parts,
    pub(crate) form: Form,
    pending: bool,
    /// How many built nodes lie on the longest path below it, up to 255.
    depth: u8,
    len: usize,
}

#[derive(Clone)]
enum Label {
    /// It stands for this node, some of whose parts have changed.
    Node(Arc<Unit>, NodeId),
    Rule(Verbatim),
    Capture(Arc<str>),
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Its parts are its text, and it is a call if the node that it stands for is one.
    Rebuilt,
    /// The same, but it is no call.
    Settled,
    /// Its parts come from different places, and must not run into each other.
    Assembled,
    /// It is its first part, with its second in place of the white space at its end.
    Respaced,
    /// The same, where the first part is the result of a call and the second the spacing after the call.
    Expanded,
    /// It is its first part without its second, which is the spacing at the end of the first.
    Cut,
}

impl Match {
    /// What a respaced match is made of.
    pub(crate) fn respacing(&self) -> Option<(&Match, &Match, Form)> {
        match &self.0 {
            Repr::Built(built) if matches!(built.form, Form::Respaced | Form::Expanded | Form::Cut) => {
                Some((&built.parts[0], &built.parts[1], built.form))
            }
            _ => None,
        }
    }

    fn label(&self) -> Label {
        match &self.0 {
            Repr::Node(unit, id) => Label::Node(unit.clone(), *id),
            Repr::Built(built) => built.label.clone(),
            Repr::Wrapped(..) => {
                self.node().map_or(Label::None, |(unit, node)| Label::Node(unit.clone(), node.id()))
            }
            Repr::Text(..) | Repr::Verbatim(_) => Label::None,
        }
    }

    /// The parsed node that it is or stands for.
    pub(crate) fn node(&self) -> Option<(&Arc<Unit>, Node<'_>)> {
        let (unit, id) = match &self.0 {
            Repr::Node(unit, id) => (unit, id),
            Repr::Built(built) if let Label::Node(unit, id) = &built.label => (unit, id),
            Repr::Wrapped(built, id) if let Label::Node(unit, _) = &built.label => (unit, id),
            _ => return None,
        };
        Some((unit, unit.parsed.tree.node(*id)))
    }

    fn host(&self) -> Option<&dyn Host> {
        self.node().map(|(unit, _)| unit.parsed.language.host())
    }

    /// The name of its rule in the grammar, which for a macro holds its module.
    pub(crate) fn rule_key(&self) -> Option<&str> {
        match (&self.0, self.node()) {
            (_, Some((_, node))) => (!node.is_capture()).then(|| node.name()),
            (Repr::Built(built), _) if let Label::Rule(name) = &built.label => Some(name),
            _ => None,
        }
    }

    /// The name of its rule. That of a pattern's literal is the literal, in quotes.
    pub fn rule_name(&self) -> Option<&str> {
        match self.node() {
            // The rule of every macro is indexed.
            Some((_, node)) if !node.is_indexed() => (!node.is_capture()).then(|| node.name()),
            _ => self.rule_key().map(short_name),
        }
    }

    /// Its name, if it is a capture.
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

    /// Whether its rule is a token.
    pub fn is_token(&self) -> bool {
        self.node().is_some_and(|(_, node)| node.is_token())
    }

    /// Whether it is a piece of text with no structure.
    pub fn is_text(&self) -> bool {
        match &self.0 {
            Repr::Built(built) => matches!(built.label, Label::None),
            repr => !matches!(repr, Repr::Node(..) | Repr::Wrapped(..)),
        }
    }

    /// Its code exactly as written, with the spacing after it.
    pub fn original_text(&self) -> String {
        crate::print::plain(self)
    }

    /// Its code without the white space around it. Comments stay.
    pub fn text(&self) -> String {
        self.original_text().trim_ascii().to_owned()
    }

    /// About how many bytes its code has, found without writing it out.
    #[expect(clippy::len_without_is_empty, reason = "the length is an estimate")]
    pub fn len(&self) -> usize {
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.tree.node(*id).span().len(),
            Repr::Text(_, span) => span.len(),
            Repr::Verbatim(text) => text.len(),
            Repr::Built(built) | Repr::Wrapped(built, _) => built.len,
        }
    }

    /// Its children and the [text](Self::is_text) between them, which together are its code.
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

    /// What it is stored as: for a respaced match, the match and the spacing.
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

    /// The rules and captures directly inside it.
    pub fn children(&self) -> Vec<Match> {
        let mut parts = self.parts();
        parts.retain(|part| !part.is_text());
        parts
    }

    /// Where it is written in a user's file. For generated code, that is the call which led to it.
    pub fn place(&self) -> Option<Place> {
        self.origin().and_then(|(unit, span)| unit.place(span))
    }

    /// The text that it was parsed from, or that its first parsed part was.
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

    /// Whether it may hold a call.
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
    /// Whether it is a token, a call or a match of `rule`.
    pub(crate) fn ends_descent(&self, rule: Option<&str>) -> bool {
        let Label::Node(unit, id) = &self.label else {
            return matches!(&self.label, Label::Rule(name) if rule == Some(name));
        };
        let node = unit.parsed.tree.node(*id);
        node.is_token()
            || self.callee().is_some()
            || rule.is_some_and(|rule| !node.is_capture() && rule == node.name())
    }

    fn callee(&self) -> Option<&Callee> {
        match (&self.label, self.form) {
            (Label::Node(unit, id), Form::Rebuilt) => unit.parsed.callee(unit.parsed.tree.node(*id)),
            _ => None,
        }
    }
}

impl Syntax for Match {
    fn rule_name(&self) -> Option<&str> {
        self.rule_name()
    }

    fn capture_name(&self) -> Option<&str> {
        self.capture_name()
    }

    fn has_text(&self, text: &str) -> bool {
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.tree.node(*id).has_text(text),
            _ => self.text() == text,
        }
    }

    fn child_nodes(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.children().into_iter()
    }
}

impl fmt::Debug for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.rule_name().or(self.capture_name()).unwrap_or(""), self.text())
    }
}
