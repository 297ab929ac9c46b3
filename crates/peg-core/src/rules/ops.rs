//! Expressions with their rule names resolved, in one flat table.
//!
//! An extension only appends to the table, so an [`OpId`] means the same in every grammar derived from the
//! one that made it. That lets a parse change grammar while rules are in progress.

use std::sync::Arc;

use crate::definition::{CharClass, CustomMatcher};
use crate::id::define_id;

define_id! {
    /// An expression in [`Ops`].
    OpId
}
define_id! {
    /// A rule. Rules are numbered in the order of their definition, so the start rule comes first.
    RuleId
}
define_id! {
    /// A character class in [`Ops`].
    CharClassId
}
define_id! {
    /// A custom matcher in [`Ops`].
    CustomId
}

impl RuleId {
    /// This id and all that follow it, for numbering new rules.
    pub(crate) fn onwards(self) -> impl Iterator<Item = Self> {
        (self.index()..).map(Self::new)
    }

    /// How many rules lie between `first` and this rule, or `None` if this rule is older than `first`.
    pub(crate) fn offset_from(self, first: Self) -> Option<usize> {
        self.index().checked_sub(first.index())
    }
}

/// A stretch of [`Ops::lists`] or [`Ops::texts`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Literal(Slice),
    Class(CharClassId),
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
    /// `$`, which the public API calls a commit point.
    Cut,
    Custom(CustomId),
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
        self.ops[op.index()]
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

    pub(crate) fn class(&self, class: CharClassId) -> &CharClass {
        &self.classes[class.index()]
    }

    pub(crate) fn custom(&self, custom: CustomId) -> &CustomMatcher {
        &self.customs[custom.index()]
    }

    /// The parts of `op` if it is a sequence, and else `op` alone.
    pub(crate) fn parts<'a>(&'a self, op: &'a OpId) -> &'a [OpId] {
        if let Op::Sequence(parts) = self.get(*op) { self.list(parts) } else { std::slice::from_ref(op) }
    }

    /// The ops directly inside `op`.
    pub(super) fn operands<'a>(&'a self, op: &'a Op) -> &'a [OpId] {
        match op {
            Op::Literal(_) | Op::Class(_) | Op::Call(_) | Op::Cut | Op::Custom(_) => &[],
            Op::Sequence(items) | Op::Choice(items) => self.list(*items),
            Op::Optional(body) | Op::Loop { body, .. } | Op::Look { body, .. } | Op::Capture { body, .. } => {
                std::slice::from_ref(body)
            }
        }
    }

    /// Calls `visit` on `id` and on all the ops inside it, without entering other rules.
    pub(crate) fn visit(&self, id: OpId, visit: &mut impl FnMut(OpId, Op)) {
        let op = self.get(id);
        visit(id, op);
        self.operands(&op).iter().for_each(|&operand| self.visit(operand, visit));
    }

    pub(crate) fn push(&mut self, op: Op) -> OpId {
        debug_assert!(self.operands(&op).iter().all(|operand| operand.index() < self.ops.len()));
        self.ops.push(op);
        OpId::new(self.ops.len() - 1)
    }

    pub(crate) fn push_list(&mut self, items: &[OpId], kind: fn(Slice) -> Op) -> OpId {
        if let [only] = items {
            return *only;
        }
        let start = self.lists.len() as u32;
        self.lists.extend_from_slice(items);
        self.push(kind(Slice { start, end: self.lists.len() as u32 }))
    }

    pub(crate) fn add_text(&mut self, text: &str) -> Slice {
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        Slice { start, end: self.texts.len() as u32 }
    }

    pub(crate) fn add_custom(&mut self, custom: CustomMatcher) -> CustomId {
        self.customs.push(custom);
        CustomId::new(self.customs.len() - 1)
    }

    pub(crate) fn add_class(&mut self, class: CharClass) -> CharClassId {
        self.classes.push(Arc::new(class));
        CharClassId::new(self.classes.len() - 1)
    }
}
