//! The words in which a host describes the scopes of a file to hygiene.

use std::fmt;
use std::ops::Range;

use peg_core::Node;

use super::additions::AddedCode;
use super::questions::{Question, Resolution};
use super::writer::{Home, Writer};
use crate::code::Diagnostic;

/// What hygiene may do with a name that is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binding {
    /// All uses of the name are in this file, so it can be renamed.
    Local,
    /// Like `Local`, but the language also forbids it to shadow another exclusive name, unless a
    /// [wall](Scopes::open_wall) lies between them. Java's local variables are exclusive.
    Exclusive,
    /// Other files can refer to the name, so it is never renamed.
    Member,
    /// A member that only the call which [added](Scopes::is_added) it knows about. It is renamed if it would collide
    /// with a member that is bound before it.
    Private,
    /// Like `Exclusive`, but the language prescribes the name, so it is never renamed.
    Prescribed,
}

impl Binding {
    pub(crate) fn is_fixed(self) -> bool {
        matches!(self, Self::Member | Self::Prescribed)
    }
}

/// What a reference turned out to mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning<T> {
    /// Something that is bound in this file.
    Bound,
    /// Something that the macro's own file knows under that name. The value is the host's own answer.
    Imported(T),
    /// Whatever the compiler finds for it.
    Free,
}

/// Where the search for a name has ended.
#[derive(Clone, Copy)]
pub(crate) enum Sought {
    /// At the binder of this number.
    Binder(usize),
    Answered,
    Nothing,
}

/// The text to put in place of some bytes of a file, in order, and the warnings about it.
pub(crate) type NameEdits = (Vec<(Range<usize>, String)>, Vec<Diagnostic>);

/// What listens to a host's description. [`Scopes`] documents each method.
pub(crate) trait NameResolver<'t> {
    fn open(&mut self, is_wall: bool);
    fn close(&mut self);
    fn bind(&mut self, from: usize, token: Node<'t>, space: &'static str, binding: Binding);
    fn keep_apart(&mut self, inner: Node<'t>, outer: Node<'t>);
    fn search(
        &self,
        token: Node<'t>,
        spaces: &[&'static str],
        has_it: &mut dyn FnMut(Question<'_, 't>) -> bool,
    ) -> Sought;
    fn settle_on(&mut self, found: Sought, token: Node<'t>, spaces: &[&'static str]) -> Resolution<'t>;
    fn token_of(&self, found: Sought) -> Option<Node<'t>>;
    fn member(&self, token: Node<'t>, space: &'static str) -> Option<Node<'t>>;
    fn refer_to_member(&mut self, token: Node<'t>, space: &'static str);
    fn uncover(&mut self, name: &str, spaces: &[&'static str], span: Range<usize>) -> bool;
    fn replace(&mut self, span: Range<usize>, binder: Option<Node<'t>>, text: String);
    fn report(&mut self, node: Node<'t>, by: Writer<'t>, diagnostic: Diagnostic);
    fn is_untouched(&self, node: Node<'_>) -> bool;
    fn is_bound(&self, name: &'t str, spaces: &[&'static str]) -> bool;
    fn author(&self, token: Node<'t>) -> Writer<'t>;
    fn writer(&self, node: Node<'t>) -> Writer<'t>;
    fn written_at(&self, node: Node<'t>) -> Option<usize>;
    fn let_yield(&mut self, token: Node<'t>);
    fn rename_token(&mut self, binder: Node<'t>) -> bool;
    fn is_renamed(&self, binder: Option<Node<'t>>) -> bool;
    fn reserve(&mut self, word: &str);
    fn additions(&self) -> &[AddedCode<'t>];
    fn addition_of(&self, token: Node<'t>) -> Option<&AddedCode<'t>>;
    /// Ends the walk over `file`.
    fn into_edits(self: Box<Self>, file: &str) -> Result<NameEdits, Diagnostic>;
}

/// The names that are in scope at one point of an expanded file, for [`Host::scopes`](crate::Host::scopes).
///
/// A host walks the file in order. It opens and closes scopes, and passes on each token that binds a name or
/// refers to one. The engine knows who wrote each token, and renames what would be captured. A *space* is any word
/// for a kind of name, such as "type", that names of other kinds cannot hide.
///
/// ```
/// use macro_engine::peg_core::Node;
/// use macro_engine::{Binding, Scopes};
///
/// /// Describes a language of blocks, `let` and names. A real host keeps a stack, so that depth is no danger.
/// fn describe<'t>(node: Node<'t>, scopes: &mut Scopes<'t>) {
///     let children: Vec<Node<'t>> = node.children().collect();
///     match (node.name(), &children[..]) {
///         ("identifier", _) => _ = scopes.refer(node, &["variable"], |_| None::<()>),
///         ("binding", &[_let, name, _equals, value, ..]) => {
///             describe(value, scopes);
///             scopes.bind(name, "variable", Binding::Local);
///         }
///         ("block", _) => {
///             scopes.open();
///             children.iter().for_each(|&child| describe(child, scopes));
///             scopes.close();
///         }
///         _ => children.iter().for_each(|&child| describe(child, scopes)),
///     }
/// }
/// ```
pub struct Scopes<'t>(pub(crate) Box<dyn NameResolver<'t> + 't>);

impl<'t> Scopes<'t> {
    /// Opens a scope.
    pub fn open(&mut self) {
        self.0.open(false);
    }

    /// Opens a scope that is a *wall*: inside it, an [exclusive](Binding::Exclusive) name of an outer scope may be
    /// bound again. The body of a Java class is one.
    pub fn open_wall(&mut self) {
        self.0.open(true);
    }

    /// Closes the scope that was opened last.
    pub fn close(&mut self) {
        self.0.close();
    }

    /// Binds the name of `token` up to the end of the current scope. One token can be bound in several scopes.
    pub fn bind(&mut self, token: Node<'t>, space: &'static str, binding: Binding) {
        self.bind_from(0, token, space, binding);
    }

    /// Like [`bind`](Self::bind), for a name that the compiler sees at once although no reference before `offset`
    /// can mean it. A Java variable is in scope in its own initial value, for example.
    pub fn bind_from(&mut self, offset: usize, token: Node<'t>, space: &'static str, binding: Binding) {
        self.0.bind(offset, token, space, binding);
    }

    /// Says that two bound tokens must not have the same name, whatever their scopes.
    pub fn keep_apart(&mut self, inner: Node<'t>, outer: Node<'t>) {
        self.0.keep_apart(inner, outer);
    }

    /// Resolves the name of `token`, which the compiler looks for in each of `spaces` in turn.
    ///
    /// A name that a macro wrote and does not bind means what it meant where that macro was defined, if that is
    /// in this file. Otherwise `imported` is asked about each [`Home`] of the name in turn, and its first answer is
    /// returned. If it has none, the name is resolved as if it were written where the macro is called.
    pub fn refer<T>(
        &mut self,
        token: Node<'t>,
        spaces: &[&'static str],
        mut imported: impl FnMut(Home<'_>) -> Option<T>,
    ) -> Meaning<T> {
        let mut answer = None;
        let resolution = self.resolve(token, spaces, |_, question| {
            answer = if let Question::Imported(home) = question { imported(home) } else { None };
            answer.is_some()
        });
        match resolution {
            Resolution::Bound { .. } => Meaning::Bound,
            Resolution::Answered | Resolution::Free => answer.map_or(Meaning::Free, Meaning::Imported),
        }
    }

    /// Notes that `token` names a member, as `x` does in `this.x`, so that it is renamed together with a
    /// [private](Binding::Private) member by the same author.
    pub fn refer_to_member(&mut self, token: Node<'t>, space: &'static str) {
        self.0.refer_to_member(token, space);
    }

    /// Renames the locals that hide what `name` means outside this file. It returns `false` if a member hides
    /// the name, since members keep their names.
    pub fn uncover(&mut self, name: &str, spaces: &[&'static str]) -> bool {
        self.0.uncover(name, spaces, 0..usize::MAX)
    }

    /// Puts `text` before the byte at `offset`, for example to qualify an [imported](Meaning::Imported) name.
    pub fn insert(&mut self, offset: usize, text: String) {
        self.0.replace(offset..offset, None, text);
    }

    /// Reports that the name of `token` cannot be made to mean what it should. Printing then fails.
    pub fn refuse(&mut self, token: Node<'t>, message: String) {
        self.0.report(token, self.0.author(token), Diagnostic::error(message));
    }

    /// Whether the walk can pass over `node`, because no macro wrote any of it and no local is in scope. Ask only
    /// about nodes that bind nothing which is seen outside them.
    pub fn is_untouched(&self, node: Node<'_>) -> bool {
        self.0.is_untouched(node)
    }

    /// Whether `token` is a macro's own name, in code that a call has [added](crate::Call::add) outside itself.
    pub fn is_added(&self, token: Node<'t>) -> bool {
        self.0.addition_of(token).is_some() && !self.0.author(token).is_user()
    }

    /// Whether the compiler would find something that this file binds under `name`.
    pub fn is_bound(&self, name: &'t str, spaces: &[&'static str]) -> bool {
        self.0.is_bound(name, spaces)
    }
}

impl fmt::Debug for Scopes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scopes").finish_non_exhaustive()
    }
}
