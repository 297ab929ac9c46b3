//! Finds all that is wrong with a grammar, and what is likely a mistake.
//!
//! [`hidden`] finds the alternatives that can never be taken, and [`findings`](mod@findings) the rest.

mod findings;
mod hidden;

pub(crate) use self::findings::findings;
