//! The fifth stage: makes code from quotations, and takes code apart with patterns.
//!
//! To run `#1 * 2` with the match `a + b`, the values are put in, and a *draft* is written in which a placeholder
//! stands for the match. The draft is parsed, and the match is *grafted* into that tree in place of its placeholder. A
//! sum cannot be an operand of `*`, so the first draft fails, and the next one has the match in brackets.

mod draft;
mod graft;
mod parses;
mod quoter;
mod refusal;
mod rematch;
mod values;

pub(crate) use self::quoter::{Quoter, Quoters};
pub(crate) use self::refusal::{Refusal, Unparsed};
pub(crate) use self::rematch::{Rematcher, reparsed};
