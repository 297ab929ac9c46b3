//! The changes that a call can make outside itself, and how a host says where they go.

use std::ops::Range;

use super::writer::Writer;
use crate::code::{Diagnostic, Match};

/// A kind of code that a call can add outside itself, with [`Call::add`](crate::Call::add).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addition {
    /// A statement, before the one around the call.
    Statement,
    /// A member of the class around the call.
    Member,
    /// An import.
    Import,
    /// A statement that runs where the call stands, just before its result, and only if that is evaluated.
    InPlace,
    /// A statement, after the one around the call. It goes where the [closing](Placement::closing) of its placement does.
    After,
    /// A whole new source file. [`Expanded::files`](crate::Expanded::files) gives these, and hygiene leaves them as they are.
    File,
}

/// Where [`Call::edit`](crate::Call::edit) puts code. Each match is a part of the code [around the call](crate::Call::enclosing).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Edit {
    /// Before its first token. The same [verbatim](Match::verbatim) text goes there only once.
    Before(Match),
    /// After its last token, and after what earlier edits have put there.
    After(Match),
    /// In its place.
    Replace(Match),
    /// Around all that lies between two matches, and inside what earlier edits have put around that.
    Around {
        /// The match before that code.
        after: Match,
        /// The match after it.
        before: Match,
        /// A quotation in the new code, which stands for the old.
        hole: Match,
    },
}

/// Where [`Host::place`](crate::Host::place) puts an addition. The offsets count in the text of the expanded file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// The byte that the addition goes before.
    pub offset: usize,
    /// Text to write before the addition.
    pub opening: &'static str,
    /// Text to write further on, and where: the end of a block that `opening` starts.
    pub closing: Option<(usize, &'static str)>,
}

/// An addition that has been put in the expanded file.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct AddedCode<'t> {
    pub kind: Addition,
    pub span: Range<usize>,
    /// A byte in the result of the call that added it.
    pub call: usize,
    pub by: Writer<'t>,
}

/// What a host makes of the additions once it sees them all in their places.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Arrangement {
    /// What to put in place of some bytes of the file, in order.
    pub rewrites: Vec<(Range<usize>, Vec<Excerpt>)>,
    /// Errors and warnings, each with the index of its addition.
    pub faults: Vec<(usize, Diagnostic)>,
}

/// A part of a rewrite.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum Excerpt {
    Text(String),
    /// These bytes of the file, which keep their authors.
    Copy(Range<usize>),
}
