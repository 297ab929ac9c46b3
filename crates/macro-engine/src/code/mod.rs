//! The first stage: code as a tree, and where each piece of it came from.
//!
//! Every later stage reads and builds [`Match`]es, so this stage knows nothing of them. It sees a macro only as a
//! [`Signature`], and a language only as a [`Dialect`].

mod build;
mod captures;
mod diagnostic;
mod kind;
mod matches;
mod names;
mod origin;
mod parsed;
mod pieces;
mod signature;
mod source;
mod text;
mod wrappers;

pub use self::build::Brackets;
pub(crate) use self::build::last_parts;
pub(crate) use self::captures::held_by;
#[cfg(feature = "miette")]
pub(crate) use self::diagnostic::RelatedPlace;
pub use self::diagnostic::{Diagnostic, Severity};
pub use self::kind::DiagnosticKind;
pub use self::matches::Match;
pub(crate) use self::matches::{Assembly, MatchParts, Repr};
pub use self::names::short_name;
pub(crate) use self::names::{SPACING, is_marker};
pub(crate) use self::origin::{Author, Expansion, Origin, Run, Unit};
pub(crate) use self::parsed::{Callee, Dialect, Hazards, Parsed};
pub(crate) use self::pieces::{Piece, pieces, splice};
pub use self::signature::Jumps;
pub(crate) use self::signature::Signature;
pub use self::source::{Place, Source};
