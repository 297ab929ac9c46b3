//! What a name means in Java. This is Java's side of hygiene.
//!
//! Each file uses only those before it:
//!
//! | files | job |
//! |---|---|
//! | `flow`, `binders` | where pattern variables are in scope, and what a declaration says of its name |
//! | `local_classes`, `enclosing` | the classes of the expanded file, and those around one place in it |
//! | `caller` | the imports of that file, and how more are added |
//! | `lifted` | the locals that added code has left behind |
//! | `site` | one reference, with all that is known where it stands |
//! | `qualify`, `members` | the repair of a name that is imported, and of one that a member would capture |
//! | `references` | what one reference means, and which repair it needs |
//! | `walk` | the scopes of a whole file |
//! | `jumps` | where each `break`, `continue`, `return` and `yield` goes |

mod binders;
mod caller;
mod enclosing;
mod flow;
mod jumps;
mod lifted;
mod local_classes;
mod members;
mod qualify;
mod references;
mod site;
mod walk;

pub(crate) use self::caller::may_import;
pub(crate) use self::enclosing::{HOLDER, is_static_member};
pub(crate) use self::jumps::{catches_jumps, check_jumps};
pub(crate) use self::walk::{describe_scopes, has_scope};
