//! Rules and expressions as plain values, before they are part of a grammar.
//!
//! Rules refer to each other by name here, and nothing is checked yet. The notation and the builder both
//! produce these values, so `"a" b*` and the equal calls of [`Expr`] give the same grammar.

mod change;
mod class;
mod custom;
mod draft;
mod effect;
mod error;
mod expr;
mod names;
mod rule;

pub(crate) use self::change::RuleChange;
pub use self::class::CharClass;
pub use self::custom::CustomMatcher;
pub(crate) use self::draft::GrammarDraft;
pub use self::effect::Effect;
pub(crate) use self::effect::EffectKind;
pub use self::error::{GrammarError, GrammarErrorKind};
pub(crate) use self::expr::MAX_EXPR_DEPTH;
pub use self::expr::{Expr, ExprKind};
pub(crate) use self::names::abbreviates;
pub use self::names::closest_name;
pub(crate) use self::rule::Traits;
pub use self::rule::{Fixity, Rule, Shape};
