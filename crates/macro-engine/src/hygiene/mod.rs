//! The ninth stage: keeps the names of a macro and those of its callers apart.
//!
//! Every byte of an expanded file has an author: the user, or one expansion. The host describes the scopes of the file
//! as the compiler will read it. A reference *means* the nearest binder by its own author. Where the compiler would
//! *read* another binder, one of the two is renamed, together with the references that mean it.

mod binders;
mod needs;
mod references;
mod resolver;
mod spelling;

pub(crate) use self::needs::hazards;
pub(crate) use self::resolver::name_edits;
