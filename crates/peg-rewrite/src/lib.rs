//! Search and rewrite by example, for any [`peg_core`] grammar.
//!
//! A pattern is code in which `$A` stands for one piece and `$$$A` for a list. A [`Query`] finds its matches, and a
//! [`Rewrite`] replaces them, with brackets exactly where the code would otherwise regroup.
//!
//! ```
//! use peg_core::{Grammar, Parser};
//! use peg_rewrite::{Query, Rewrite};
//!
//! let grammar = Grammar::new(r#"
//!     sum     ::= @left(product) "+"
//!     product ::= @left(atom) "*"
//!     atom    ::= name "(" sum ")" | name | "(" sum ")"
//!     @token name ::= [a-z0-9]+
//!     @spacing space ::= " "
//! "#)?;
//! let mut parser = Parser::new(&grammar);
//! let tree = parser.parse("twice(a + b) + twice(c)")?;
//!
//! let query = Query::new(&grammar, "twice($A)", None)?;
//! assert_eq!(query.find(&tree)?.len(), 2);
//! let rewrite = Rewrite::new(query, "$A * 2")?;
//! assert_eq!(rewrite.apply(&mut parser, &tree)?, "(a + b) * 2 + c * 2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! With the feature `java`, `Query::java` does the same for Java.

// The modules are stages, and each uses only those before it:
//
// error        what the stages below report
// template     a text with variables
// customs      what is known of a language besides its grammar
// java         those customs for Java
// outline      a tree as a row of atoms, and the pieces that they form
// samples      short texts that can stand for a variable
// pattern      a template, parsed
// matcher      one pattern against one outline
// query        the public search
// fitting      the brackets that a result needs
// rewrite      the public rewrite
mod customs;
mod error;
mod fitting;
#[cfg(feature = "java")]
mod java;
mod matcher;
mod outline;
mod pattern;
mod query;
mod rewrite;
mod samples;
mod template;

#[cfg(feature = "java")]
pub use java_grammar;
pub use peg_core;

pub use crate::error::{RewriteError, RewriteErrorKind};
pub use crate::query::{Hit, Query};
pub use crate::rewrite::Rewrite;
