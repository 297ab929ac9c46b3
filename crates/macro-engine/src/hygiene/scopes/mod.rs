//! Resolves names as a host walks a file, and settles each collision as it is met.

mod references;
mod spelling;

use std::fmt;
use std::ops::Range;

use hashbrown::HashMap;
use peg_core::Node;
use smallvec::SmallVec;

pub use self::references::{Home, Meaning};
use super::Edit;
use crate::Diagnostic;
use crate::host::SPACING;
use crate::origin::{Expansion, Origin, Unit};
use crate::print::Piece;

/// What a declaration allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binding {
    /// All its uses are in this file, so it can be renamed.
    Local,
    /// The same, and it must not shadow another of its kind, unless a [wall](Scopes::open_wall) lies between.
    Exclusive,
    /// It keeps its name, and anyone can refer to it.
    Member,
    /// A member that is the own affair of the call which has [added](Scopes::is_added) it. It is renamed where it
    /// would collide with one that is bound before it.
    Private,
}

/// The names that are in scope at one point of an expanded file, for [`Host::scopes`](crate::Host::scopes).
///
/// A host walks the file in order. It opens and closes scopes, and passes each token that binds a name or
/// refers to one. A *space* is any word for a kind of name, such as "type", that other kinds cannot hide.
pub struct Scopes<'t> {
    pieces: &'t [Piece<'t>],
    /// Where each piece starts.
    starts: Vec<usize>,
    binders: Vec<Binder<'t>>,
    /// By where their token starts. It has one for each space in which it is bound.
    declared: HashMap<usize, SmallVec<[usize; 1]>>,
    /// The binders in scope that are not renamed, innermost last, each with the number of walls outside it.
    readable: HashMap<(&'t str, Space), Vec<(usize, usize)>>,
    /// All the binders in scope, by their author.
    meant: HashMap<(&'t str, Space, *const Expansion), Vec<usize>>,
    /// The binders in scope, in order.
    entered: Vec<usize>,
    /// For each open scope: the length of `entered`, `walls` and `locals` before it.
    open: Vec<[usize; 3]>,
    walls: usize,
    locals: usize,
    edits: Vec<Edit>,
    error: Option<Diagnostic>,
}

type Space = &'static str;

struct Name<'t> {
    text: &'t str,
    span: Range<usize>,
    origin: Option<(&'t Unit, usize)>,
}

impl<'t> Name<'t> {
    fn author(&self) -> Option<&'t Expansion> {
        self.origin.and_then(|(unit, offset)| unit.author(offset)).map(|author| &**author)
    }

    fn is_generated(&self) -> bool {
        self.origin.is_some_and(|(unit, _)| matches!(unit.origin, Origin::Quotation(_)))
    }
}

fn address(author: Option<&Expansion>) -> *const Expansion {
    author.map_or(std::ptr::null(), std::ptr::from_ref)
}

struct Binder<'t> {
    name: Name<'t>,
    space: Space,
    binding: Binding,
    /// No reference before this offset means it.
    meant_from: usize,
    uses: Vec<Range<usize>>,
    renamed: bool,
}

impl<'t> Scopes<'t> {
    pub(super) fn new(pieces: &'t [Piece<'t>]) -> Self {
        let starts = pieces.iter().scan(0, |at, piece| Some(std::mem::replace(at, *at + piece.text.len())));
        Self {
            pieces,
            starts: starts.collect(),
            binders: Vec::new(),
            declared: HashMap::new(),
            readable: HashMap::new(),
            meant: HashMap::new(),
            entered: Vec::new(),
            open: Vec::new(),
            walls: 0,
            locals: 0,
            edits: Vec::new(),
            error: None,
        }
    }

    /// Opens a scope.
    pub fn open(&mut self) {
        self.open.push([self.entered.len(), self.walls, self.locals]);
    }

    /// Opens a scope in which every name may be bound anew, such as the body of a class.
    pub fn open_wall(&mut self) {
        self.open();
        self.walls += 1;
    }

    /// Closes the scope that was opened last.
    pub fn close(&mut self) {
        let Some([entered, walls, locals]) = self.open.pop() else { return };
        (self.walls, self.locals) = (walls, locals);
        for id in self.entered.drain(entered..).rev() {
            let Binder { name, space, .. } = &self.binders[id];
            self.meant.get_mut(&(name.text, *space, address(name.author()))).and_then(Vec::pop);
            self.readable.get_mut(&(name.text, *space)).and_then(|ids| ids.pop_if(|(last, _)| *last == id));
        }
    }

    /// Whether the walk can pass over `node`, given that nothing which it binds is seen outside it.
    pub fn is_untouched(&self, node: Node<'_>) -> bool {
        let (first, past) = (self.piece_at(node.span().start), self.piece_at(node.span().end) + 1);
        self.locals == 0 && !self.pieces[first..past].iter().any(|piece| piece.generated)
    }

    /// Whether `token` is a macro's own name, in code that a call has added outside itself.
    pub fn is_added(&self, token: Node<'t>) -> bool {
        self.pieces[self.piece_at(token.span().start)].moved && self.name(token).author().is_some()
    }

    /// Binds the name of `token` to the end of the current scope. One token can be bound in several scopes.
    pub fn bind(&mut self, token: Node<'t>, space: &'static str, binding: Binding) {
        self.bind_from(0, token, space, binding);
    }

    /// The same, for a name that the compiler sees at once, though before `offset` nobody can mean it: that of
    /// a variable in its own initial value.
    pub fn bind_from(&mut self, offset: usize, token: Node<'t>, space: &'static str, binding: Binding) {
        let name = self.name(token);
        let (text, author, generated) = (name.text, address(name.author()), name.is_generated());
        // Overloads are renamed together.
        if let Some(twin) = self.own_member(&name, space).filter(|_| binding == Binding::Private) {
            return self.binders[twin].uses.push(name.span);
        }
        let ids = self.declared.entry(name.span.start).or_default();
        let id = ids.iter().copied().find(|&id| self.binders[id].space == space).unwrap_or_else(|| {
            ids.push(self.binders.len());
            let (meant_from, uses) = (if generated { offset } else { 0 }, Vec::new());
            self.binders.push(Binder { name, space, binding, meant_from, uses, renamed: false });
            self.binders.len() - 1
        });
        let shadowed = self.readable.get(&(text, space)).and_then(|ids| ids.last());
        if let Some(&(other, _)) = shadowed.filter(|(_, walls)| *walls == self.walls)
            && (binding == Binding::Private
                || [id, other].iter().all(|&id| self.binders[id].binding == Binding::Exclusive))
        {
            self.part(id, other);
        }
        self.entered.push(id);
        self.locals += usize::from(binding != Binding::Member);
        self.meant.entry((text, space, author)).or_default().push(id);
        if !self.binders[id].renamed {
            self.readable.entry((text, space)).or_default().push((id, self.walls));
        }
    }

    /// Says that two tokens which are bound must not have the same name, whatever their scopes.
    pub fn keep_apart(&mut self, inner: Node<'t>, outer: Node<'t>) {
        let [inner, outer] =
            [inner, outer].map(|token| self.declared.get(&token.span().start).map(|ids| ids[0]));
        if let (Some(inner), Some(outer)) = (inner, outer)
            && self.binders[inner].name.text == self.binders[outer].name.text
        {
            self.part(inner, outer);
        }
    }

    /// Renames one of two binders that the language forbids together, unless the user wrote both.
    fn part(&mut self, inner: usize, outer: usize) {
        let may_yield = |id: &usize| {
            self.binders[*id].name.is_generated() && self.binders[*id].binding != Binding::Member
        };
        if inner != outer && !self.binders[inner].renamed && !self.binders[outer].renamed {
            [inner, outer].into_iter().find(may_yield).into_iter().for_each(|id| self.rename(id));
        }
    }

    fn rename(&mut self, id: usize) {
        let binder = &mut self.binders[id];
        binder.renamed = binder.binding != Binding::Member;
        if let Some(ids) = self.readable.get_mut(&(binder.name.text, binder.space)).filter(|_| binder.renamed)
        {
            ids.retain(|&(other, _)| other != id);
        }
    }

    /// Puts `text` before the byte at `offset`.
    pub fn insert(&mut self, offset: usize, text: String) {
        self.edits.push((offset..offset, text));
    }

    /// Reports that the name of `token` cannot be made to mean what it should.
    pub fn refuse(&mut self, token: Node<'t>, message: String) {
        let name = self.name(token);
        let error = Diagnostic::error(message).at(name.origin.and_then(|(unit, at)| unit.place(at..at)));
        let context = name.author().map(|author| author.callee.definition.context());
        self.error.get_or_insert(context.iter().fold(error, |error, context| error.in_context(context)));
    }

    fn piece_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// A name is by whoever wrote its first character.
    fn name(&self, token: Node<'t>) -> Name<'t> {
        let (start, plain) = (token.span().start, token.text().trim_ascii_end());
        let (text, span) = match plain.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            true => (plain, start..start + plain.len()),
            false => token.without_trailing(SPACING),
        };
        let piece = self.piece_at(start);
        Name {
            text,
            span,
            origin: self.pieces[piece].origin.map(|(unit, at)| (unit, at + start - self.starts[piece])),
        }
    }
}

impl fmt::Debug for Scopes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scopes").field("open", &self.open.len()).finish_non_exhaustive()
    }
}
