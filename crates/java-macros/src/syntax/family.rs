//! The endings by which whole families of rules are told apart.
//!
//! A family is open: the level that a new operator gets is named after one of Java's, so its name ends in
//! `Expression` too, and no list could hold it. Each ending is given here with Java's own members of the family,
//! so that the build breaks if one of those is renamed.

use super::rule;

pub(crate) const EXPRESSION: &str = shared_ending(
    "Expression",
    &[
        rule::ADDITIVE_EXPRESSION,
        rule::ARRAY_ACCESS_EXPRESSION,
        rule::ASSIGNMENT_EXPRESSION,
        rule::BITWISE_AND_EXPRESSION,
        rule::BITWISE_EXCLUSIVE_OR_EXPRESSION,
        rule::BITWISE_OR_EXPRESSION,
        rule::CASE_EXPRESSION,
        rule::CONDITIONAL_AND_EXPRESSION,
        rule::CONDITIONAL_EXPRESSION,
        rule::CONDITIONAL_OR_EXPRESSION,
        rule::CONSTANT_EXPRESSION,
        rule::EQUALITY_EXPRESSION,
        rule::INCREMENT_EXPRESSION,
        rule::LAMBDA_EXPRESSION,
        rule::MULTIPLICATIVE_EXPRESSION,
        rule::PAR_EXPRESSION,
        rule::POST_DECREMENT_EXPRESSION,
        rule::POST_INCREMENT_EXPRESSION,
        rule::PRE_DECREMENT_EXPRESSION,
        rule::PRE_INCREMENT_EXPRESSION,
        rule::PRIMARY_EXPRESSION,
        rule::RELATIONAL_EXPRESSION,
        rule::SHIFT_EXPRESSION,
        rule::STATEMENT_EXPRESSION,
        rule::SUFFIXED_PRIMARY_EXPRESSION,
        rule::SWITCH_EXPRESSION,
        rule::UNARY_EXPRESSION,
    ],
);
pub(crate) const PRIMARY: &str =
    shared_ending("rimaryExpression", &[rule::PRIMARY_EXPRESSION, rule::SUFFIXED_PRIMARY_EXPRESSION]);
pub(crate) const STATEMENT: &str = shared_ending(
    "Statement",
    &[
        rule::BLOCK_STATEMENT,
        rule::BREAK_STATEMENT,
        rule::CONTINUE_STATEMENT,
        rule::DO_WHILE_STATEMENT,
        rule::FOR_EACH_STATEMENT,
        rule::FOR_STATEMENT,
        rule::IF_STATEMENT,
        rule::LABELED_STATEMENT,
        rule::RETURN_STATEMENT,
        rule::SWITCH_STATEMENT,
        rule::THROW_STATEMENT,
        rule::TRY_STATEMENT,
        rule::TRY_WITH_RESOURCES_STATEMENT,
        rule::WHILE_STATEMENT,
        rule::YIELD_STATEMENT,
    ],
);
pub(crate) const COMMENT: &str =
    shared_ending("Comment", &[rule::MULTI_LINE_COMMENT, rule::SINGLE_LINE_COMMENT]);

/// Gives `ending`, and stops the compiler unless all of `members` end with it.
const fn shared_ending(ending: &'static str, mut members: &[&str]) -> &'static str {
    while let [member, others @ ..] = members {
        assert!(rule::stands_at(member, member.len() - ending.len(), ending), "a rule has left its family");
        members = others;
    }
    ending
}
