//! The result of a parse.
//!
//! [`records`] and [`kinds`] are the stored form, which [`storage`] holds together with the text. [`node`] shows
//! that form as if every match had a node, with [`interior`] for the inside of tokens. [`shape`] applies the
//! shapes of the rules on top, and the other files build on nodes.

mod edit;
mod indexed;
mod interior;
pub(crate) mod kinds;
mod map;
mod node;
pub(crate) mod records;
mod shape;
mod storage;
mod view;

pub use self::edit::Edit;
pub use self::map::NodeMap;
pub use self::node::Node;
pub use self::storage::{NodeId, Tree};
pub use self::view::View;
