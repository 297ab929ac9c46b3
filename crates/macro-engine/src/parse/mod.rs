//! Parses users' files, and follows the macros that they define on the way.
//!
//! A file is parsed before it is expanded, but this module comes after expansion: a call can produce a definition, and
//! must be expanded before the rest of the file can be parsed.

mod defining;
mod document;
mod file;

pub use self::document::Document;
pub use self::file::DocumentHistory;
pub(crate) use self::file::{parse, parse_defining};
