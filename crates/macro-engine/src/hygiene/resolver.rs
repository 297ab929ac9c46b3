//! Listens to a host's description of the scopes of a file.

use std::ops::Range;

use peg_core::{Node, Tree};

use super::binders::{Binder, BinderId, Binders, address};
use crate::code::{Diagnostic, DiagnosticKind, Hazards, Origin, Piece};
use crate::host::{
    AddedCode, Binding, Host, NameEdits, NameResolver, Question, Resolution, Scopes, Sought, Writer,
};

/// The edits that `row` needs against `hazards`. `tree` is its parse.
pub(crate) fn name_edits<'t>(
    row: &'t [Piece<'t>],
    tree: &'t Tree<'t>,
    additions: Vec<AddedCode<'t>>,
    hazards: Hazards,
    host: &dyn Host,
) -> Result<NameEdits, Diagnostic> {
    let mut scopes = Scopes(Box::new(Binders::new(row, additions)));
    if hazards.names {
        host.scopes(tree.root(), &mut scopes);
    }
    if hazards.jumps {
        host.jumps(tree.root(), &mut scopes);
    }
    scopes.0.into_edits(tree.root().translated_text())
}

impl<'t> NameResolver<'t> for Binders<'t> {
    fn open(&mut self, is_wall: bool) {
        self.open.push([self.entered.len(), self.walls, self.locals]);
        self.walls += usize::from(is_wall);
    }

    fn close(&mut self) {
        let Some([entered, walls, locals]) = self.open.pop() else { return };
        (self.walls, self.locals) = (walls, locals);
        while self.entered.len() > entered
            && let Some(id) = self.entered.pop()
        {
            let Binder { name, space, .. } = &self[id];
            let (text, space, author) = (name.text, *space, address(name.author()));
            let last = self.meant.get_mut(&(text, space, author)).and_then(Vec::pop);
            debug_assert!(last == Some(id), "binders leave their scope in reverse order");
            // A binder that was renamed has left this list already.
            self.readable.get_mut(&(text, space)).and_then(|ids| ids.pop_if(|(last, _)| *last == id));
        }
    }

    fn bind(&mut self, from: usize, token: Node<'t>, space: &'static str, binding: Binding) {
        let name = self.name(token);
        let (text, author) = (name.text, address(name.author()));
        // Overloads are renamed together.
        if let Some(twin) = self.own_member(&name, space).filter(|_| binding == Binding::Private) {
            return self[twin].uses.push(name.span);
        }
        let id = self.declare(name, space, binding, from);
        let shadowed = self.readable.get(&(text, space)).and_then(|ids| ids.last());
        if let Some(&(other, _)) = shadowed.filter(|(_, walls)| *walls == self.walls)
            && (binding == Binding::Private
                || [id, other]
                    .iter()
                    .all(|&id| matches!(self[id].binding, Binding::Exclusive | Binding::Prescribed)))
        {
            self.part(id, other);
        }
        self.entered.push(id);
        self.locals += usize::from(binding != Binding::Member);
        self.meant.entry((text, space, author)).or_default().push(id);
        if !self[id].renamed {
            self.readable.entry((text, space)).or_default().push((id, self.walls));
        }
    }

    fn keep_apart(&mut self, inner: Node<'t>, outer: Node<'t>) {
        if let (Some(inner), Some(outer)) = (self.binder_of(inner), self.binder_of(outer))
            && self[inner].name.text == self[outer].name.text
        {
            self.part(inner, outer);
        }
    }

    fn search(
        &self,
        token: Node<'t>,
        spaces: &[&'static str],
        has_it: &mut dyn FnMut(Question<'_, 't>) -> bool,
    ) -> Sought {
        self.look_for(token, spaces, has_it)
    }

    fn settle_on(&mut self, found: Sought, token: Node<'t>, spaces: &[&'static str]) -> Resolution<'t> {
        match found {
            Sought::Binder(index) => {
                let is_hidden = !self.settle(BinderId(index), self.name(token).span, spaces);
                Resolution::Bound { binder: self[BinderId(index)].name.token, is_hidden }
            }
            Sought::Answered => Resolution::Answered,
            Sought::Nothing => {
                self.rename_locals(self.name(token).text, spaces, 0..usize::MAX);
                Resolution::Free
            }
        }
    }

    fn token_of(&self, found: Sought) -> Option<Node<'t>> {
        if let Sought::Binder(index) = found { Some(self[BinderId(index)].name.token) } else { None }
    }

    fn member(&self, token: Node<'t>, space: &'static str) -> Option<Node<'t>> {
        let name = self.name(token);
        let ids = self.meant.get(&(name.text, space, address(name.author())))?;
        let id = ids.iter().rfind(|&&id| matches!(self[id].binding, Binding::Member | Binding::Private))?;
        Some(self[*id].name.token)
    }

    fn refer_to_member(&mut self, token: Node<'t>, space: &'static str) {
        let name = self.name(token);
        if let Some(member) = self.own_member(&name, space) {
            self[member].uses.push(name.span);
        }
    }

    fn uncover(&mut self, name: &str, spaces: &[&'static str], span: Range<usize>) -> bool {
        self.rename_locals(name, spaces, span)
    }

    fn replace(&mut self, span: Range<usize>, binder: Option<Node<'t>>, text: String) {
        match binder.map(|token| (token, self.binder_of(token))) {
            Some((token, None)) => self.edits.push((span, None, format!("{}{text}", self.name(token).text))),
            found => self.edits.push((span, found.and_then(|(_, id)| id), text)),
        }
    }

    fn report(&mut self, node: Node<'t>, by: Writer<'t>, diagnostic: Diagnostic) {
        let len = if node.is_token() { self.name(node).span.len() } else { 0 };
        let place = self.origin_at(node.span().start).and_then(|(unit, at)| match &unit.origin {
            Origin::File(source) => Some(source.place(at..source.text().len().min(at + len))),
            Origin::Quotation(run) => run.by.place.clone(),
        });
        let diagnostic = diagnostic.with_kind(DiagnosticKind::Hygiene).at(place);
        self.reports
            .push(by.0.iter().fold(diagnostic, |diagnostic, by| diagnostic.in_context(&by.callee.context)));
    }

    fn is_untouched(&self, node: Node<'_>) -> bool {
        let (first, past) = (self.piece_at(node.span().start), self.piece_at(node.span().end) + 1);
        self.locals == 0 && !self.pieces[first..past].iter().any(|piece| piece.generated)
    }

    fn author(&self, token: Node<'t>) -> Writer<'t> {
        Writer(self.origin_at(token.span().start).and_then(|(unit, at)| Some(&**unit.author(at)?)))
    }

    fn writer(&self, node: Node<'t>) -> Writer<'t> {
        Writer(self.origin_at(node.span().start).and_then(|(unit, _)| match &unit.origin {
            Origin::Quotation(run) => Some(&*run.by),
            Origin::File(_) => None,
        }))
    }

    fn written_at(&self, node: Node<'t>) -> Option<usize> {
        self.origin_at(node.span().start).and_then(|(unit, at)| Some(unit.place(at..at)?.span().start))
    }

    fn let_yield(&mut self, token: Node<'t>) {
        self.yielding.insert(token.span().start);
    }

    fn rename_token(&mut self, binder: Node<'t>) -> bool {
        self.binder_of(binder).is_some_and(|id| self.rename(id))
    }

    fn is_renamed(&self, binder: Option<Node<'t>>) -> bool {
        match binder {
            Some(token) => self.binder_of(token).is_some_and(|id| self[id].renamed),
            None => self.binders.iter().any(|binder| binder.renamed),
        }
    }

    fn reserve(&mut self, word: &str) {
        self.reserved.insert(word.into());
    }

    fn additions(&self) -> &[AddedCode<'t>] {
        &self.additions
    }

    fn addition_of(&self, token: Node<'t>) -> Option<&AddedCode<'t>> {
        self.additions.get(self.pieces[self.piece_at(token.span().start)].addition?.get() as usize - 1)
    }

    fn is_bound(&self, name: &'t str, spaces: &[&'static str]) -> bool {
        self.readable_in(name, spaces).next().is_some()
    }

    fn into_edits(self: Box<Self>, file: &str) -> Result<NameEdits, Diagnostic> {
        self.spell(file)
    }
}
