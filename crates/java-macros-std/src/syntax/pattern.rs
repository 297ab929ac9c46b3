//! What the macros that add syntax share.

use java_macros::macro_engine::{Macro, Strategy};
use java_macros::peg_core::Expr;

/// `macro NAME as RULE : PATTERN`.
pub(super) fn extending(name: &str, rule: &str, pattern: &str) -> Macro {
    Macro::new(name, Strategy::As(rule.into()), parsed(pattern))
}

/// `macro NAME replaces RULE : PATTERN`.
pub(super) fn replacing(name: &str, rule: &str, pattern: &str) -> Macro {
    Macro::new(name, Strategy::Replaces(rule.into()), parsed(pattern))
}

fn parsed(pattern: &str) -> Expr {
    Expr::parse(pattern).expect("the tests load every pattern")
}
