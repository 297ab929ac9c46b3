//! The mutable side of parsing: settings, and memory that is reused from text to text.
//!
//! [`parse`] runs the machine on a [`job`], and [`errors`] says why that failed.
//! [`recover`] goes on after errors, and [`reparse`] does that too while it
//! takes over what is [`unchanged`] in a text. [`observe`] shows every call, and [`dump`] prints what a parser has learnt.

mod dump;
mod errors;
mod job;
mod observe;
mod parse;
mod recover;
mod reparse;
mod unchanged;

pub use self::job::ParseOptions;
pub use self::observe::{Event, Profile, RuleProfile};
pub use self::parse::Parser;
pub use self::reparse::ParseHistory;
