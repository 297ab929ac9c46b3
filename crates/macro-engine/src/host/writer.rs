//! Who wrote a piece of an expanded file, and where that writer's imports are.

use std::fmt;

use crate::code::{Expansion, Jumps, Source};

/// Where the import of a name that a macro wrote may be found. See [`Scopes::refer`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Home<'a> {
    /// In this import, which the call has added.
    Import(&'a str),
    /// In this file, where the quotation or the macro is written.
    File(&'a Source),
    /// In the language itself, which brings some names into every file.
    Everywhere,
}

/// Who wrote some code: the user, or one expansion of a macro.
#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct Writer<'t>(pub(crate) Option<&'t Expansion>);

impl<'t> Writer<'t> {
    pub fn is_user(self) -> bool {
        self.0.is_none()
    }

    /// This writer, the one who wrote its call, and so on up to the user.
    pub fn and_callers(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |writer| Some(Self(writer.0?.caller.as_deref())))
    }

    /// What its macro says of the jumps in its arguments.
    pub fn jumps(self) -> Jumps {
        self.0.map_or_else(Jumps::default, |it| it.callee.jumps)
    }

    /// The rule that its macro extends.
    pub fn extended_rule(self) -> Option<&'t str> {
        self.0?.callee.parent.as_deref()
    }

    /// Where the imports of its quotations are.
    pub fn homes(self) -> impl Iterator<Item = Home<'t>> {
        self.0.into_iter().flat_map(|expansion| {
            let added = expansion.imports.get().into_iter().flatten().map(|import| Home::Import(import));
            added.chain(expansion.callee.files.iter().map(Home::File))
        })
    }
}

impl PartialEq for Writer<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.map(std::ptr::from_ref) == other.0.map(std::ptr::from_ref)
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.map_or("the user", |it| &it.callee.name))
    }
}
