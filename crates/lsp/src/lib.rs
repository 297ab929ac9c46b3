//! A language server for `.java` files that use macros, and for `.javam` files. `sakhar lsp` runs it.
//!
//! It reports errors as you type, each file under its own grammar. It shows what a call expands to, goes to the
//! definition of a macro, a rule or a capture, completes their names, and marks the keywords of macros.
//!
//! ```no_run
//! let project = java_macros::Project::new().source(std::path::absolute("src")?);
//! sakhar_lsp::Server::new(project).serve()?;
//! # Ok::<(), std::io::Error>(())
//! ```

// The modules are stages, and each uses only those before it:
//
// params       the fields of a message
// protocol     URIs and positions
// outline      the definitions in a text that may not parse
// workspace    the open files
// diagnostics, hover, definition, completion, tokens    one feature each
// session      the loop over messages
// server       the public `Server`, and the handshake
mod completion;
mod definition;
mod diagnostics;
mod hover;
mod outline;
mod params;
mod protocol;
mod server;
mod session;
mod tokens;
mod workspace;

pub use java_macros;

pub use crate::server::Server;
