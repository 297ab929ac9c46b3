//! Expressions with their rule names resolved, in one flat table.
//!
//! An extension only appends to the table, so an [`OpId`] means the same in every grammar derived from the
//! one that made it. That lets a parse change grammar while rules are in progress.

use std::sync::Arc;

use super::{CharClass, CustomMatcher};

pub(crate) type OpId = u32;
pub(crate) type RuleId = u32;

/// A stretch of [`Ops::lists`] or [`Ops::texts`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Literal(Slice),
    Class(u32),
    Call(RuleId),
    Sequence(Slice),
    Choice(Slice),
    Optional(OpId),
    Loop {
        body: OpId,
        at_least_once: bool,
    },
    Look {
        body: OpId,
        negated: bool,
    },
    /// With a `number` it has no name, and only records which alternative was taken.
    Capture {
        name: Slice,
        body: OpId,
        number: Option<u16>,
    },
    Commit,
    Custom(u32),
}

/// An operand always comes before the op that holds it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ops {
    ops: Vec<Op>,
    lists: Vec<OpId>,
    texts: String,
    classes: Vec<Arc<CharClass>>,
    customs: Vec<CustomMatcher>,
}

impl Ops {
    pub(crate) fn get(&self, op: OpId) -> Op {
        self.ops[op as usize]
    }

    pub(crate) fn all(&self) -> &[Op] {
        &self.ops
    }

    pub(crate) fn list(&self, slice: Slice) -> &[OpId] {
        &self.lists[slice.start as usize..slice.end as usize]
    }

    pub(crate) fn text(&self, slice: Slice) -> &str {
        &self.texts[slice.start as usize..slice.end as usize]
    }

    pub(crate) fn class(&self, class: u32) -> &CharClass {
        &self.classes[class as usize]
    }

    pub(crate) fn custom(&self, custom: u32) -> &CustomMatcher {
        &self.customs[custom as usize]
    }

    /// The parts of `op` if it is a sequence, and else `op` alone.
    pub(crate) fn parts<'a>(&'a self, op: &'a OpId) -> &'a [OpId] {
        if let Op::Sequence(parts) = self.get(*op) { self.list(parts) } else { std::slice::from_ref(op) }
    }

    /// Calls `visit` on `op` and on all that it holds, without entering other rules.
    pub(crate) fn visit(&self, op: OpId, visit: &mut impl FnMut(OpId, Op)) {
        visit(op, self.get(op));
        match self.get(op) {
            Op::Literal(_) | Op::Class(_) | Op::Call(_) | Op::Commit | Op::Custom(_) => {}
            Op::Sequence(items) | Op::Choice(items) => {
                self.list(items).iter().for_each(|&item| self.visit(item, visit));
            }
            Op::Optional(body) | Op::Loop { body, .. } | Op::Look { body, .. } | Op::Capture { body, .. } => {
                self.visit(body, visit);
            }
        }
    }

    pub(super) fn push(&mut self, op: Op) -> OpId {
        self.ops.push(op);
        self.ops.len() as OpId - 1
    }

    pub(super) fn push_list(&mut self, items: &[OpId], kind: fn(Slice) -> Op) -> OpId {
        if let [only] = items {
            return *only;
        }
        let start = self.lists.len() as u32;
        self.lists.extend_from_slice(items);
        self.push(kind(Slice { start, end: self.lists.len() as u32 }))
    }

    pub(super) fn add_text(&mut self, text: &str) -> Slice {
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        Slice { start, end: self.texts.len() as u32 }
    }

    pub(super) fn add_custom(&mut self, custom: CustomMatcher) -> u32 {
        self.customs.push(custom);
        self.customs.len() as u32 - 1
    }

    pub(super) fn add_class(&mut self, class: CharClass) -> u32 {
        self.classes.push(Arc::new(class));
        self.classes.len() as u32 - 1
    }
}
