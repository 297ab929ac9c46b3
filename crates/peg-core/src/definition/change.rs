//! What an extension can do to a rule that already exists.

use super::expr::Expr;

/// A change to one rule. Each variant has a method of [`GrammarBuilder`](crate::GrammarBuilder).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum RuleChange {
    /// `^=`: alternatives to try before the others.
    First(Expr),
    /// `|=`: alternatives to try after the others.
    Last(Expr),
    /// Alternatives to try before the first alternative that starts with one of the named rules.
    Before(Expr, Vec<String>),
    /// `-=`: the rule fails wherever the expression matches.
    Exclude(Expr),
    /// Removes all alternatives.
    Clear,
    /// One more operator for a precedence level.
    Operator(Expr),
    /// The named level binds just tighter than this level.
    Above(String),
    /// The named level binds just looser than this level.
    Below(String),
}

impl RuleChange {
    pub(crate) fn expr(&self) -> Option<&Expr> {
        match self {
            Self::First(it)
            | Self::Last(it)
            | Self::Before(it, _)
            | Self::Exclude(it)
            | Self::Operator(it) => Some(it),
            Self::Clear | Self::Above(_) | Self::Below(_) => None,
        }
    }

    /// The expression of a change that the notation can state.
    pub(crate) fn expr_mut(&mut self) -> Option<&mut Expr> {
        if let Self::First(it) | Self::Last(it) | Self::Exclude(it) = self { Some(it) } else { None }
    }
}
