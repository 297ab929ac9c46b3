//! Runs the Rust code of the manual and of the crates' READMEs.

#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Embedding;

#[cfg(doctest)]
#[doc = include_str!("../../crates/peg-core/README.md")]
struct PegCore;

#[cfg(doctest)]
#[doc = include_str!("../../crates/java-grammar/README.md")]
struct JavaGrammar;

#[cfg(doctest)]
#[doc = include_str!("../../crates/java-macros/README.md")]
struct JavaMacros;
