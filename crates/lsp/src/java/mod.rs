//! The Java server behind this one. It sees each file's [shadow](crate::shadow) under the file's own URI, and never a
//! macro.
//!
//! Each file here uses only those before it:
//!
//! | file | job |
//! |---|---|
//! | `process` | starts and stops the server |
//! | `bodies` | the project in which it sees the bodies of macro files |
//! | `setup` | what it is told at the start |
//! | `mirror` | the texts that it holds |
//! | `words`, `imports`, `edits` | its changes to a shadow, as changes to the source |
//! | `problems` | its diagnostics |
//! | `places` | the URIs and positions in any message |
//! | `results` | the results that need more than that |
//! | `proxy` | the requests and notifications in both directions |

mod bodies;
mod edits;
mod imports;
mod mirror;
mod places;
mod problems;
mod process;
mod proxy;
mod results;
mod setup;
mod words;

pub(crate) use self::proxy::JavaServer;
