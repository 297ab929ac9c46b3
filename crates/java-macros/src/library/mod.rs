//! The macro files of a project and the classes that they need, made ready so that other files can be expanded.
//!
//! The methods of [`Library`] are spread over the files here, and each file calls only those before it:
//!
//! | files | job |
//! |---|---|
//! | `failure`, `printed`, `modules` | what can come of one file |
//! | `language_cache`, `store` | the languages and the files that are ready |
//! | `languages` | the grammar for a file |
//! | `bodies` | the expanders for the macros that a file defines |
//! | `macro_file`, `expand` | one `.javam` file, and one `.java` file |
//! | `load` | many files, in order |
//! | `dependencies` | what a result has depended on |

mod bodies;
mod dependencies;
mod expand;
mod failure;
mod language_cache;
mod languages;
mod load;
mod macro_file;
mod modules;
mod printed;
mod store;

pub(crate) use self::failure::FileFailure;
pub(crate) use self::printed::Printed;
pub(crate) use self::store::{Library, Purpose};
