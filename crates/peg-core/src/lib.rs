//! A PEG parser whose grammars are values: read one from text or build it in Rust, and extend it while your
//! program runs, or in the middle of a parse.
//!
//! ```
//! use peg_core::{Grammar, Parser, Spec, Syntax};
//!
//! let sums = Grammar::new(r#"
//!     sum    ::= @left(atom) "+" | "-"
//!     atom   ::= number | "(" sum ")"
//!     @token @label("a number")
//!     number ::= [0-9]+
//! "#)?;
//! let error = Parser::new(&sums).parse("1+x").unwrap_err();
//! assert_eq!(error.to_string(), "1:3: expected a number or `(`, found `x`");
//!
//! let with_names = sums.extend("atom |= name  name ::= [a-z]+")?;
//! let tree = Parser::new(&with_names).parse("1+x")?;
//! assert_eq!(tree.root().first(&Spec::rule("name")).map(|node| node.text()), Some("x"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - A [`Grammar`] is immutable and shared between threads. [`GrammarBuilder`], [`Rule`] and [`Expr`] make one
//!   without the notation.
//! - A [`Parser`] holds all that changes, and gets faster as it is reused. [`Memo`] and [`Limits`] tune it.
//! - A [`Tree`] has a [`Node`] for every rule and capture that matched. [`Syntax`] searches it, a
//!   [`Shape`] makes it abstract, [`NodeMap`] decorates it, [`Edit`] changes it, and `peg-codegen` gives it types.
//! - A node knows its parent and its siblings, a [`Cursor`] walks a tree, and a [`LineIndex`] gives lines and columns.
//! - [`Parser::recover`] goes on past errors. [`Grammar::check`] finds faults in a grammar, and
//!   [`Parser::observe`] shows where it backtracks.
//!
//! A grammar can declare its spacing, have rules with parameters, and be in the standard notation:
//!
//! ```
//! use peg_core::{Grammar, Parser};
//!
//! let grammar = Grammar::new(r#"
//!     call ::= name "(" list<name>? ")"
//!     @pass list<item> ::= item +/ ","
//!     @token name <- [a-z] [a-z0-9]*
//!     @spacing space <- ' ' / '\n'
//! "#)?;
//! let tree = Parser::new(&grammar).parse(" max (a , b2)")?;
//! assert_eq!(tree.root().children().map(|name| name.text()).collect::<Vec<_>>(), ["max", "a", "b2"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The stages, in order. Each uses only those before it.

// Typed indices.
mod id;

// Collections whose copies share what they have in common.
mod shared;

// The text of a parse.
mod input;

// Offsets as lines and columns.
mod lines;

// Why a parse gave no tree.
mod error;

// Indentation as characters.
mod layout;

// Rules and expressions as plain values.
mod definition;

// Those values read from text, and printed.
mod notation;

// The same values, read from the notation of `pest`.
#[cfg(feature = "pest")]
mod from_pest;

// The table of rules with their names resolved, and its analysis.
mod rules;

// From definitions to that table.
mod lower;

// Warnings about a table.
mod lint;

// Scanners and the lexer, derived from the tokens.
mod scan;

// All of the above as one immutable value.
mod grammar;

// Searches in any tree.
mod find;

// The result of a parse.
mod tree;

// Remembered results.
mod memo;

// States and actions, derived from a grammar.
mod automaton;

// The loop that runs actions over a text.
mod machine;

// The public face of the machine.
mod parser;

// Errors in the terms of `miette`.
#[cfg(feature = "miette")]
mod annotate;

// Errors and places in the terms of `serde`.
#[cfg(feature = "serde")]
mod serialize;

// The matcher that defines what a grammar means.
#[cfg(feature = "reference")]
#[doc(hidden)]
pub mod reference;

pub use crate::definition::{
    CharClass, CustomMatcher, Effect, Expr, ExprKind, Fixity, GrammarError, GrammarErrorKind, Rule, Shape,
    closest_name,
};
pub use crate::error::{Expected, ParseError, ParseErrorKind};
pub use crate::find::{Region, Spec, Syntax};
pub use crate::grammar::{Grammar, GrammarBuilder};
pub use crate::input::{Input, LineColumn};
pub use crate::layout::Layout;
pub use crate::lines::LineIndex;
pub use crate::machine::{Captures, Limits};
pub use crate::memo::{Coverage, Memo, MemoEntry, MemoKey, MemoStrategy, UnknownMemoStrategy};
#[doc(hidden)]
pub use crate::notation::Mention;
pub use crate::parser::{Event, ParseHistory, ParseOptions, Parser, Profile, RuleProfile};
pub use crate::tree::{Cursor, Edit, Node, NodeId, NodeMap, Tree, View};
#[doc(hidden)]
pub use crate::tree::{HookWalk, IdleHooks};
