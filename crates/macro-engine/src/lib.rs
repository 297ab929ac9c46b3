//! Syntax macros for any language that has a [`peg_core`] grammar.
//!
//! A macro adds a pattern to a rule, and says what a match of the pattern stands for. What it unquotes goes
//! in as a tree, so it keeps its grouping and its lines.
//!
//! ```
//! use macro_engine::{Brackets, Engine, Host, Language, Macro, Match, Source, Strategy};
//! use peg_core::{Expr, Grammar};
//!
//! struct Sums;
//!
//! impl Host for Sums {
//!     fn brackets(&self, _: &Match) -> Option<Brackets> {
//!         Some(Brackets { rule: "atom", open: "(", close: ")" })
//!     }
//! }
//!
//! let grammar = Grammar::new(r#"
//!     sum     ::= @left(product) "+" spacing
//!     product ::= @left(atom) "*" spacing
//!     atom    ::= number | "(" spacing sum ")" spacing
//!     @token number  ::= [0-9]+ spacing
//!     @token spacing ::= [ \n]*
//! "#)?;
//! let square = Macro::new("Square", Strategy::As("atom".into()), Expr::parse(r#""[" :sum "]""#)?)
//!     .expands_with(|call| call.quote("product", "#1 * #1", &[call.captured("sum").into()]));
//! let language = Language::new(Sums, &grammar).define(square)?;
//!
//! let (mut engine, source) = (Engine::new(), Source::new("example", "[1 + 2] + [3]"));
//! let document = engine.parse(&language, "sum", &source)?;
//! let expanded = engine.expand(document.root())?;
//! assert_eq!(engine.print(&expanded, &source)?, "((1 + 2) * (1 + 2)) + (3 * 3)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - A [`Host`] tells the engine the little that it needs to know of the language. For hygiene, it
//!   describes the [`Scopes`] of a tree.
//! - A [`Language`] is a host with the [`Macro`]s in force.
//! - An [`Engine`] parses a [`Source`] into [`Match`]es and expands them.
//! - An [`Expander`] is given a [`Call`], and makes its result with a [`Quotation`].
//!
//! The examples of single items use a hidden module `toy`, so that each can be short. Its language has numbers, names,
//! `+`, `*`, brackets, statements that end in `;`, `let name = value;`, blocks, and definitions in the [`NOTATION`].

// The modules are stages. Each uses only those above it in this list.
mod code;

mod host;

mod definition;

mod language;

mod quote;

mod expand;

mod readback;

mod placing;

mod hygiene;

mod print;

mod parse;

mod check;

mod engine;

#[cfg(feature = "miette")]
mod annotate;

#[cfg(feature = "serde")]
mod serialize;

#[doc(hidden)]
pub mod toy;

pub use peg_core;

pub use crate::code::{
    Brackets, Diagnostic, DiagnosticKind, Jumps, Match, Place, Severity, Source, short_name,
};
pub use crate::definition::{
    Argument, Body, Call, Definer, Expander, Level, Macro, NOTATION, Quotation, Strategy, Template, Value,
};
pub use crate::engine::Engine;
pub use crate::expand::Expanded;
#[doc(hidden)]
pub use crate::host::{AddedCode, Arrangement, DocComment, Excerpt, Question, Resolution, Writer};
pub use crate::host::{Addition, Binding, Edit, Fault, Home, Host, Meaning, Placement, Scopes};
pub use crate::language::Language;
pub use crate::parse::{Document, DocumentHistory};
pub use crate::print::Mapping;
