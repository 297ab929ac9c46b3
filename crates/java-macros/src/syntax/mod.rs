//! The text of Java with macros: its grammar, the names of its rules, and quick ways to read it without a parse.
//!
//! Nothing here knows what a name refers to, or reads a file.

pub(crate) mod caxap;
pub(crate) mod detect;
pub(crate) mod family;
pub(crate) mod grammar;
pub(crate) mod lexical;
pub(crate) mod literals;
pub(crate) mod require;
pub(crate) mod rule;
