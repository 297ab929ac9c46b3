//! A language server for `.java` files that use macros, and for `.javam` and `.peg` files. `sakhar lsp` runs it.
//!
//! It reports errors as you type, each file under its own grammar. It shows what a call expands to, goes to the
//! definition of a macro, a rule or a capture, completes their names, and marks the keywords of macros. With a
//! [Java server](Server::java_server) behind it, all of Java's features work in code that uses macros.
//!
//! ```no_run
//! let project = java_macros::Project::new().source(std::path::absolute("src")?);
//! sakhar_lsp::Server::new(project).serve()?;
//! # Ok::<(), std::io::Error>(())
//! ```

// The modules are stages, and each uses only those before it:
//
// transport    messages on a stream
// params       the fields of a message
// protocol     URIs and positions
// outline      the definitions and imports in a text that may not parse
// layout       the source folders and the class path of a folder
// shadow       the way between a source and its Java
// sketch       the next shadow of a long file, made quickly
// workspace    the open files
// diagnostics, hover, definition, completion, tokens, grammars    one feature each
// answers      the requests that need no Java server
// java         the Java server, and all that passes through to it
// watching     changes on the disk
// handshake    what the editor and the server tell each other at the start
// session      the loop over messages
// server       the public `Server`
mod answers;
mod completion;
mod definition;
mod diagnostics;
mod grammars;
mod handshake;
mod hover;
mod java;
mod layout;
mod outline;
mod params;
mod protocol;
mod server;
mod session;
mod shadow;
mod sketch;
mod tokens;
mod transport;
mod watching;
mod workspace;

pub use java_macros;

pub use crate::server::Server;
