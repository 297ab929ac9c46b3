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

// The modules are stages, and each uses only those before it:
//
// multibyte        the East Asian charsets
// charset, files   bytes to text, and files on the disk
// folders          which files of a source folder count
// facts            what an expansion can depend on
// threads          the pool of one run
// syntax           the grammar of Java with macros, and the names of its rules
// classes          the index of classes, and imports
// names            Java's scopes and jumps
// host             Java as a host of the macro engine
// model            what a macro can know of the code around its call
// jvm              the worker that runs bodies in Java
// settings         the options of a project
// sources          the files of a project, and what each requires
// library          macro files made ready, and one file expanded with them
// output           the output folder, source maps, and the record of a build
// report           what the caller is told
// build            one incremental build
// project          the public `Project`
// revisions        files as an editor holds them
// annotate         reports in the terms of `miette`
// serialize        reports in the terms of `serde`
#[cfg(feature = "miette")]
mod annotate;
mod build;
mod charset;
mod classes;
mod facts;
mod files;
mod folders;
mod host;
mod jvm;
mod library;
mod model;
mod multibyte;
mod names;
mod output;
mod project;
mod report;
#[doc(hidden)]
pub mod revisions;
#[cfg(feature = "serde")]
mod serialize;
mod settings;
mod sources;
mod syntax;
mod threads;

pub use {java_grammar, macro_engine, peg_core};

pub use crate::charset::{Charset, UnknownCharset};
pub use crate::classes::{Member, Type, TypeParameter};
pub use crate::host::language;
pub use crate::jvm::serve;
pub use crate::model::{Annotation, CallSite, Declaration, DeclarationKind, annotation_macro};
pub use crate::project::{ExpandedFile, ParsedFile, Project, SettingsFile};
pub use crate::report::Report;
pub use crate::settings::MacroLibrary;
