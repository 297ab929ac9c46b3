//! What a macro can know of the Java around its call: declarations, annotations, and declared types.
//!
//! `parts` has the steps through a tree that the others share. `annotation` and `declaration` are views of matches,
//! `editing` changes a declaration, `site` and `variables` answer for the place of one call, and `macros` makes a macro
//! of what an annotation does.

mod annotation;
mod declaration;
mod editing;
mod macros;
mod parts;
mod site;
mod variables;

pub use self::annotation::Annotation;
pub use self::declaration::{Declaration, DeclarationKind};
pub use self::macros::annotation_macro;
pub(crate) use self::macros::{Annotated, targets_of};
pub use self::site::CallSite;
