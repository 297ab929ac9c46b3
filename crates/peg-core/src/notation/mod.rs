//! Reads grammars and expressions from text, into what the Rust builder would have made, and prints them.
//!
//! One recursive-descent reader is spread over four files. [`statements`] reads a file. The sign after a rule's
//! name says which notation its body is in, [`own`] or [`standard`], and [`terms`] has what the two share.
//! [`files`] then follows the imports and resolves the names.

mod cursor;
mod expression;
mod files;
mod keywords;
mod mentions;
mod own;
mod print;
mod standard;
mod statements;
mod terms;

pub(crate) use self::files::{BaseNames, Files};
pub use self::mentions::Mention;
pub(crate) use self::mentions::mentions;
