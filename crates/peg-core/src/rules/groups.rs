//! Keeps a wide choice as a tree of narrow ones.
//!
//! `a | b | c | d` means the same as `(a | b) | (c | d)`. An extension that adds one alternative to a thousand then
//! shares nearly all the groups with its base. If each alternative of a group starts with a literal, those literals are
//! its *guard*: where none of them stands, the whole group fails, and the matcher need not look inside.

use std::sync::Arc;

use super::ops::{OpId, RuleId};
use crate::shared::SharedMap;

#[derive(Clone, Default)]
pub(crate) struct Groups {
    pub(super) by_op: SharedMap<OpId, Group>,
    /// The groups that have been made since guards were last worked out.
    pub(super) unguarded: Vec<OpId>,
    /// Each rule that a guard has looked into, and whether it has been changed since. Such a rule is likely to be
    /// changed again, so no later guard looks into it.
    pub(super) opened: SharedMap<RuleId, bool>,
    /// For a group and the number of its first alternative, the same group with its alternatives numbered.
    pub(super) numbered: SharedMap<(OpId, usize), OpId>,
}

#[derive(Clone)]
pub(super) struct Group {
    /// How deeply groups nest in it, counting itself.
    pub(super) height: u8,
    pub(super) alternatives: usize,
    pub(super) guard: Option<Arc<Guard>>,
}

/// Literals in order, none of which starts with another.
#[derive(Debug)]
pub(crate) struct Guard {
    pub(super) literals: Vec<Arc<str>>,
    pub(crate) first_bytes: Vec<u8>,
}

impl Guard {
    pub(super) fn new(mut literals: Vec<Arc<str>>) -> Self {
        literals.sort();
        literals.dedup_by(|later, earlier| later.starts_with(&**earlier));
        let mut first_bytes: Vec<u8> = literals.iter().map(|literal| literal.as_bytes()[0]).collect();
        first_bytes.dedup();
        first_bytes.shrink_to_fit();
        Self { literals, first_bytes }
    }

    /// Whether `text` starts with one of the literals.
    pub(crate) fn admits(&self, text: &[u8]) -> bool {
        let before = &self.literals[..self.literals.partition_point(|literal| literal.as_bytes() <= text)];
        before.last().is_some_and(|literal| text.starts_with(literal.as_bytes()))
    }

    /// Whether one of the literals starts with `text`, and goes on with a byte that `may_follow`.
    pub(crate) fn goes_on_from(&self, text: &[u8], may_follow: impl Fn(u8) -> bool) -> bool {
        let after = &self.literals[self.literals.partition_point(|literal| literal.as_bytes() <= text)..];
        after
            .iter()
            .map_while(|literal| literal.as_bytes().strip_prefix(text))
            .any(|rest| may_follow(rest[0]))
    }
}
