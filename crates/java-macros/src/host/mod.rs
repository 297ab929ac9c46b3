//! Java as a host of macros: all that the macro engine must be told about the language.
//!
//! `java` implements [`macro_engine::Host`] with the other files here. `quotations` and `switch` expand the syntax
//! that is built in, `templates` finds the bodies that need no JVM, and `pretty` lays the result out for reading.

mod arrangement;
mod comments;
mod fields;
mod folding;
mod grouping;
mod initialisers;
mod java;
mod operators;
mod placement;
pub(crate) mod pretty;
pub(crate) mod quotations;
mod switch;
pub(crate) mod templates;

pub use self::java::language;
pub(crate) use self::java::{annotation_pattern, fault, index_of, language_with};
