//! The eighth stage: puts what calls have added outside themselves in its place.
//!
//! That is done on the finished file, so the statement or the class around a call is the one that the compiler
//! will see, whatever other macros have made of it. [`results`] finds where the result of a call has ended up, and
//! [`insert`] puts the added code beside it.

mod edits;
mod insert;
mod results;

pub(crate) use self::edits::with_edits;
pub(crate) use self::insert::Placing;
