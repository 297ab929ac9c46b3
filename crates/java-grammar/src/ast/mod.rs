//! Java as the JLS describes it: a compact view of a parse tree, for linters and other tools.
//!
//! A parse tree follows the grammar, where an operand lies under many wrapper rules and a call is stored in one of
//! several ways. An [`Ast`] has one node for each declaration, statement, expression, type and pattern. A node has a
//! [`Kind`], and a [`Role`] in its parent.
//!
//! ```
//! use java_grammar::ast::{Ast, Kind, Role};
//! use java_grammar::{JavaParser, Release};
//!
//! let tree = JavaParser::new(Release::NEWEST).parse("class A { int n = a.b.max(1, 2).size + 3; }")?;
//! let ast = Ast::new(tree.root());
//! let call = ast.root().descendants().find(|node| node.kind() == Kind::MethodCall).unwrap();
//!
//! assert_eq!(call.name(), Some("max"));
//! assert_eq!(call.child(Role::Receiver).unwrap().text(), "a.b");
//! assert_eq!(call.children_in(Role::Argument).count(), 2);
//! assert_eq!(call.parent().unwrap().kind(), Kind::FieldAccess);
//! # Ok::<(), java_grammar::SyntaxError>(())
//! ```

// Each file uses only those before it:
//
// kind, role   what a node is, and what it is to its parent
// rules        what the rules of the grammar mean
// plan         the steps that read the match of each rule
// entries      the nodes, as they are made from the bottom up and then put in order
// identifier   the name that an identifier spells
// skipped      finds the comments after an error
// reader       runs the steps
// doc_comment  picks a declaration's comment
// node         the public handles
mod doc_comment;
mod entries;
mod identifier;
mod kind;
mod node;
mod plan;
mod reader;
mod role;
mod rules;
mod skipped;

pub use self::kind::Kind;
pub use self::node::{Ast, AstNode};
pub use self::role::Role;
