//! What a host needs in order to keep the meaning of members and jumps. None of it is promised to stay as it is.

use std::ops::Range;

use peg_core::Node;

use super::additions::AddedCode;
use super::questions::{Question, Resolution};
use super::scopes::Scopes;
use super::writer::Writer;
use crate::code::Diagnostic;

#[doc(hidden)]
impl<'t> Scopes<'t> {
    /// Like [`refer`](Self::refer), for a language with classes. `has_it` answers each [`Question`].
    pub fn resolve(
        &mut self,
        token: Node<'t>,
        spaces: &[&'static str],
        mut has_it: impl FnMut(&Self, Question<'_, 't>) -> bool,
    ) -> Resolution<'t> {
        let found = self.0.search(token, spaces, &mut |question| has_it(self, question));
        self.0.settle_on(found, token, spaces)
    }

    /// Whose name `token` is.
    pub fn author(&self, token: Node<'t>) -> Writer<'t> {
        self.0.author(token)
    }

    /// Whose quotation holds the start of `node`, even if its macro is unhygienic.
    pub fn writer(&self, node: Node<'t>) -> Writer<'t> {
        self.0.writer(node)
    }

    /// The offset in the user's file of the start of `node`, or of the call that led to it.
    pub fn written_at(&self, node: Node<'t>) -> Option<usize> {
        self.0.written_at(node)
    }

    /// Lets `token`, which is about to be bound, be renamed although the user wrote it, since a macro put it there.
    pub fn let_yield(&mut self, token: Node<'t>) {
        self.0.let_yield(token);
    }

    /// Gives a bound token a name that nothing else has. It returns `false` if that cannot be done.
    pub fn rename(&mut self, binder: Node<'t>) -> bool {
        self.0.rename_token(binder)
    }

    /// Gives the [private](super::Binding::Private) member that `token` declares, and its overloads, a new name.
    pub fn rename_member(&mut self, token: Node<'t>, space: &'static str) {
        self.member(token, space).into_iter().for_each(|binder| _ = self.rename(binder));
    }

    /// The nearest member that the author of `token` has declared under its name.
    pub fn member(&self, token: Node<'t>, space: &'static str) -> Option<Node<'t>> {
        self.0.member(token, space)
    }

    /// The binder that `token` would mean if there were no classes and no imports. Nothing is noted.
    pub fn binder(&self, token: Node<'t>, space: &'static str) -> Option<Node<'t>> {
        self.0.token_of(self.0.search(token, &[space], &mut |_| false))
    }

    /// Whether `binder` is to be renamed, or with `None` whether any is.
    pub fn is_renamed(&self, binder: Option<Node<'t>>) -> bool {
        self.0.is_renamed(binder)
    }

    /// Keeps every binder from being given the name `word`.
    pub fn reserve(&mut self, word: &str) {
        self.0.reserve(word);
    }

    /// Like [`uncover`](Self::uncover), for the binders that lie in `span`.
    pub fn uncover_within(&mut self, name: &str, spaces: &[&'static str], span: Range<usize>) -> bool {
        self.0.uncover(name, spaces, span)
    }

    /// Puts `text` in place of `span`, after the final name of `binder` if there is one.
    pub fn replace(&mut self, span: Range<usize>, binder: Option<Node<'t>>, text: String) {
        self.0.replace(span, binder, text);
    }

    /// Reports at `node` a fault in the macro of `by`.
    pub fn report(&mut self, node: Node<'t>, by: Writer<'t>, diagnostic: Diagnostic) {
        self.0.report(node, by, diagnostic);
    }

    /// What calls have added outside themselves.
    pub fn additions(&self) -> &[AddedCode<'t>] {
        self.0.additions()
    }

    /// The one of the [`additions`](Self::additions) that `token` is part of.
    pub fn addition_of(&self, token: Node<'t>) -> Option<&AddedCode<'t>> {
        self.0.addition_of(token)
    }
}
