//! The result of a parse.
//!
//! [`records`] and [`kinds`] are the stored form, which [`storage`] holds together with the text. [`node`] shows
//! that form as if every match had a node, with [`interior`] for the inside of tokens. [`shape`] applies the
//! shapes of the rules on top. [`sieve`] makes searches and visitors fast, and the other files build on nodes.

mod cursor;
mod edit;
mod family;
#[cfg(feature = "serde")]
mod flat;
mod hooks;
mod indexed;
mod interior;
pub(crate) mod kinds;
mod map;
mod marks;
mod node;
mod offsets;
pub(crate) mod records;
mod search;
mod shape;
mod sieve;
mod spacing;
mod storage;
mod view;

pub use self::cursor::Cursor;
pub use self::edit::Edit;
pub use self::hooks::{HookWalk, IdleHooks};
pub use self::map::NodeMap;
pub use self::node::Node;
pub use self::storage::{NodeId, Tree};
pub use self::view::View;
