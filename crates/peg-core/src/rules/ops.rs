//! Expressions with their rule names resolved, in one flat table.
//!
//! An extension only appends to the table, so an [`OpId`] means the same in every grammar derived from the
//! one that made it. That lets a parse change grammar while rules are in progress.

use std::sync::Arc;

use crate::definition::{CharClass, CustomMatcher, EffectKind};
use crate::id::define_id;
use crate::shared::SharedVec;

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

define_id! {
    /// An effect in [`Ops`].
    EffectId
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

define_id! {
    /// A list of ops in [`Ops`].
    ListId
}
define_id! {
    /// A text in [`Ops`].
    TextId
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Literal(TextId),
    Class(CharClassId),
    Call(RuleId),
    Sequence(ListId),
    Choice(ListId),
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
        name: TextId,
        body: OpId,
        number: Option<u16>,
    },
    /// `$`, which the public API calls a commit point.
    Cut,
    Custom(CustomId),
    /// It takes place once `body`, if there is one, has matched.
    Effect {
        effect: EffectId,
        body: Option<OpId>,
    },
}

/// An operand always comes before the op that holds it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ops {
    ops: SharedVec<Op>,
    lists: SharedVec<Arc<[OpId]>>,
    texts: SharedVec<Arc<str>>,
    classes: SharedVec<Arc<CharClass>>,
    customs: SharedVec<CustomMatcher>,
    effects: SharedVec<EffectKind>,
}

impl Ops {
    #[inline]
    pub(crate) fn get(&self, op: OpId) -> Op {
        self.ops[op.index()]
    }

    pub(crate) fn len(&self) -> usize {
        self.ops.len()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Op> {
        self.ops.iter().copied()
    }

    #[inline]
    pub(crate) fn list(&self, list: ListId) -> &[OpId] {
        &self.lists[list.index()]
    }

    #[inline]
    pub(crate) fn text(&self, text: TextId) -> &str {
        &self.texts[text.index()]
    }

    pub(super) fn shared_text(&self, text: TextId) -> Arc<str> {
        self.texts[text.index()].clone()
    }

    pub(crate) fn class(&self, class: CharClassId) -> &CharClass {
        &self.classes[class.index()]
    }

    pub(crate) fn custom(&self, custom: CustomId) -> &CustomMatcher {
        &self.customs[custom.index()]
    }

    pub(crate) fn effect(&self, effect: EffectId) -> &EffectKind {
        &self.effects[effect.index()]
    }

    /// The parts of `op` if it is a sequence, and else `op` alone.
    pub(crate) fn parts<'a>(&'a self, op: &'a OpId) -> &'a [OpId] {
        if let Op::Sequence(parts) = self.get(*op) { self.list(parts) } else { std::slice::from_ref(op) }
    }

    /// The ops directly inside `op`.
    pub(crate) fn operands<'a>(&'a self, op: &'a Op) -> &'a [OpId] {
        match op {
            Op::Literal(_) | Op::Class(_) | Op::Call(_) | Op::Cut | Op::Custom(_) => &[],
            Op::Effect { body, .. } => body.as_slice(),
            Op::Sequence(items) | Op::Choice(items) => self.list(*items),
            Op::Optional(body) | Op::Loop { body, .. } | Op::Look { body, .. } | Op::Capture { body, .. } => {
                std::slice::from_ref(body)
            }
        }
    }

    /// `op` without the capture that numbers it as an alternative, if it has one.
    pub(crate) fn unnumbered(&self, op: OpId) -> OpId {
        if let Op::Capture { body, number: Some(_), .. } = self.get(op) { body } else { op }
    }

    /// Whether the two are written alike, so that they match the same and make the same nodes.
    pub(crate) fn are_alike(&self, one: OpId, other: OpId) -> bool {
        let (a, b) = (self.get(one), self.get(other));
        let is_same_form = match (a, b) {
            (Op::Literal(a), Op::Literal(b)) => self.text(a) == self.text(b),
            (Op::Class(a), Op::Class(b)) => self.class(a) == self.class(b),
            (Op::Call(a), Op::Call(b)) => a == b,
            (Op::Sequence(_), Op::Sequence(_))
            | (Op::Choice(_), Op::Choice(_))
            | (Op::Optional(_), Op::Optional(_)) => true,
            (Op::Loop { at_least_once: a, .. }, Op::Loop { at_least_once: b, .. })
            | (Op::Look { negated: a, .. }, Op::Look { negated: b, .. }) => a == b,
            (Op::Capture { name: a, number: m, .. }, Op::Capture { name: b, number: n, .. }) => {
                self.text(a) == self.text(b) && m == n
            }
            _ => false,
        };
        let (a, b) = (self.operands(&a), self.operands(&b));
        is_same_form && a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.are_alike(a, b))
    }

    /// Calls `visit` on `id` and on all the ops inside it, without entering other rules.
    pub(crate) fn visit(&self, id: OpId, visit: &mut impl FnMut(OpId, Op)) {
        let op = self.get(id);
        visit(id, op);
        self.operands(&op).iter().for_each(|&operand| self.visit(operand, visit));
    }

    pub(crate) fn push(&mut self, op: Op) -> OpId {
        debug_assert!(self.operands(&op).iter().all(|operand| operand.index() < self.ops.len()));
        OpId::new(self.ops.push(op))
    }

    pub(crate) fn push_list(&mut self, items: &[OpId], kind: fn(ListId) -> Op) -> OpId {
        if let [only] = items {
            return *only;
        }
        let list = ListId::new(self.lists.push(items.into()));
        self.push(kind(list))
    }

    pub(crate) fn add_text(&mut self, text: &str) -> TextId {
        TextId::new(self.texts.push(if text.is_empty() { Arc::default() } else { text.into() }))
    }

    pub(crate) fn push_effect(&mut self, effect: EffectKind, body: Option<OpId>) -> OpId {
        let effect = EffectId::new(self.effects.push(effect));
        self.push(Op::Effect { effect, body })
    }

    pub(crate) fn add_custom(&mut self, custom: CustomMatcher) -> CustomId {
        CustomId::new(self.customs.push(custom))
    }

    pub(crate) fn add_class(&mut self, class: CharClass) -> CharClassId {
        CharClassId::new(self.classes.push(Arc::new(class)))
    }
}
