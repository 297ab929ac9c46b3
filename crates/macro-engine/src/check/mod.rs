//! Finds faults in macros that nothing calls, by trying them on calls that are made up from their patterns.
//!
//! What a capture may hold depends on the call: an `expression` fits where a type is wanted if it is a plain
//! name. So a fault is reported only if no sample gets past it.

mod hidden;
mod macros;
mod samples;
mod subject;
mod templates;
mod unmatched;

pub(crate) use self::macros::check;
