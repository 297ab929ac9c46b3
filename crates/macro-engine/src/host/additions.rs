//! The changes that a call can make outside itself, and how a host says where they go.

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
