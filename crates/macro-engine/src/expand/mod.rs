//! The sixth stage: replaces calls by their results, inner calls first, until none is left.
//!
//! Only the paths to calls are visited and copied, and a result that holds no call is never entered again, so the work
//! is linear in the number of calls.

mod calls;
mod fit;
mod fresh;
mod invocation;
mod limits;
mod recall;
mod resources;
mod trace;
mod visit;
mod walk;

pub(crate) use self::calls::{expand, expand_keeping_definitions};
pub(crate) use self::fresh::Fresh;
pub(crate) use self::invocation::Invocation;
pub(crate) use self::resources::Resources;
pub(crate) use self::walk::Added;
pub use self::walk::Expanded;
