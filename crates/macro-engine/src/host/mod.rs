//! The second stage: what the engine asks of the language that macros are added to.
//!
//! The questions are the methods of [`Host`]. One of them, [`Host::scopes`], talks back to hygiene, which is a
//! later stage. It does so through [`Scopes`], which passes each call on to a [`NameResolver`].

mod additions;
mod fault;
mod interface;
mod scopes;

pub use self::additions::{Addition, Placement};
pub use self::fault::Fault;
pub use self::interface::Host;
pub(crate) use self::scopes::NameResolver;
pub use self::scopes::{Binding, Home, Meaning, Scopes};
