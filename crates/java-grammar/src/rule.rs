//! The name of each rule of the newest release, as a constant: `rule::IF_STATEMENT` is `"ifStatement"`.
//!
//! The build script makes them from the grammar files, so renaming a rule breaks the build wherever Rust code
//! names it. They are for sakhar's own crates, and are no part of the promised API.

#![allow(missing_docs, reason = "each constant is its own name")]

include!(concat!(env!("OUT_DIR"), "/rules.rs"));
