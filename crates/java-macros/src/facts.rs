//! What the expansion of a file can depend on, besides its own text and the options.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// A question about the project. While its answer stays the same, so does all that was made with it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Fact {
    /// What the source of this name holds, if there is one.
    Content(String),
    /// Whether there is a source of this name.
    Exists(String),
    /// Whether there is any source in or under this folder.
    Inhabited(String),
    /// Which sources lie directly in this folder.
    Listing(String),
    /// Which top-level classes the sources in this folder declare, besides those that they are named after.
    SecondaryClasses(String),
    /// What a file that a body has declared holds.
    File(PathBuf),
    /// Which JDK runs the bodies.
    Jdk,
}

/// The name of the source in which the class or package `dotted` would be.
pub(crate) fn source_of(dotted: &str, extension: &str) -> String {
    dotted.replace('.', "/") + extension
}
