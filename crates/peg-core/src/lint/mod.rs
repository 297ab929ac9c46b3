//! Finds all that is wrong with a grammar, and what is likely a mistake.
//!
//! [`hidden`] finds the alternatives that can never be taken, [`surprises`] two forms that seldom mean what they seem
//! to, and [`findings`](mod@findings) the rest.

mod findings;
mod hidden;
mod surprises;

pub(crate) use self::findings::findings;
