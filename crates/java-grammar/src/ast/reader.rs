//! Runs the steps of [`plan`](super::plan) over a tree, once and from left to right.
//!
//! A node ends where the last token that was read ends, so no span needs a walk down the tree.

use std::ops::Range;

use peg_core::Node;

use super::entries::{Entry, EntryId, in_preorder};
use super::kind::Kind;
use super::plan::{Plan, Step};
use super::role::Place;
use super::rules::infix;
use super::{identifier, skipped};
use crate::rule;

/// A token or a finished node that has no parent yet.
#[derive(Clone, Copy)]
enum Part<'t> {
    Token { rule: &'t str, word: &'t str, start: usize },
    Node(EntryId),
}

impl Part<'_> {
    fn is(self, name: &str) -> bool {
        matches!(self, Self::Token { rule, .. } if rule == name)
    }
}

#[derive(Default)]
struct Reader<'t> {
    entries: Vec<Entry<'t>>,
    /// The parts, each with where it ends.
    row: Vec<(Part<'t>, usize)>,
    /// Positions in `row`.
    marks: Vec<usize>,
    /// The spacing after the last code that was read.
    spacing: Range<usize>,
    commented: Vec<Node<'t>>,
}

/// The entries for `root`, of which there is at least one, and the tokens that may have comments after them.
pub(super) fn read(root: Node<'_>) -> (Vec<Entry<'_>>, Vec<Node<'_>>) {
    let start = root.span().start;
    let mut reader = Reader { spacing: start..start, ..Reader::default() };
    let mut plan = Plan { steps: vec![Step::Enter(root)] };
    while let Some(step) = plan.steps.pop() {
        match step {
            Step::Enter(node) => {
                let waiting = plan.steps.len();
                plan.read(node);
                plan.steps[waiting..].reverse();
            }
            Step::Leaf(kind, token) => reader.leaf(kind, token),
            Step::Token(token) => reader.token(token),
            Step::Spacing(spacing) => reader.spacing(spacing),
            Step::Open => reader.marks.push(reader.row.len()),
            Step::Close(kind, syntax) => reader.close(kind, syntax),
            Step::Wrap(kind, suffix) => {
                reader.reach(suffix.span().end);
                reader.reduce(reader.mark(), kind, reader.spacing.start);
            }
            Step::NestNames => reader.nest_names(),
            Step::NestOperators => reader.nest_operators(),
            Step::End(syntax) => reader.end(syntax),
        }
    }
    if !matches!(reader.row[..], [(Part::Node(_), _)]) {
        reader.close(Kind::Other, Some(root));
    }
    (in_preorder(reader.entries), reader.commented)
}

impl<'t> Reader<'t> {
    fn mark(&self) -> usize {
        self.marks.last().copied().unwrap_or(0)
    }

    /// Reads up to `end`. Text that no token has covered is a literal in a rule of an extension, and so is code.
    fn reach(&mut self, end: usize) {
        if end > self.spacing.end {
            self.spacing = end..end;
        }
    }

    fn spacing(&mut self, spacing: Node<'t>) {
        self.reach(spacing.span().start);
        self.spacing.end = spacing.span().end;
        self.commented.push(spacing);
    }

    /// Reads a token, and gives its span and its translated text, both without its spacing.
    fn scan(&mut self, token: Node<'t>) -> (Range<usize>, &'t str) {
        let (whole, text) = (token.span(), token.text());
        // Most tokens are followed by white space alone.
        let (end, word) = if text.bytes().any(|byte| matches!(byte, b'/' | b'\\')) {
            self.commented.push(token);
            let end = if token.is_error() {
                whole.start + skipped::split(text).0
            } else {
                token.trimmed_span().end
            };
            let own = &text[..end - whole.start];
            (end, if own.contains("\\u") { token.without_trailing(rule::SPACING).0 } else { own })
        } else {
            let word = text.trim_ascii_end();
            (whole.start + word.len(), word)
        };
        self.spacing = end..whole.end;
        (whole.start..end, word)
    }

    fn token(&mut self, token: Node<'t>) {
        let (span, word) = self.scan(token);
        self.row.push((Part::Token { rule: token.name(), word, start: span.start }, span.end));
    }

    fn leaf(&mut self, kind: Kind, token: Node<'t>) {
        let (span, word) = self.scan(token);
        let entry = self.push(Entry::new(kind, span, word, Some(token)));
        if matches!(kind, Kind::Identifier | Kind::Name) {
            entry.word = identifier::name(word);
        }
    }

    fn push(&mut self, entry: Entry<'t>) -> &mut Entry<'t> {
        let id = EntryId(self.entries.len());
        self.row.push((Part::Node(id), entry.span.end));
        self.entries.push(entry);
        &mut self.entries[id.0]
    }

    /// Makes one node of the parts from `mark` on.
    fn reduce(&mut self, mark: usize, kind: Kind, end: usize) -> &mut Entry<'t> {
        let start = self.row.get(mark).map_or(end, |&(part, _)| match part {
            Part::Token { start, .. } => start,
            Part::Node(id) => self.entries[id.0].span.start,
        });
        let (mut entry, mut place) = (Entry::new(kind, start..end, "", None), Place::default());
        let id = EntryId(self.entries.len());
        for (part, _) in self.row.drain(mark..) {
            match part {
                Part::Token { rule, word, .. } => {
                    place.pass(rule);
                    match kind {
                        Kind::QualifiedName => entry.word.to_mut().push_str(word),
                        Kind::Case if !matches!(rule, rule::COLON | rule::ARROW) => {}
                        _ => entry.word = word.into(),
                    }
                }
                Part::Node(child) => {
                    let child = &mut self.entries[child.0];
                    child.role = place.role(kind, child.kind);
                    (child.parent, child.distance) = (Some(id), entry.size);
                    entry.size += child.size;
                    if kind == Kind::QualifiedName {
                        entry.word.to_mut().push_str(&child.word);
                    }
                }
            }
        }
        self.push(entry)
    }

    fn close(&mut self, kind: Kind, syntax: Option<Node<'t>>) {
        let (mark, whole) = (self.marks.pop().unwrap_or(0), syntax.map(Node::span));
        self.reach(whole.as_ref().map_or(0, |whole| whole.end));
        let entry = self.reduce(mark, kind, self.spacing.start);
        entry.syntax = syntax;
        // Only a file starts with spacing. Any other match may start with a literal of an extension.
        if let Some(whole) = whole.filter(|_| kind != Kind::CompilationUnit) {
            entry.span.start = whole.start.min(entry.span.end);
        }
    }

    fn end(&mut self, syntax: Node<'t>) {
        match self.row[self.mark()..] {
            [(Part::Node(id), _)]
                if self.entries[id.0].span.start == syntax.span().start
                    && self.spacing.end == syntax.span().end =>
            {
                self.entries[id.0].syntax = Some(syntax);
                self.marks.pop();
            }
            // An extension has added an alternative to one of Java's rules.
            _ => self.close(Kind::Other, Some(syntax)),
        }
    }

    /// Turns `a . b . f ( x )` into `(a.b) . f ( x )`.
    fn nest_names(&mut self) {
        let mark = self.mark();
        let opens = |part: Part<'_>| part.is(rule::L_PAR) || part.is(rule::L_AN_BRA);
        let count = match self.row[mark..].iter().position(|&(part, _)| opens(part)) {
            // The part before the bracket is the method's name, or the dot before its type arguments.
            Some(bracket) => bracket.saturating_sub(1),
            None => self.row.len() - mark,
        };
        let is_nested = |&(part, _): &(Part<'_>, usize)| self.selected_kind(part).is_none();
        if self.row[mark..mark + count].iter().all(is_nested) {
            return;
        }
        for (index, (part, end)) in self.row.split_off(mark).into_iter().enumerate() {
            self.row.push((part, end));
            match (self.selected_kind(part).filter(|_| index < count), part) {
                (Some(_), Part::Node(id)) if index == 0 => self.entries[id.0].kind = Kind::Name,
                (Some(kind), _) => _ = self.reduce(mark, kind, end),
                (None, _) => {}
            }
        }
    }

    /// The kind of the expression that ends with a dot and `part`.
    fn selected_kind(&self, part: Part<'_>) -> Option<Kind> {
        match part {
            Part::Node(id) if self.entries[id.0].kind == Kind::Identifier => Some(Kind::FieldAccess),
            Part::Token { rule: rule::_THIS, .. } => Some(Kind::This),
            Part::Token { rule: rule::_SUPER, .. } => Some(Kind::Super),
            _ => None,
        }
    }

    /// The grammar stores a case label that ends in a cast as a flat row. This is the shunting-yard algorithm.
    fn nest_operators(&mut self) {
        // The expressions that lack their last operand: where each starts, its kind, and how tightly it binds.
        let mut open: Vec<(usize, Kind, u8)> = Vec::new();
        let mut operand_end = None;
        for (part, end) in self.row.split_off(self.mark()) {
            match (part, operand_end) {
                (Part::Node(_), _) | (Part::Token { rule: rule::COLON, .. }, _) => {}
                (Part::Token { .. }, None) => open.push((self.row.len(), Kind::Unary, u8::MAX)),
                (Part::Token { rule, .. }, Some(operand_end)) => {
                    let (kind, level) = infix(rule).unwrap_or((Kind::Assignment, 0));
                    let groups_right = matches!(kind, Kind::Assignment | Kind::Conditional);
                    while let Some((mark, kind, _)) =
                        open.pop_if(|(.., before)| *before >= level + u8::from(groups_right))
                    {
                        self.reduce(mark, kind, operand_end);
                    }
                    open.push((self.row.len() - 1, kind, level));
                }
            }
            operand_end = matches!(part, Part::Node(_)).then_some(end);
            self.row.push((part, end));
        }
        for (mark, kind, _) in open.into_iter().rev() {
            self.reduce(mark, kind, self.spacing.start);
        }
    }
}
