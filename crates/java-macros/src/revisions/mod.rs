//! Files as an editor holds them: half typed, with calls that fail, and changed at every keystroke. This module is
//! for `sakhar-lsp`, which is released together with this crate. It is no part of the API.
//!
//! A build refuses such a file. Here its text is *patched* until it parses and expands, and the patches are then
//! taken out of the Java again. With `x.` half typed:
//!
//! ```text
//! source    unless x. { stop(); }
//! patched   unless x.sakharMissing { stop(); }
//! expanded  if (!(x.sakharMissing)) { stop(); }
//! Java      if (!(x.)) { stop(); }
//! ```
//!
//! | file | job |
//! |---|---|
//! | `patches` | changes to a text, and the way back through them |
//! | `repair` | the patches for syntax errors |
//! | `stand_ins` | the patches for calls that cannot be expanded |
//! | `translation` | the Java, with the origin of each stretch |
//! | `revision` | all that is known of one version of a file |
//! | `revising` | makes a revision |
//! | `reviser` | keeps the macros loaded between keystrokes |

mod patches;
mod repair;
mod reviser;
mod revising;
mod revision;
mod stand_ins;
mod translation;

pub use self::reviser::Reviser;
pub use self::revision::Revision;
pub use self::translation::{Copied, Generated, Translation};

/// The sources of the macro API, each with its path.
pub fn api_sources() -> impl Iterator<Item = (&'static str, &'static str)> {
    crate::jvm::SOURCES.into_iter()
}
