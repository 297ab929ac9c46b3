//! Resolves names as a host walks a file, and settles each collision as it is met.

use std::fmt;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use peg_core::Node;
use smallvec::SmallVec;

use super::Edit;
use crate::host::SPACING;
use crate::origin::{Expansion, Origin, Unit};
use crate::print::Piece;
use crate::{Diagnostic, Place, Source};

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

    /// Notes that `token` names a member, as `x` does in `this.x`.
    pub fn refer_to_member(&mut self, token: Node<'t>, space: &'static str) {
        let name = self.name(token);
        if let Some(member) = self.own_member(&name, space) {
            self.binders[member].uses.push(name.span);
        }
    }

    fn own_member(&self, name: &Name<'t>, space: Space) -> Option<usize> {
        let ids = self.meant.get(&(name.text, space, address(name.author())))?;
        ids.iter().copied().rfind(|&id| self.binders[id].binding == Binding::Private)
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

    /// Gives each renamed binder its name and the lowest number that makes a word which `file` lacks.
    pub(super) fn into_edits(mut self, file: &str) -> Result<Vec<Edit>, Diagnostic> {
        self.error.map_or(Ok(()), Err)?;
        self.binders.retain(|binder| binder.renamed);
        self.binders.sort_by_key(|binder| binder.name.span.start);
        let words =
            file.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '_' | '$'));
        let is_numbered = |word: &&str| word.ends_with(|c: char| c.is_ascii_digit());
        let mut taken: HashSet<String> = match self.binders.is_empty() {
            true => HashSet::new(),
            false => words.filter(is_numbered).map(String::from).collect(),
        };
        let mut counts = HashMap::<&str, usize>::new();
        for Binder { name, uses, .. } in self.binders {
            let count = counts.entry(name.text).or_default();
            let gap = if is_numbered(&name.text) { "_" } else { "" };
            let new = loop {
                *count += 1;
                let new = format!("{}{gap}{count}", name.text);
                if taken.insert(new.clone()) {
                    break new;
                }
            };
            self.edits.extend(uses.into_iter().chain([name.span]).map(|span| (span, new.clone())));
        }
        self.edits.sort_by_key(|(span, _)| (span.start, span.end));
        Ok(self.edits)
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

impl fmt::Debug for Scopes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scopes").field("open", &self.open.len()).finish_non_exhaustive()
    }
}
