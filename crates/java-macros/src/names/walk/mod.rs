//! Java's scoping rules (JLS 6.3, 6.4), as a walk over an expanded file.
//!
//! `plan` holds the state of the walk, `statements` the scopes within a method, `classes` those of classes and their
//! members, and `visit` all the rest.

mod classes;
mod plan;
mod statements;
mod visit;

pub(crate) use self::visit::{describe_scopes, has_scope};
