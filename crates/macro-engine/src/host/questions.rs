//! What hygiene asks a host with classes about a name, and what it concludes.

use peg_core::Node;

use super::writer::{Home, Writer};

/// Where hygiene asks a host to look for a name. It asks these in order, and then again for the author's caller.
/// `nearest` is the offset of the binder that counts unless the host finds something nearer.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Question<'a, 't> {
    /// Among what the classes of this author inherit.
    Inherited { by: Writer<'t>, nearest: Option<usize> },
    /// In the classes around the definition of the macro, which is at this offset of the user's file.
    Defined { at: usize, nearest: Option<usize> },
    /// Among the imports of the macro.
    Imported(Home<'a>),
    /// Among all the members of the classes of this author.
    Member { by: Writer<'t> },
}

/// What [`Scopes::resolve`] finds.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Resolution<'t> {
    /// `is_hidden` says that another binder stands in the way, and that neither of the two can be renamed.
    Bound {
        binder: Node<'t>,
        is_hidden: bool,
    },
    /// The host has answered a question.
    Answered,
    Free,
}
