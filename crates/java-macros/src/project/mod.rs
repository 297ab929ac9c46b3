//! The public face of the crate: a [`Project`], and what can be done with one.
//!
//! `builder` sets the options, and `settings_file` reads them. `compile` builds all the sources, `inspect` only parses
//! files, and `preview` expands a single file or call. The last two find a file's macros through `loose`.

mod builder;
mod compile;
mod inspect;
mod launch;
mod loose;
mod preview;
mod settings_file;

pub use self::builder::Project;
pub use self::inspect::ParsedFile;
pub use self::preview::ExpandedFile;
pub use self::settings_file::SettingsFile;
