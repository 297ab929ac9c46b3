//! Operators, as macros on the precedence levels of a grammar.
//!
//! | fixity | its rule, on the level `L` | it extends |
//! |---|---|---|
//! | left | `left:L token right:^L` | `L` |
//! | right | `left:L token right:L` | `L` |
//! | none | `left:L token right:^L !=L` | `L` |
//! | postfix | `operand:L token` | `L` |
//! | prefix | `token operand:^L` | the host's rule for prefix operators, so that it can start any operand |
//!
//! `^L` is a level with no operators that lies right above `L`. Later levels go above it, so it always stands
//! for the operand of `L`. `=L` matches the tokens of the operators on `L` that do not chain.

use peg_core::{Expr, Fixity};

/// The precedence of an [operator](crate::Macro::operator), stated by another operator. That is given as the token of
/// one of the host's binary operators, or as the token or the name of an operator that a macro defines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// A new level that binds just tighter.
    Above(String),
    /// A new level that binds just looser.
    Below(String),
    /// The same level.
    Like(String),
}

#[derive(Clone)]
pub(crate) struct Operator {
    pub(crate) fixity: Fixity,
    pub(crate) token: String,
    pub(crate) level: Level,
}

impl std::fmt::Display for Operator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let fixity = match self.fixity {
            Fixity::Left => "infix left",
            Fixity::Right => "infix right",
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
            _ => "infix none",
        };
        let (relation, reference) = match &self.level {
            Level::Above(reference) => ("above", reference),
            Level::Below(reference) => ("below", reference),
            Level::Like(reference) => ("like", reference),
        };
        write!(f, "{fixity} {:?} {relation} {reference:?}", self.token)
    }
}

/// The name of the rule `^L`.
pub(crate) fn operand_of(level: &str) -> String {
    format!("^:{level}")
}

/// The name of the rule `=L`.
pub(crate) fn unchained_on(level: &str) -> String {
    format!("=:{level}")
}

impl Operator {
    pub(crate) fn is_prefix(&self) -> bool {
        self.fixity == Fixity::Prefix
    }

    /// Whether one text could be either of them.
    pub(crate) fn clashes_with(&self, other: &Operator) -> bool {
        self.token == other.token && self.is_prefix() == other.is_prefix()
    }

    pub(crate) fn pattern(&self, level: &str, operand: &str, token: Expr) -> Expr {
        let (own, tighter) = (|| Expr::rule(level), || Expr::rule(operand));
        Expr::sequence(match self.fixity {
            Fixity::Prefix => vec![token, tighter().capture("operand")],
            Fixity::Postfix => vec![own().capture("operand"), token],
            Fixity::Right => vec![own().capture("left"), token, own().capture("right")],
            Fixity::None => {
                let chain = Expr::not_followed_by(Expr::rule(unchained_on(level)));
                vec![own().capture("left"), token, tighter().capture("right"), chain]
            }
            _ => vec![own().capture("left"), token, tighter().capture("right")],
        })
    }
}
