//! Patches the calls that cannot be expanded, because they fail or would run Java.
//!
//! The macro's own syntax gives way to plain Java that holds the arguments, so that those can still be completed and
//! renamed: `retry n { send(); }` becomes `{ java.util.Objects.hash(n); { send(); } }`. What the call would have
//! declared, returned or thrown is not known, so Java's errors around it mean nothing.

use std::ops::Range;

use peg_core::Node;

use super::patches::Patch;
use crate::syntax::{family, rule};

/// Takes arguments of any type, and is an expression as well as a statement.
const HOLDER: &str = "java.util.Objects.hash(";

/// The kinds of code for which there is a stand-in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Statement,
    Expression,
    Type,
    Annotation,
    Declaration,
}

impl Slot {
    fn of(node: Node<'_>) -> Option<Self> {
        Some(match node.name() {
            rule::BLOCK_STATEMENT | rule::STATEMENT | rule::BLOCK => Self::Statement,
            rule::TYPE | rule::CLASS_TYPE => Self::Type,
            rule::ANNOTATION | rule::MODIFIER => Self::Annotation,
            rule::CLASS_MEMBER_DECLARATION
            | rule::INTERFACE_MEMBER_DECLARATION
            | rule::TOP_LEVEL_TYPE_DECLARATION
            | rule::TYPE_DECLARATION
            | rule::CLASS_DECLARATION
            | rule::CLASS_METHOD_DECLARATION
            | rule::CLASS_FIELD_DECLARATION => Self::Declaration,
            rule::EXPRESSION => Self::Expression,
            name if name.ends_with(family::EXPRESSION) && !name.contains(':') => Self::Expression,
            _ => return None,
        })
    }

    /// What goes before and after all its arguments.
    fn ends(self) -> [&'static str; 2] {
        match self {
            Self::Statement => ["{", "}"],
            Self::Expression => [HOLDER, "null)"],
            Self::Type => ["Object", ""],
            Self::Annotation | Self::Declaration => ["", ""],
        }
    }

    /// What goes before and after an argument, if it can hold that.
    fn around(self, argument: Self) -> Option<[&'static str; 2]> {
        match (self, argument) {
            (Self::Statement, Self::Statement) | (Self::Declaration, Self::Declaration) => Some(["", ""]),
            (Self::Statement, Self::Expression) => Some([HOLDER, ");"]),
            (Self::Expression, Self::Expression) => Some(["", ","]),
            (Self::Expression, Self::Statement) => Some(["(Runnable) () -> {", "},"]),
            _ => None,
        }
    }
}

/// The patches for some calls, and the stretches in which Java's errors may follow from them.
#[derive(Default)]
pub(super) struct StandIns {
    pub(super) patches: Vec<Patch>,
    pub(super) doubtful: Vec<Range<usize>>,
}

impl StandIns {
    /// For `calls`, which are nodes under `root`, ordered by their starts.
    pub(super) fn of(root: Node<'_>, calls: &[Node<'_>]) -> Self {
        let has_call = |node: &Node<'_>| {
            let next = calls.partition_point(|call| call.span().start < node.span().start);
            calls[next..]
                .iter()
                .take_while(|it| it.span().start < node.span().end)
                .any(|it| it.span().end <= node.span().end)
        };
        let (mut found, mut work) = (Self::default(), vec![(root, None, root.span())]);
        while let Some((node, outer, mut member)) = work.pop() {
            let slot = Slot::of(node).map(|slot| (slot, node)).or(outer);
            if Slot::of(node) == Some(Slot::Declaration) {
                member = node.span();
            }
            if let Some((slot, place)) = slot.filter(|_| calls.iter().any(|call| call.id() == node.id())) {
                found.replace(slot, place, node);
                // A declaration that is missing shows anywhere in the file.
                let declares = matches!(slot, Slot::Annotation | Slot::Declaration | Slot::Type);
                found.doubtful.push(if declares { root.span() } else { member.clone() });
            }
            work.extend(node.children().filter(has_call).map(|child| (child, slot, member.clone())));
        }
        found
    }

    /// Replaces all of `place` but the arguments of `call`, which lies in it.
    fn replace(&mut self, slot: Slot, place: Node<'_>, call: Node<'_>) {
        let ([opening, closing], span) = (slot.ends(), place.without_trailing(rule::SPACING).1);
        let (mut done, mut text, mut work) =
            (span.start, opening.to_owned(), Vec::from_iter(call.children().rev()));
        while let Some(node) = work.pop() {
            match Slot::of(node).and_then(|argument| slot.around(argument)) {
                Some([before, after]) => {
                    let kept = node.without_trailing(rule::SPACING).1;
                    self.patches.push(Patch::new(done..kept.start, format!(" {text}{before}")));
                    (done, text) = (kept.end, after.into());
                }
                None => work.extend(node.children().rev().filter(|_| !node.is_token())),
            }
        }
        self.patches.push(Patch::new(done..span.end.max(done), format!(" {text}{closing} ")));
    }
}
