//! Finders: searches that need no knowledge of where in a tree a rule sits.
//!
//! [`finders`] says what to look for and where, and [`walk`] does the searching. They work on any tree that
//! implements [`Syntax`], so this stage comes before that of the trees.

mod finders;
mod sought;
mod walk;

pub use self::finders::{Region, Spec, Syntax};

pub(crate) use self::sought::SoughtName;
