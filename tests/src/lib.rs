//! Runs the Rust code of the manual and of the crates' READMEs.

#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Embedding;

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust-errors.md")]
struct RustErrors;

#[cfg(doctest)]
#[doc = include_str!("../../docs/extending-grammars.md")]
struct ExtendingGrammars;

#[cfg(doctest)]
#[doc = include_str!("../../docs/context.md")]
struct Context;

#[cfg(doctest)]
#[doc = include_str!("../../docs/pest.md")]
struct Pest;

#[cfg(doctest)]
#[doc = include_str!("../../docs/hosts.md")]
struct Hosts;

#[cfg(doctest)]
#[doc = include_str!("../../docs/indentation.md")]
struct Indentation;

#[cfg(doctest)]
#[doc = include_str!("../../docs/limits.md")]
struct Limits;

#[cfg(doctest)]
#[doc = include_str!("../../docs/linter.md")]
struct Linter;

#[cfg(doctest)]
#[doc = include_str!("../../docs/reparsing.md")]
struct Reparsing;

#[cfg(doctest)]
#[doc = include_str!("../../docs/search.md")]
struct Search;

#[cfg(doctest)]
#[doc = include_str!("../../docs/study.md")]
struct Study;

#[cfg(doctest)]
#[doc = include_str!("../../docs/navigation.md")]
struct Navigation;

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust-java.md")]
struct RustJava;

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust-parsing.md")]
struct RustParsing;

#[cfg(doctest)]
#[doc = include_str!("../../docs/typed-views.md")]
struct TypedViews;

#[cfg(doctest)]
#[doc = include_str!("../../crates/java-grammar/README.md")]
struct JavaGrammar;

#[cfg(doctest)]
#[doc = include_str!("../../crates/java-macros/README.md")]
struct JavaMacros;

#[cfg(doctest)]
#[doc = include_str!("../../crates/lsp/README.md")]
struct Lsp;

#[cfg(doctest)]
#[doc = include_str!("../../crates/peg-core/README.md")]
struct PegCore;
