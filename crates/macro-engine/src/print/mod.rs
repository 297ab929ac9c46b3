//! The tenth stage: writes code out so that what the user wrote stays on its line.
//!
//! The compiler's messages and stack traces then point into the user's file. Generated code has no lines of its own,
//! and is folded onto the line of its call.

mod comments;
mod mappings;
mod order;
mod page;
mod spaces;

pub(crate) use self::comments::with_doc_comments;
pub use self::mappings::Mapping;
pub(crate) use self::page::lay_out;
pub(crate) use self::spaces::without_stray_spaces;
