//! Turns Java sources that use syntax macros into plain Java.
//!
//! A [`Project`] is a tree of `.java` files and `.javam` macro files. It can be expanded or checked, from a
//! build script or any other tool. Macros that are templates or Rust closures need no JDK; those whose body
//! is Java run in one JVM that the project starts and stops.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let (src, out) = (folder.path().join("src"), folder.path().join("out"));
//! # std::fs::create_dir(&src)?;
//! std::fs::write(src.join("Pi.javam"), r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
//! std::fs::write(src.join("Circle.java"), "require macro Pi; class Circle { double turn = 2 * π; }")?;
//!
//! let report = java_macros::Project::new().source(&src).output(&out).expand();
//! assert!(report.is_ok(), "{:?}", report.diagnostics());
//! assert_eq!(std::fs::read_to_string(out.join("Circle.java"))?, " class Circle { double turn = 2 * 3.14; }");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To expand text in memory, give [`language`] to a [`macro_engine::Engine`].

mod charset;
mod facts;
mod files;
mod jvm;
mod names;
mod project;
mod syntax;

pub use {java_grammar, macro_engine, peg_core};

pub use crate::charset::{Charset, UnknownCharset};
pub use crate::jvm::serve;
pub use crate::project::{ExpandedFile, ParsedFile, Project, Report};
pub use crate::syntax::language;
