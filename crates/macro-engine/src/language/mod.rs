//! The fourth stage: a host's grammar together with the macros in force.
//!
//! Defining a macro resolves the names in its pattern and adds a rule for it to the grammar. Everything that is derived
//! from that grammar is here too: its parser, its variant for quotations, and sample texts for its rules.

mod define;
mod extension;
mod grouping;
mod holes;
mod in_force;
mod levels;
mod parsers;
mod paths;
mod resolve;
mod resolved;
mod sentences;

pub(crate) use self::holes::Holes;
pub use self::in_force::Language;
pub(crate) use self::in_force::{host_of, macro_of, words_of};
pub(crate) use self::parsers::{MOST_LANGUAGES, Parsers};
pub(crate) use self::paths::{piece_of_syntax, route, value_at};
pub(crate) use self::resolve::Unresolved;
pub(crate) use self::resolved::Resolved;
pub(crate) use self::sentences::{SentenceWriter, Sentences};
