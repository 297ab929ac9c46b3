//! The expressions that look at more than the text ahead: at the stack, at a capture, or at a user's predicate.

use std::sync::Arc;

/// An expression such as `@pop`, `@same(tag)` or `@test(isType)`. [`Expr::parse`](crate::Expr::parse) makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effect(pub(crate) EffectKind);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum EffectKind {
    /// `@push(e)`. It is the only one that has an operand in the notation.
    Push,
    /// `@pushText("text")`, which consumes nothing.
    PushText(Arc<str>),
    /// `@peek`: the text on top of the stack.
    Peek,
    /// `@pop`: the same, which is then taken off.
    Pop,
    /// `@drop`: takes it off, and consumes nothing.
    Drop,
    /// `@peekAll`: all the texts, from the top down.
    PeekAll,
    /// `@popAll`: the same, after which the stack is empty.
    PopAll,
    /// `@peek(1..-1)`: those texts from the bottom up. A negative index counts from the top.
    PeekSlice(i32, Option<i32>),
    /// `@start`: nothing, at the start of the text.
    Start,
    /// `@same(name)`: the text of the latest capture with this name.
    Same(Arc<str>),
    /// `@test(name)`: nothing, if the predicate holds.
    Test(Arc<str>),
    /// Lowering puts these two around an alternative with one of the last two, so that it sees only its own captures.
    Open,
    Close,
    /// And it puts this around the body of each capture that is looked at.
    Bind(Arc<str>),
}

impl EffectKind {
    /// The indices that `@peek(from..to)` stands for in a stack of `len` texts, unless one lies outside.
    pub(crate) fn slice(from: i32, to: Option<i32>, len: usize) -> Option<std::ops::Range<usize>> {
        let index = |at: i32| {
            usize::try_from(at).ok().or_else(|| len.checked_add_signed(at as isize)).filter(|&at| at <= len)
        };
        let (from, to) = (index(from)?, to.map_or(Some(len), index)?);
        Some(from..to.max(from))
    }
}
