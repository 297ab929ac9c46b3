//! The tree that macros read and return: parsed nodes, and new nodes that share them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use peg_core::{Node, NodeId, Syntax};
use smallvec::{SmallVec, smallvec};

use crate::captures::is_marker;
use crate::origin::{Callee, Unit};
use crate::pattern::short_name;
use crate::{Brackets, Host, Place};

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

/// Most new nodes only give a match other spacing, and so have two parts.
pub(crate) type Parts = SmallVec<[Match; 2]>;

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

    fn build(label: Label, parts: Parts, form: Form) -> Self {
        let len = parts.iter().fold(0usize, |len, part| len.saturating_add(part.len()));
        let depth = parts.iter().map(Match::depth).max().unwrap_or(0);
        let mut built =
            Built { label, pending: parts.iter().any(Match::is_pending), parts, form, depth, len };
        built.pending = built.pending || built.callee().is_some();
        Self(Repr::Built(Arc::new(built)))
    }

    /// This node with other parts, of which the host brackets one that would otherwise regroup.
    pub(crate) fn with_parts(&self, mut parts: Parts) -> Self {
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
        Self::build(self.label(), parts, form)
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
        let inner = given.map_or(self, |(inner, ..)| inner).respaced(Self::fixed(""), Form::Respaced);
        let parts = smallvec![Self::fixed(open), inner, Self::fixed(close)];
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
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.tree.node(*id).text().trim_ascii_start().is_empty(),
            Repr::Verbatim(text) => text.trim_ascii_start().is_empty(),
            Repr::Text(..) | Repr::Built(_) | Repr::Wrapped(..) => false,
        }
    }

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
    pub fn rule(&self) -> Option<&str> {
        self.rule_key().map(short_name)
    }

    /// Its name, if it is a capture.
    pub fn capture(&self) -> Option<&str> {
        let name = match (&self.0, self.node()) {
            (_, Some((_, node))) => node.is_capture().then(|| node.name()),
            (Repr::Built(built), _) if let Label::Capture(name) = &built.label => Some(&**name),
            _ => None,
        };
        name.filter(|name| !name.is_empty())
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
        parts.retain(|part| !part.capture().is_some_and(is_marker));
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
        let (unit, node) = match &self.0 {
            Repr::Node(unit, id) => (unit, unit.parsed.tree.node(*id)),
            Repr::Built(built) => return built.parts.to_vec(),
            Repr::Wrapped(..) => return self.unwrapped().into_iter().collect(),
            Repr::Text(..) | Repr::Verbatim(_) => return Vec::new(),
        };
        let (children, Range { start: mut at, end }) = (node.children(), node.span());
        let mut parts = Vec::with_capacity(children.len());
        let text = |span: Range<usize>| (!span.is_empty()).then(|| Self(Repr::Text(unit.clone(), span)));
        for child in children {
            let span = child.span();
            parts.extend(text(at..span.start));
            parts.push(Self(Repr::Node(unit.clone(), child.id())));
            at = span.end;
        }
        parts.extend(text(at..end));
        parts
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

    /// Whether it may hold a call.
    pub(crate) fn is_pending(&self) -> bool {
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.calls_in(unit.parsed.tree.node(*id).span()).next().is_some(),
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

    /// What the captures called `name` hold, leaving out those of the other rules inside this match.
    pub fn captured(&self, name: &str) -> Vec<Match> {
        let mut found = Vec::new();
        self.each_capture(&mut |capture| {
            if capture.capture() == Some(name) {
                found.push(capture.unwrapped().unwrap_or_else(|| capture.clone()));
            }
        });
        found
    }

    /// Visits its own captures in order, and those inside them. They nest no deeper than a pattern does.
    pub(crate) fn each_capture(&self, visit: &mut dyn FnMut(&Match)) {
        let mut enter = |part: &Match| {
            if part.rule_key().is_none() && !part.is_text() {
                visit(part);
                part.each_capture(visit);
            }
        };
        match &self.0 {
            Repr::Node(unit, id) => {
                let captures = unit.parsed.tree.node(*id).children().filter(|child| child.is_capture());
                captures.for_each(|capture| enter(&Self(Repr::Node(unit.clone(), capture.id()))));
            }
            Repr::Built(built) if self.respacing().is_none() => built.parts.iter().for_each(enter),
            _ => self.bare().raw_parts().iter().for_each(enter),
        }
    }

    fn depth(&self) -> u8 {
        if let Repr::Built(built) | Repr::Wrapped(built, _) = &self.0 {
            built.depth.saturating_add(1)
        } else {
            0
        }
    }

    fn is_leaf(&self) -> bool {
        self.depth() == 0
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
    fn callee(&self) -> Option<&Callee> {
        match (&self.label, self.form) {
            (Label::Node(unit, id), Form::Rebuilt) => unit.parsed.callee(unit.parsed.tree.node(*id)),
            _ => None,
        }
    }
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

impl Syntax for Match {
    fn rule_name(&self) -> Option<&str> {
        self.rule()
    }

    fn capture_name(&self) -> Option<&str> {
        self.capture()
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
        write!(f, "{}[{}]", self.rule().or(self.capture()).unwrap_or(""), self.text())
    }
}
