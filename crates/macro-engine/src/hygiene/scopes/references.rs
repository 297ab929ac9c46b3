//! Finds what a reference means, and makes the compiler read the same.

use std::ops::Range;

use peg_core::Node;

use super::{Binder, Binding, Name, Scopes, Space, address};
use crate::origin::{Expansion, Origin};
use crate::{Place, Source};

/// Where a name that a macro wrote may be imported.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Home<'a> {
    /// By this import, which the call has added.
    Import(&'a str),
    /// By this file, in which the quotation or the macro is written.
    File(&'a Source),
    /// By the language itself.
    Everywhere,
}

/// What a reference turned out to mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning<T> {
    /// Something that is bound in this file.
    Bound,
    /// What the file of the macro that wrote it knows under that name.
    Imported(T),
    /// Whatever the compiler finds for it.
    Free,
}

impl<'t> Scopes<'t> {
    /// Resolves the name of `token`, which the compiler looks for in each of `spaces` in turn.
    ///
    /// A name that a macro wrote and does not bind means what it meant where that macro was defined, if that is
    /// in this file. Else it is offered to `imported`, with each of its homes in turn. If that does not know it
    /// either, it is resolved as if it were written where the macro is called.
    pub fn refer<T>(
        &mut self,
        token: Node<'t>,
        spaces: &[&'static str],
        mut imported: impl FnMut(Home<'_>) -> Option<T>,
    ) -> Meaning<T> {
        let name = self.name(token);
        let (mut author, mut callee) = (name.author(), None);
        let mut quoted_in = name.origin.and_then(|(unit, _)| match &unit.origin {
            Origin::Quotation(run) if address(Some(&run.by)) == address(author) => run.written.as_ref(),
            _ => None,
        });
        let mut last_file = None;
        loop {
            if let Some(target) = spaces.iter().find_map(|space| self.find(&name, space, author, callee)) {
                self.settle(target, name.span, spaces);
                return Meaning::Bound;
            }
            let Some(expansion) = author else { break };
            let definition = &expansion.callee.definition;
            if let Some(target) =
                spaces.iter().find_map(|space| self.find_before(&name, space, definition.place()?))
            {
                self.settle(target, name.span, spaces);
                return Meaning::Bound;
            }
            let files = quoted_in.take().map(|place| place.source()).into_iter().chain(definition.files());
            let files = files.filter(|&file| last_file.replace(file) != Some(file)).map(Home::File);
            let added = expansion.imports.get().into_iter().flatten().map(|import| Home::Import(import));
            let everywhere = expansion.caller.is_none().then_some(Home::Everywhere);
            if let Some(meaning) = added.chain(files).chain(everywhere).find_map(&mut imported) {
                return Meaning::Imported(meaning);
            }
            (author, callee) = (expansion.caller.as_deref(), Some(expansion));
        }
        self.uncover(name.text, spaces);
        Meaning::Free
    }

    /// The nearest binder of `name` by `author`. One inside the call of `callee` is not in scope at that call.
    fn find(
        &self,
        name: &Name<'t>,
        space: Space,
        author: Option<&Expansion>,
        callee: Option<&Expansion>,
    ) -> Option<usize> {
        self.meant.get(&(name.text, space, address(author)))?.iter().copied().rfind(|&id| {
            let binder = &self.binders[id];
            let is_given =
                callee.zip(binder.name.origin).is_some_and(|(call, (unit, at))| call.was_given(unit, at));
            binder.meant_from <= name.span.start && (binder.binding == Binding::Member || !is_given)
        })
    }

    /// The nearest binder of `name` that the user wrote before `definition`.
    fn find_before(&self, name: &Name<'t>, space: Space, definition: Place) -> Option<usize> {
        self.meant.get(&(name.text, space, address(None)))?.iter().copied().rfind(|&id| {
            let place = self.binders[id].name.origin.and_then(|(unit, at)| unit.place(at..at));
            place.is_some_and(|it| {
                it.source() == definition.source() && it.span().start < definition.span().start
            })
        })
    }

    /// Makes the compiler read `target` at `span`. The user's names are changed last, and members never.
    fn settle(&mut self, target: usize, span: Range<usize>, spaces: &[Space]) {
        self.binders[target].uses.push(span);
        let Binder { name, binding, renamed: false, .. } = &self.binders[target] else { return };
        let captors: Vec<usize> =
            self.readable_in(name.text, spaces).take_while(|&id| id != target).collect();
        let should_stay = |&id: &usize| {
            let captor = &self.binders[id];
            captor.binding == Binding::Member || name.is_generated() && !captor.name.is_generated()
        };
        if *binding != Binding::Member && captors.iter().any(should_stay) {
            return self.rename(target);
        }
        captors.into_iter().for_each(|id| self.rename(id));
    }

    /// In the order in which the compiler would find them.
    fn readable_in(&self, name: &'t str, spaces: &[Space]) -> impl Iterator<Item = usize> {
        let in_space = move |&space: &Space| self.readable.get(&(name, space));
        spaces.iter().filter_map(in_space).flat_map(|ids| ids.iter().rev().map(|&(id, _)| id))
    }

    /// Whether the compiler would find something of this file under `name`.
    pub fn is_bound(&self, name: &'t str, spaces: &[&'static str]) -> bool {
        self.readable_in(name, spaces).next().is_some()
    }

    /// Renames the locals that hide what `name` means outside this file. It gives `false` if a member does.
    pub fn uncover(&mut self, name: &str, spaces: &[&'static str]) -> bool {
        let mut found = spaces
            .iter()
            .filter_map(|&space| self.readable.get(&Key(name, space)))
            .flat_map(|ids| ids.iter().rev());
        let mut locals = Vec::new();
        let is_clear = found.all(|&(id, _)| {
            locals.push(id);
            self.binders[id].binding != Binding::Member
        });
        locals.into_iter().for_each(|id| self.rename(id));
        is_clear
    }

    /// Notes that `token` names a member, as `x` does in `this.x`.
    pub fn refer_to_member(&mut self, token: Node<'t>, space: &'static str) {
        let name = self.name(token);
        if let Some(member) = self.own_member(&name, space) {
            self.binders[member].uses.push(name.span);
        }
    }

    pub(super) fn own_member(&self, name: &Name<'t>, space: Space) -> Option<usize> {
        let ids = self.meant.get(&(name.text, space, address(name.author())))?;
        ids.iter().copied().rfind(|&id| self.binders[id].binding == Binding::Private)
    }
}

/// Looks up a name that does not live as long as the tree.
#[derive(Hash)]
struct Key<'a>(&'a str, Space);

impl hashbrown::Equivalent<(&str, Space)> for Key<'_> {
    fn equivalent(&self, key: &(&str, Space)) -> bool {
        (self.0, self.1) == *key
    }
}
