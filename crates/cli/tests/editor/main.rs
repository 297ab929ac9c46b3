//! The language server, over standard input and output.

mod client;
mod grammars;
mod jdtls;
mod layouts;
mod own;
mod protocol;
mod proxy;
#[path = "../support/mod.rs"]
mod support;
