//! Finds what a reference means, and makes the compiler read the same.

use std::ops::Range;

use peg_core::Node;

use super::binders::{Binder, BinderId, Binders, NameSpace, WrittenName, address};
use crate::code::{Expansion, Origin, Place};
use crate::host::{Binding, Home, Question, Sought, Writer};

impl<'t> Binders<'t> {
    /// See [`Scopes::refer`](crate::Scopes::refer). It tries the name's author, then the author of that one's call, and so
    /// on up to the user.
    pub(super) fn look_for(
        &self,
        token: Node<'t>,
        spaces: &[&'static str],
        has_it: &mut dyn FnMut(Question<'_, 't>) -> bool,
    ) -> Sought {
        let name = self.name(token);
        let (mut author, mut callee) = (name.author(), None);
        let mut quoted_in = name.origin.and_then(|(unit, _)| match &unit.origin {
            Origin::Quotation(run) if address(Some(&run.by)) == address(author) => run.written.as_ref(),
            _ => None,
        });
        let (mut last_file, start) = (None, |id: BinderId| self[id].name.span.start);
        loop {
            let nearest = spaces.iter().find_map(|space| self.find(&name, space, author, callee));
            if has_it(Question::Inherited { by: Writer(author), nearest: nearest.map(start) }) {
                return Sought::Answered;
            } else if let Some(target) = nearest {
                return Sought::Binder(target.index());
            }
            let Some(expansion) = author else { return Sought::Nothing };
            let (signature, call) = (&expansion.callee, expansion.place.as_ref());
            if let Some(place) =
                signature.place.as_ref().filter(|it| Some(it.source()) == call.map(Place::source))
            {
                let nearest = spaces.iter().find_map(|space| self.find_before(&name, space, place));
                if has_it(Question::Defined { at: place.span().start, nearest: nearest.map(start) }) {
                    return Sought::Answered;
                } else if let Some(target) = nearest {
                    return Sought::Binder(target.index());
                }
            }
            let files = quoted_in.take().map(|place| place.source()).into_iter().chain(&signature.files);
            let files = files.filter(|&file| last_file.replace(file) != Some(file)).map(Home::File);
            let added = expansion.imports.get().into_iter().flatten().map(|import| Home::Import(import));
            let everywhere = expansion.caller.is_none().then_some(Home::Everywhere);
            let homes = added.chain(files).chain(everywhere).map(Question::Imported);
            if homes.chain([Question::Member { by: Writer(author) }]).any(&mut *has_it) {
                return Sought::Answered;
            }
            (author, callee) = (expansion.caller.as_deref(), Some(expansion));
        }
    }

    /// The nearest binder of `name` by `author`. One inside the call of `callee` is not in scope at that call.
    fn find(
        &self,
        name: &WrittenName<'t>,
        space: NameSpace,
        author: Option<&Expansion>,
        callee: Option<&Expansion>,
    ) -> Option<BinderId> {
        self.meant.get(&(name.text, space, address(author)))?.iter().copied().rfind(|&id| {
            let binder = &self[id];
            let is_given =
                callee.zip(binder.name.origin).is_some_and(|(call, (unit, at))| call.was_given(unit, at));
            binder.meant_from <= name.span.start && (binder.binding == Binding::Member || !is_given)
        })
    }

    /// The nearest binder of `name` that the user wrote before `definition`.
    fn find_before(&self, name: &WrittenName<'t>, space: NameSpace, definition: &Place) -> Option<BinderId> {
        self.meant.get(&(name.text, space, address(None)))?.iter().copied().rfind(|&id| {
            let place = self[id].name.origin.and_then(|(unit, at)| unit.place(at..at));
            place.is_some_and(|it| {
                it.source() == definition.source() && it.span().start < definition.span().start
            })
        })
    }

    /// Makes the compiler read `target` at `span`, and says whether that could be done. The user's names are changed
    /// last, and members never.
    pub(super) fn settle(&mut self, target: BinderId, span: Range<usize>, spaces: &[NameSpace]) -> bool {
        self[target].uses.push(span);
        let Binder { name, binding, renamed: false, .. } = &self[target] else { return true };
        let captors: Vec<BinderId> =
            self.readable_in(name.text, spaces).take_while(|&id| id != target).collect();
        let should_stay = |&id: &BinderId| {
            let captor = &self[id];
            captor.binding.is_fixed() || name.is_generated() && !captor.name.is_generated()
        };
        if !binding.is_fixed() && captors.iter().any(should_stay) {
            return self.rename(target);
        }
        captors.into_iter().filter(|&id| !self.rename(id)).count() == 0
    }

    /// The binders that the compiler can read under `name`, in the order in which it would find them.
    pub(super) fn readable_in(&self, name: &'t str, spaces: &[NameSpace]) -> impl Iterator<Item = BinderId> {
        let in_space = move |&space: &NameSpace| self.readable.get(&(name, space));
        spaces.iter().filter_map(in_space).flat_map(|ids| ids.iter().rev().map(|&(id, _)| id))
    }

    /// Renames the locals in `span` that hide what `name` means outside it. It gives `false` if a member does.
    pub(super) fn rename_locals(&mut self, name: &str, spaces: &[&'static str], span: Range<usize>) -> bool {
        let mut found = spaces
            .iter()
            .filter_map(|&space| self.readable.get(&BorrowedName(name, space)))
            .flat_map(|ids| ids.iter().rev().filter(|&&(id, _)| span.contains(&self[id].name.span.start)));
        let mut locals = Vec::new();
        let is_clear = found.all(|&(id, _)| {
            locals.push(id);
            !self[id].binding.is_fixed()
        });
        locals.into_iter().for_each(|id| _ = self.rename(id));
        is_clear
    }
}

/// Looks up a name that does not live as long as the tree.
#[derive(Hash)]
struct BorrowedName<'a>(&'a str, NameSpace);

impl hashbrown::Equivalent<(&str, NameSpace)> for BorrowedName<'_> {
    fn equivalent(&self, key: &(&str, NameSpace)) -> bool {
        (self.0, self.1) == *key
    }
}
