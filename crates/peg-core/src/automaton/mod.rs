//! The optimised form of a grammar: a pushdown automaton that is worked out as the text asks for it.
//!
//! An interpreter spends most of its time finding out the same things again: that at `if` the third
//! alternative is the one, that an identifier before `;` is a whole expression, through fifteen levels. Here
//! those answers are found once. The [`interpreter`] runs on a [`state`] and a token class in place of a text,
//! and its net effect is kept as one [`action`] in a [`table`].
//!
//! This is sound because the interpreter never sees the text, a position, or the frames below the top one. What
//! it works out therefore holds wherever that state meets that class. When it needs more than [`classes`] and
//! [`predictions`] can prove, it ends the action with an [`instruction`] that makes the machine find out.
//!
//! All that begins at one position shares one frame of the machine, and the state lists it. So inlining,
//! dispatch on the next word, precedence climbing and the folding of a common first rule are not separate
//! passes: they are what is left of the interpreter when its state and token class are known.
//!
//! [`lazy`] holds the parts together, [`expected`](mod@expected) words errors, and [`print`](mod@print) shows it
//! all for debugging.

mod action;
mod classes;
mod expected;
mod instruction;
mod interner;
mod interpreter;
mod lazy;
mod mode;
mod predictions;
mod print;
mod state;
mod table;

pub(crate) use self::action::{Action, Finish};
pub(crate) use self::expected::expected;
pub(crate) use self::instruction::{Column, Instruction, MemoStep};
pub(crate) use self::interner::WatchedCall;
pub(crate) use self::lazy::{Automaton, MAX_LAYERS, TableCell};
pub(crate) use self::mode::{Memoised, Mode, Watch};
pub(crate) use self::state::{Control, StateId};
