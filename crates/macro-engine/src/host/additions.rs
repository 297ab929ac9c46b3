//! The changes that a call can make outside itself, and how a host says where they go.

use std::ops::Range;

use super::writer::Writer;
use crate::code::Diagnostic;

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
