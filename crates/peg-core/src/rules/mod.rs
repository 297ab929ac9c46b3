//! The rules of a grammar with their names resolved, and what holds for them on every input.
//!
//! [`ops`] stores the expressions, [`table`] holds the rules, and [`grouping`] divides wide choices into [`groups`].
//! [`analysis`] finds the facts that give a grammar its meaning, [`reach`] and [`sparse`] find those that only make it
//! faster, and [`written`] turns ops back into expressions.

mod analysis;
mod cycles;
mod grouping;
mod groups;
mod ops;
mod reach;
mod sparse;
mod table;
mod written;

pub(crate) use self::analysis::{AnalysedRules, Culprit, Facts};
pub(crate) use self::groups::Guard;
pub(crate) use self::ops::{EffectId, Op, OpId, Ops, RuleId};
pub(crate) use self::reach::{CallGraph, Reach};
pub(crate) use self::sparse::SparseCalls;
pub(crate) use self::table::{PrecedenceLevel, RuleDef, RuleOrigin, Rules, Spacing};
