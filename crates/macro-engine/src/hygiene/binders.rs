//! The binders that are in scope as a host walks a file. Each collision is settled as it is met.

use std::ops::{Index, IndexMut, Range};

use hashbrown::{HashMap, HashSet};
use peg_core::Node;
use smallvec::SmallVec;

use crate::code::{Diagnostic, Expansion, Origin, Piece, SPACING, Unit};
use crate::host::{AddedCode, Binding};

pub(super) struct Binders<'t> {
    pub(super) pieces: &'t [Piece<'t>],
    /// Where each piece starts.
    starts: Vec<usize>,
    pub(super) binders: Vec<Binder<'t>>,
    /// By where their token starts. A token has one binder for each space in which it is bound.
    pub(super) declared: HashMap<usize, SmallVec<[BinderId; 1]>>,
    /// What the compiler will see: the binders in scope that are not renamed, innermost last, each with the number of
    /// walls outside it.
    pub(super) readable: HashMap<(&'t str, NameSpace), Vec<(BinderId, usize)>>,
    /// What the authors see: all the binders in scope, by their author.
    pub(super) meant: HashMap<(&'t str, NameSpace, *const Expansion), Vec<BinderId>>,
    /// The binders in scope, in order.
    pub(super) entered: Vec<BinderId>,
    /// For each open scope: the length of `entered`, and `walls` and `locals`, as they were before it.
    pub(super) open: Vec<[usize; 3]>,
    pub(super) walls: usize,
    /// How many of the binders in scope could be renamed.
    pub(super) locals: usize,
    /// The user's tokens that a macro has made into declarations, by where they start.
    pub(super) yielding: HashSet<usize>,
    /// The words that no binder may be renamed to, besides those of the file.
    pub(super) reserved: HashSet<String>,
    pub(super) additions: Vec<AddedCode<'t>>,
    /// Text to put in place of some bytes, after the final name of a binder.
    pub(super) edits: Vec<(Range<usize>, Option<BinderId>, String)>,
    pub(super) reports: Vec<Diagnostic>,
}

pub(super) type NameSpace = &'static str;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BinderId(pub(super) usize);

impl BinderId {
    pub(super) fn index(self) -> usize {
        self.0
    }
}

/// A token that binds a name, and the references that mean it.
pub(super) struct Binder<'t> {
    pub(super) name: WrittenName<'t>,
    pub(super) space: NameSpace,
    pub(super) binding: Binding,
    /// No reference before this offset means it.
    pub(super) meant_from: usize,
    pub(super) uses: Vec<Range<usize>>,
    pub(super) renamed: bool,
}

impl<'t> Index<BinderId> for Binders<'t> {
    type Output = Binder<'t>;

    fn index(&self, id: BinderId) -> &Binder<'t> {
        &self.binders[id.0]
    }
}

impl IndexMut<BinderId> for Binders<'_> {
    fn index_mut(&mut self, id: BinderId) -> &mut Self::Output {
        &mut self.binders[id.0]
    }
}

pub(super) struct WrittenName<'t> {
    pub(super) token: Node<'t>,
    pub(super) text: &'t str,
    pub(super) span: Range<usize>,
    pub(super) origin: Option<(&'t Unit, usize)>,
}

impl<'t> WrittenName<'t> {
    pub(super) fn author(&self) -> Option<&'t Expansion> {
        self.origin.and_then(|(unit, offset)| unit.author(offset)).map(|author| &**author)
    }

    pub(super) fn is_generated(&self) -> bool {
        self.origin.is_some_and(|(unit, _)| matches!(unit.origin, Origin::Quotation(_)))
    }
}

/// Authors are compared by address, and the user's is null.
pub(super) fn address(author: Option<&Expansion>) -> *const Expansion {
    author.map_or(std::ptr::null(), std::ptr::from_ref)
}

impl<'t> Binders<'t> {
    pub(super) fn new(pieces: &'t [Piece<'t>], additions: Vec<AddedCode<'t>>) -> Self {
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
            yielding: HashSet::new(),
            reserved: HashSet::new(),
            additions,
            reports: Vec::new(),
        }
    }

    /// The binder for `name` in `space`. A token that is bound in several scopes has the same one in all.
    pub(super) fn declare(
        &mut self,
        name: WrittenName<'t>,
        space: NameSpace,
        binding: Binding,
        from: usize,
    ) -> BinderId {
        let ids = self.declared.entry(name.span.start).or_default();
        ids.iter().copied().find(|id| self.binders[id.0].space == space).unwrap_or_else(|| {
            let is_placed = name.is_generated() || self.yielding.contains(&name.span.start);
            let (id, meant_from) = (BinderId(self.binders.len()), if is_placed { from } else { 0 });
            ids.push(id);
            self.binders.push(Binder { name, space, binding, meant_from, uses: Vec::new(), renamed: false });
            id
        })
    }

    /// The private member of this name by the same author.
    pub(super) fn own_member(&self, name: &WrittenName<'t>, space: NameSpace) -> Option<BinderId> {
        let ids = self.meant.get(&(name.text, space, address(name.author())))?;
        ids.iter().copied().rfind(|&id| self[id].binding == Binding::Private)
    }

    /// Renames one of two binders that the language forbids together, unless the user wrote both.
    pub(super) fn part(&mut self, inner: BinderId, outer: BinderId) {
        let generated = [inner, outer]
            .into_iter()
            .find(|&id| self[id].name.is_generated() && !self[id].binding.is_fixed());
        let placed = Some(inner).filter(|&id| self.yielding.contains(&self[id].name.span.start));
        if inner != outer && !self[inner].renamed && !self[outer].renamed {
            generated.or(placed).into_iter().for_each(|id| _ = self.rename(id));
        }
    }

    /// Marks a binder for a new name, and says whether it can have one. That name will be unique, so the binder hides no
    /// other.
    pub(super) fn rename(&mut self, id: BinderId) -> bool {
        let binder = &mut self.binders[id.0];
        binder.renamed = !binder.binding.is_fixed();
        if let Some(ids) = self.readable.get_mut(&(binder.name.text, binder.space)).filter(|_| binder.renamed)
        {
            ids.retain(|&(other, _)| other != id);
        }
        binder.renamed
    }

    pub(super) fn binder_of(&self, token: Node<'t>) -> Option<BinderId> {
        self.declared.get(&token.span().start).map(|ids| ids[0])
    }

    /// The unit and the offset that the byte at `offset` comes from.
    pub(super) fn origin_at(&self, offset: usize) -> Option<(&'t Unit, usize)> {
        let piece = self.piece_at(offset);
        self.pieces[piece].origin.map(|(unit, at)| (unit, at + offset - self.starts[piece]))
    }

    pub(super) fn piece_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// A name is by whoever wrote its first character.
    pub(super) fn name(&self, token: Node<'t>) -> WrittenName<'t> {
        let (start, plain) = (token.span().start, token.text().trim_ascii_end());
        let (text, span) = match plain.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            true => (plain, start..start + plain.len()),
            false => token.without_trailing(SPACING),
        };
        WrittenName { token, text, span, origin: self.origin_at(start) }
    }
}
