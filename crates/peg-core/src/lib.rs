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

mod automaton;
mod error;
mod find;
mod grammar;
mod input;
mod layout;
mod machine;
mod memo;
mod notation;
mod parser;
#[cfg(feature = "reference")]
#[doc(hidden)]
pub mod reference;
mod scan;
mod tree;

pub use crate::error::{Expected, ParseError, ParseErrorKind};
pub use crate::find::{Region, Spec, Syntax};
pub use crate::grammar::{
    CharClass, CustomMatcher, Expr, ExprKind, Fixity, Grammar, GrammarBuilder, GrammarError,
    GrammarErrorKind, Rule, Shape, closest_name,
};
pub use crate::input::{Input, LineColumn};
pub use crate::layout::Layout;
pub use crate::memo::{Coverage, Memo, MemoEntry, MemoKey, MemoStrategy, UnknownMemoStrategy};
pub use crate::parser::{Event, Limits, ParseOptions, Parser, Profile, RuleProfile};
pub use crate::tree::{Edit, Node, NodeId, NodeMap, Tree, View};
