//! `search` and `rewrite`, which run a pattern over folders.

mod files;
mod finding;
mod job;
mod queries;
mod rewriting;
mod saving;

pub(crate) use self::finding::search;
pub(crate) use self::rewriting::rewrite;
