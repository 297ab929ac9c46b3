//! The interpreter that runs on a state and a column, and notes what the machine must do to keep up.
//!
//! It runs until it needs something that only the text can tell. Frames that it opens and leaves on the way
//! never reach the machine. [`stepper`] holds its registers and builds the action, [`enter`] goes down into
//! expressions, [`resume`] comes back out, and [`run`] is the loop around those two. [`fork`] lets alternatives that
//! start alike share their start, and [`recall`] decides what is memoised.

mod enter;
mod fork;
mod recall;
mod resume;
mod run;
mod stepper;

pub(super) use self::run::{TooComplex, work_out};
pub(super) use self::stepper::{StepContext, Tried};
