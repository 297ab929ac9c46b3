//! Refuses added code that uses a local which is in scope at the call, but not where the code is put.
//!
//! The walk notes which locals are in scope at every place. They are kept as linked lists that share their tails, so a
//! place needs only the index of a head.

use macro_engine::{Addition, Diagnostic, Scopes};
use peg_core::Node;

use crate::classes::JavaNamespace;
use crate::classes::declarations::text_of;

type Head = Option<usize>;

struct Local<'t> {
    name: Node<'t>,
    space: JavaNamespace,
    /// Nobody means it before this offset.
    from: usize,
    next: Head,
}

/// A reference in added code.
struct Use<'t> {
    token: Node<'t>,
    spaces: &'static [JavaNamespace],
    binder: Option<Node<'t>>,
    head: Head,
}

#[derive(Default)]
pub(super) struct Lifted<'t> {
    locals: Vec<Local<'t>>,
    head: Head,
    /// The head as it was before each open scope.
    saved: Vec<Head>,
    places: Vec<(usize, Head)>,
    uses: Vec<Use<'t>>,
}

impl<'t> Lifted<'t> {
    pub(super) fn open(&mut self) {
        self.saved.push(self.head);
    }

    pub(super) fn close(&mut self) {
        self.head = self.saved.pop().flatten();
    }

    pub(super) fn bind(&mut self, name: Node<'t>, space: JavaNamespace, from: usize) {
        self.locals.push(Local { name, space, from, next: self.head });
        self.head = Some(self.locals.len() - 1);
    }

    pub(super) fn reach(&mut self, node: Node<'t>) {
        self.places.push((node.span().start, self.head));
    }

    pub(super) fn refer(
        &mut self,
        token: Node<'t>,
        spaces: &'static [JavaNamespace],
        binder: Option<Node<'t>>,
    ) {
        self.uses.push(Use { token, spaces, binder, head: self.head });
    }

    fn list(&self, head: Head) -> impl Iterator<Item = (usize, &Local<'t>)> {
        std::iter::successors(head, |&index| self.locals[index].next)
            .map(|index| (index, &self.locals[index]))
    }

    pub(super) fn check(mut self, scopes: &mut Scopes<'t>) {
        self.places.sort_by_key(|&(offset, _)| offset);
        for Use { token, spaces, binder, head } in &self.uses {
            let Some(added) = scopes.addition_of(*token).cloned() else { continue };
            if binder.is_some_and(|binder| added.span.contains(&binder.span().start)) {
                continue;
            }
            let at_call =
                self.places[..self.places.partition_point(|&(offset, _)| offset <= added.call)].last();
            let mut is_settled = false;
            let mut authors = scopes.author(*token).and_callers().take_while(|&author| {
                !std::mem::replace(
                    &mut is_settled,
                    binder.is_some_and(|binder| scopes.author(binder) == author),
                )
            });
            let meant = authors.find_map(|author| {
                self.list(at_call?.1).find(|(_, local)| {
                    let is_named = text_of(local.name) == text_of(*token) && spaces.contains(&local.space);
                    is_named && local.from <= added.call && scopes.author(local.name) == author
                })
            });
            // A list holds only locals that were bound before its head, so the search can stop early.
            let is_left = |&(index, _): &(usize, _)| {
                self.list(*head).find(|&(other, _)| other <= index).is_none_or(|(other, _)| other != index)
            };
            if meant.filter(is_left).is_some() {
                let what = if added.kind == Addition::Statement {
                    "before this statement"
                } else {
                    "in a member of the class"
                };
                let message = format!(
                    "it puts code that uses the local `{}` {what}, where that is not in scope",
                    text_of(*token)
                );
                scopes.report(*token, added.by, Diagnostic::error(message));
            }
        }
    }
}
