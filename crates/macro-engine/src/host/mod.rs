//! The second stage: what the engine asks of the language that macros are added to.
//!
//! The questions are the methods of [`Host`]. One of them, [`Host::scopes`], talks back to hygiene, which is a
//! later stage. It does so through [`Scopes`], which passes each call on to a [`NameResolver`].

mod additions;
mod authors;
mod fault;
mod interface;
mod questions;
mod scopes;
mod writer;

pub use self::additions::{AddedCode, Addition, Arrangement, Edit, Excerpt, Placement};
pub use self::fault::Fault;
pub use self::interface::{DocComment, Host};
pub use self::questions::{Question, Resolution};
pub use self::scopes::{Binding, Meaning, Scopes};
pub(crate) use self::scopes::{NameEdits, NameResolver, Sought};
pub use self::writer::{Home, Writer};
