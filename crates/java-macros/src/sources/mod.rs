//! The source files of a project, and which of them each one requires.
//!
//! `name` says what a file is called, `roots` finds the files, `head` reads the `require`s of one file, and `graph`
//! puts the files in order. Nothing here parses past the imports of a file, since the rest needs the macros that
//! they bring in. `hints` suggests a `require` that has been forgotten.

pub(crate) mod graph;
pub(crate) mod head;
pub(crate) mod hints;
pub(crate) mod name;
pub(crate) mod roots;
