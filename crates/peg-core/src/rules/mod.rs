//! The rules of a grammar with their names resolved, and what holds for them on every input.
//!
//! [`ops`] stores the expressions, [`groups`] divides the wide choices, and [`table`] holds the rules.
//! [`analysis`] finds the facts that give a grammar its
//! meaning, [`reach`] and [`sparse`] find those that only make it faster, and [`written`] turns ops back into
//! expressions.

mod analysis;
mod cycles;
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
