//! Runs the automaton over a text. Its stack is on the heap, so no input can overflow the thread's.
//!
//! [`setup`] has what a run is given, and [`registers`], [`known`] and [`running`] what changes during it.
//! [`run`](mod@run) calls the loop of [`hot`], which does nearly all of a parse, and serves it whenever it stops:
//! [`rare`] and [`recall`] have the other instructions, [`effects`] changes the [`context`], [`hook`] changes the
//! grammar, and [`check`] ends a parse that goes past its [`limits`].
//!
//! To go on after an error, a run keeps what [`recovery`] needs, and [`resume`] starts the next from there. To parse an
//! edited text, a run lays a [`trail`], and [`replay`] takes over its legs. Both save their [`stacks`].

mod check;
mod context;
mod demand;
mod effects;
mod hook;
mod hot;
mod known;
mod lexemes;
mod limits;
mod rare;
mod recall;
mod recovery;
mod registers;
mod replay;
mod resume;
mod run;
mod running;
mod setup;
mod stacks;
mod switches;
mod trail;

pub use self::context::Captures;
pub(crate) use self::context::{Contexts, Predicates};
pub use self::limits::Limits;
pub(crate) use self::recovery::Recovery;
pub(crate) use self::registers::Scratch;
pub(crate) use self::run::{Purpose, RunResult, run};
pub(crate) use self::setup::{Hook, HookAnswers, Setup, Start, Watcher};
pub(crate) use self::trail::{CallSite, OldLeg, Tracker, Trail, Unchanged};
