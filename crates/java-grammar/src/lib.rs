//! Java 7 to 25 as a [`peg_core`] grammar, which is data that you can extend, and a parser that uses it.
//!
//! ```
//! use java_grammar::{JavaParser, Release};
//! use peg_core::{Spec, Syntax};
//!
//! let text = "record Point(int x, int y) {}";
//! let tree = JavaParser::new(Release::NEWEST).parse(text)?;
//! assert_eq!(tree.root().all(&Spec::rule("recordComponent")).len(), 2);
//!
//! let error = JavaParser::new("11".parse()?).parse(text).unwrap_err();
//! assert_eq!(error.to_string(), "1:1: records need release 16");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To parse with an extension of [`Release::grammar`], take the steps of [`JavaParser`] yourself:
//! [`translate_escapes`], parse, and then [`check`] the tree or [`explain`] the error.

// The modules are stages, and each uses only those before it:
//
// layers, rule     the grammar files, and the names of their rules
// renamed          what became of caxap's other rules
// release          the grammar of each release
// error            what the stages below report
// escapes          before a parse: `\u` escapes
// numbers, checks  after a parse that matched: what the grammar leaves out
// features         after a parse that failed: whether a later release would do
// explain          after a parse that failed: the message
// parser           all of these in one call
// ast              a compact view of the trees
// annotate         errors in the terms of `miette`
// serialize        errors in the terms of `serde`
#[cfg(feature = "miette")]
mod annotate;
pub mod ast;
mod checks;
mod error;
mod escapes;
mod explain;
mod features;
mod layers;
mod numbers;
mod parser;
mod release;
mod renamed;
#[doc(hidden)]
pub mod rule;
#[cfg(feature = "serde")]
mod serialize;

pub use peg_core;

pub use crate::checks::check;
pub use crate::error::{SyntaxError, SyntaxErrorKind};
pub use crate::escapes::translate_escapes;
pub use crate::explain::explain;
pub use crate::parser::JavaParser;
pub use crate::release::{Release, UnknownRelease};
pub use crate::renamed::replacement_rule;

/// A [`View`](peg_core::View) for each rule, with accessors for its children. It needs the feature `views`.
///
/// They fit the trees of every [`Release`]. Where an extension of the grammar has matched, an accessor may panic.
///
/// ```
/// use java_grammar::views::{MethodDeclarationPrefix, Visitor};
/// use java_grammar::{JavaParser, Release};
/// use peg_core::View;
///
/// struct Methods<'t>(Vec<(&'t str, usize)>);
///
/// impl<'t> Visitor<'t> for Methods<'t> {
///     fn enter_method_declaration_prefix(&mut self, method: MethodDeclarationPrefix<'t>) -> bool {
///         self.0.push((method.identifier().text(), method.formal_parameter_list().formal_parameters().count()));
///         false
///     }
/// }
///
/// let tree = JavaParser::new(Release::NEWEST).parse("interface A { void f(); int g(int a, int b); }")?;
/// let mut methods = Methods(Vec::new());
/// methods.walk(tree.root());
/// assert_eq!(methods.0, [("f", 0), ("g", 2)]);
/// # Ok::<(), java_grammar::SyntaxError>(())
/// ```
#[cfg(feature = "views")]
pub mod views {
    include!(concat!(env!("OUT_DIR"), "/views.rs"));
}
