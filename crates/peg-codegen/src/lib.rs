//! Makes Rust types for the trees of a [`peg_core`] grammar. Each is a [`Node`](peg_core::Node) and nothing more,
//! so a typed tree costs no more than an untyped one.
//!
//! Call [`build`] from `build.rs`, and include what it writes:
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     peg_codegen::build("src/settings.peg")
//! }
//! // src/lib.rs: mod settings { include!(concat!(env!("OUT_DIR"), "/settings.rs")); }
//! ```
//!
//! | the grammar has | the module has |
//! |---|---|
//! | | `grammar()`, and a trait `Visitor` with `enter_…` and `leave_…` for each rule |
//! | a rule `pair` that makes nodes | a struct `Pair`, which is a [`View`](peg_core::View) |
//! | `key`, `key?` or `key*` in it | `key()` that gives a `Key` or an `Option<Key>`, or `keys()`, an iterator |
//! | a capture `left:key` in it | `left()`, likewise; a capture of text or of several types gives nodes |
//! | `@numbered` on it | `alternative()` |
//! | a tree type `Expr` | an enum `Expr`, which accessors give for its rules, and a trait `ExprEvaluator` |
//!
//! ```
//! let grammar = peg_core::Grammar::new(r#"pair ::= key ("=" value)?  key ::= [a-z]+  value ::= [0-9]+"#)?;
//! let code = peg_codegen::module(&grammar);
//! assert!(code.contains("pub fn key(self) -> Key<'t>"));
//! assert!(code.contains("pub fn value(self) -> ::core::option::Option<Value<'t>>"));
//! # Ok::<(), peg_core::GrammarError>(())
//! ```
//!
//! An accessor for a rule with `@recover` always allows for its absence. One that gives a plain `T` panics if
//! the child is missing, which takes an edit, or a tree of another grammar.

// The stages, in order. Each uses only those before it.

// Which children a node can have.
mod children;

// Rust names for the names of a grammar.
mod names;

// The views as Rust source.
mod render;

// The entry points.
mod generate;

pub use peg_core;

pub use crate::generate::{build, module, try_build, views};
