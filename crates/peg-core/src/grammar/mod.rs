//! A grammar as an immutable value, and the ways to make one.
//!
//! [`value`] holds the analysed rules, and works out on first use what only the matcher needs. [`builder`] makes
//! a grammar from Rust values, and [`read`] makes one from text.

mod builder;
mod read;
mod value;

pub use self::builder::GrammarBuilder;
pub use self::value::Grammar;
