//! The mutable side of parsing: settings, and memory that is reused from text to text.
//!
//! [`parse`] runs the machine on a [`job`]. [`recover`] and [`observe`] run it with a watcher, and [`dump`] prints
//! what a parser has learnt.

mod dump;
mod job;
mod observe;
mod parse;
mod recover;

pub use self::job::ParseOptions;
pub use self::observe::{Event, Profile, RuleProfile};
pub use self::parse::Parser;
