//! Lowers a draft, whose rules refer to each other by name, onto the table of its base grammar, which it shares.
//!
//! [`instances`] first adds a rule for each use of a rule with parameters, and [`spacing`] finds where spacing
//! is skipped. [`changes`] then fills in each rule, with [`exprs`] to turn its expressions into ops, and
//! [`bodies`] joins the ops of each rule into one. [`passes`] runs them in that order on a [`lowering`].
//! [`effects`] and [`regex`] lower the two forms that take more than an op or two.

mod bodies;
mod changes;
mod effects;
mod exprs;
mod instances;
mod lowering;
mod passes;
mod regex;
mod spacing;

pub(crate) use self::lowering::OpSpans;
pub(crate) use self::passes::{Lowered, lower};
