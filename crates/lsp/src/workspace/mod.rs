//! The files that the editor has open, and the source sets that they belong to.
//!
//! A file is known by its real path, so it is the same file through any link and under any spelling of its URI.

mod files;
mod sets;

pub(crate) use self::files::{OpenFile, Workspace};
pub(crate) use self::sets::{Options, SourceSets};
