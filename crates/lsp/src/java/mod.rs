//! The Java server behind this one. It sees each file's [shadow](crate::shadow) under the file's own URI, and never a
//! macro.
//!
//! Each file here uses only those before it:
//!
//! | file | job |
//! |---|---|
//! | `process` | starts and stops the server |
//! | `eclipse`, `bodies` | the project in which it sees the bodies of macro files |
//! | `setup`, `rescue` | what it is told of the user's project |
//! | `mirror` | the texts that it holds |
//! | `words`, `imports`, `edits` | its changes to a shadow, as changes to the source |
//! | `problems` | its diagnostics |
//! | `places` | the URIs and positions in any message |
//! | `results` | the results that need more than that |
//! | `state`, `syncing`, `requests`, `proxy` | [`JavaServer`] and its methods: its texts, its requests, and its messages |

mod bodies;
mod eclipse;
mod edits;
mod imports;
mod mirror;
mod places;
mod problems;
mod process;
mod proxy;
mod requests;
mod rescue;
mod results;
mod setup;
mod state;
mod syncing;
mod words;

pub(crate) use self::state::JavaServer;
