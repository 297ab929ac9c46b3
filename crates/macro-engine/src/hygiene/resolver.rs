//! Listens to a host's description of the scopes of a file.

use peg_core::{Node, Tree};

use super::binders::{Binder, Binders, NameEdit, address};
use crate::code::{Diagnostic, DiagnosticKind, Origin, Parsed, Piece};
use crate::host::{Binding, Home, Host, Meaning, NameResolver, Scopes};
use crate::language::{Holes, host_of};

/// Whether a quotation wrote a name. If none did, every name is the user's, and there is nothing to keep apart.
pub(crate) fn may_collide(row: &[Piece<'_>]) -> bool {
    let mut units = row.iter().filter_map(|piece| Some(piece.origin?.0));
    units.any(|unit| matches!(unit.origin, Origin::Quotation(_)) && has_names(&unit.parsed))
}

fn has_names(parsed: &Parsed) -> bool {
    *parsed.has_names.get_or_init(|| {
        let Some(rule) = host_of(&*parsed.dialect).name_rule() else { return false };
        let mut work = vec![parsed.tree.root()];
        while let Some(node) = work.pop().map(|node| node.innermost()) {
            if !node.is_token() {
                work.extend(node.children());
            } else if node.name() == rule && !Holes::is_placeholder(node.text()) {
                return true;
            }
        }
        false
    })
}

/// The edits that `row` needs, in order. `tree` is its parse.
pub(crate) fn name_edits(
    row: &[Piece<'_>],
    tree: &Tree<'_>,
    host: &dyn Host,
) -> Result<Vec<NameEdit>, Diagnostic> {
    let mut scopes = Scopes(Box::new(Binders::new(row)));
    host.scopes(tree.root(), &mut scopes);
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
                || [id, other].iter().all(|&id| self[id].binding == Binding::Exclusive))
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
        let [inner, outer] =
            [inner, outer].map(|token| self.declared.get(&token.span().start).map(|ids| ids[0]));
        if let (Some(inner), Some(outer)) = (inner, outer)
            && self[inner].name.text == self[outer].name.text
        {
            self.part(inner, outer);
        }
    }

    fn refer(
        &mut self,
        token: Node<'t>,
        spaces: &[&'static str],
        is_imported: &mut dyn FnMut(Home<'_>) -> bool,
    ) -> Meaning<()> {
        self.resolve(token, spaces, is_imported)
    }

    fn refer_to_member(&mut self, token: Node<'t>, space: &'static str) {
        let name = self.name(token);
        if let Some(member) = self.own_member(&name, space) {
            self[member].uses.push(name.span);
        }
    }

    fn uncover(&mut self, name: &str, spaces: &[&'static str]) -> bool {
        self.rename_locals(name, spaces)
    }

    fn insert(&mut self, offset: usize, text: String) {
        self.edits.push((offset..offset, text));
    }

    fn refuse(&mut self, token: Node<'t>, message: String) {
        let name = self.name(token);
        let error = Diagnostic::error(message)
            .with_kind(DiagnosticKind::Hygiene)
            .at(name.origin.and_then(|(unit, at)| unit.place(at..at)));
        let error =
            name.author().iter().fold(error, |error, author| error.in_context(&author.callee.context));
        self.error.get_or_insert(error);
    }

    fn is_untouched(&self, node: Node<'_>) -> bool {
        let (first, past) = (self.piece_at(node.span().start), self.piece_at(node.span().end) + 1);
        self.locals == 0 && !self.pieces[first..past].iter().any(|piece| piece.generated)
    }

    fn is_added(&self, token: Node<'t>) -> bool {
        self.pieces[self.piece_at(token.span().start)].moved && self.name(token).author().is_some()
    }

    fn is_bound(&self, name: &'t str, spaces: &[&'static str]) -> bool {
        self.readable_in(name, spaces).next().is_some()
    }

    fn into_edits(self: Box<Self>, file: &str) -> Result<Vec<NameEdit>, Diagnostic> {
        self.spell(file)
    }
}
