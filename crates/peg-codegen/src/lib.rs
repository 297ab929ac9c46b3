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

mod children;
mod names;
mod render;

use std::error::Error;
use std::fmt;
use std::path::{Path, PathBuf};

pub use peg_core;
use peg_core::Grammar;

/// The Rust source of the views for `grammar`, and of a function `grammar()` that gives it.
pub fn module(grammar: &Grammar) -> String {
    render::grammar_function(grammar) + &views(grammar)
}

/// The same without that function, for a grammar that the program has by other means.
pub fn views(grammar: &Grammar) -> String {
    render::Views::of(grammar).to_string()
}

/// For a build script: writes the [`module`] for the grammar file at `path` into `OUT_DIR`, with `.rs` for its
/// extension. Cargo runs the script again when that file or one that it imports changes.
pub fn build(path: impl AsRef<Path>) -> Result<(), Box<dyn Error>> {
    let path = path.as_ref();
    let folder = std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set, so this is no build script")?;
    let grammar = Grammar::load(path, |path| {
        println!("cargo::rerun-if-changed={}", path.display());
        std::fs::read_to_string(path)
    });
    let output = PathBuf::from(folder).join(path.file_name().unwrap_or_default()).with_extension("rs");
    Ok(std::fs::write(output, module(&grammar.map_err(Shown)?))?)
}

/// `main` shows its error with `Debug`, so that is the message here.
struct Shown(peg_core::GrammarError);

impl fmt::Debug for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl Error for Shown {}
