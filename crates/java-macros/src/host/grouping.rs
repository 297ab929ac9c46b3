//! Where Java would read a tree back as another, and which brackets prevent it.

use macro_engine::{Brackets, Match};

use crate::syntax::{family, rule};

const PARENTHESES: Brackets = Brackets { rule: rule::PAR_EXPRESSION, open: "(", close: ")" };
const BRACES: Brackets = Brackets { rule: rule::BLOCK, open: "{ ", close: " }" };

/// The statements that end with another statement.
const OPEN_ENDED: [&str; 5] = [
    rule::IF_STATEMENT,
    rule::WHILE_STATEMENT,
    rule::FOR_STATEMENT,
    rule::FOR_EACH_STATEMENT,
    rule::LABELED_STATEMENT,
];

pub(crate) fn is_expression(rule: &str) -> bool {
    rule.ends_with(family::EXPRESSION) && rule != rule::PARSING_EXPRESSION
        || matches!(rule, rule::EXPRESSION | rule::ASSIGNMENT | rule::TYPE_CAST | rule::NEGATION)
}

fn is_statement(rule: &str) -> bool {
    rule.ends_with(family::STATEMENT)
        || matches!(
            rule,
            rule::STATEMENT
                | rule::BLOCK
                | rule::ASSERTION
                | rule::SYNCHRONIZED_BLOCK
                | rule::LOCAL_TYPE_DECLARATION
        )
}

pub(crate) fn is_binary(rule: &str) -> bool {
    matches!(
        rule,
        rule::MULTIPLICATIVE_EXPRESSION
            | rule::ADDITIVE_EXPRESSION
            | rule::SHIFT_EXPRESSION
            | rule::RELATIONAL_EXPRESSION
            | rule::EQUALITY_EXPRESSION
            | rule::BITWISE_AND_EXPRESSION
            | rule::BITWISE_EXCLUSIVE_OR_EXPRESSION
            | rule::BITWISE_OR_EXPRESSION
            | rule::CONDITIONAL_AND_EXPRESSION
            | rule::CONDITIONAL_OR_EXPRESSION
    )
}

fn is_a(code: &Match, test: fn(&str) -> bool) -> bool {
    code.links().any(|link| link.rule_name().is_some_and(test))
}

pub(crate) fn brackets(code: &Match) -> Option<Brackets> {
    if code.rule_name().is_some_and(is_expression) || is_a(code, is_expression) {
        Some(PARENTHESES)
    } else {
        (is_a(code, is_statement) || is_not_one_statement(code)).then_some(BRACES)
    }
}

pub(crate) fn regroups(rule: &str, parts: &[Match], index: usize) -> bool {
    let (part, is_last) = (&parts[index], index + 1 == parts.len());
    match rule {
        rule::IF_STATEMENT if index == 2 && !is_last => is_not_one_statement(part) || takes_an_else(part),
        // Only a few statements can follow the arrow of a `case`.
        rule::SWITCH_RULE | rule::SWITCH_EXPRESSION_RULE => {
            let is_allowed =
                |inner: Match| matches!(inner.rule_name(), Some(rule::BLOCK | rule::THROW_STATEMENT));
            index == 2 && is_last && !is_allowed(part.innermost())
        }
        rule::DO_WHILE_STATEMENT => index == 1 && is_not_one_statement(part),
        _ if OPEN_ENDED.contains(&rule) => is_last && is_not_one_statement(part),
        rule::TYPE_CAST => {
            is_last
                && starts_with(part, &[rule::PLUS, rule::MINUS, rule::PLUS_PLUS, rule::MINUS_MINUS])
                && casts_to_plain_name(parts)
        }
        rule::SUFFIXED_PRIMARY_EXPRESSION | rule::NON_PRIMARY_METHOD_INVOCATION | rule::INNER_CREATOR => {
            index == 0 && starts_with(&parts[1], &[rule::L_SQ_BRA]) && creates_array(part)
        }
        _ => index == 0 && is_expression(rule) && ends_in_lambda(part),
    }
}

/// Whether `code`, which a macro left in the place of a statement, is none, several, or a declaration.
fn is_not_one_statement(code: &Match) -> bool {
    let Some(inner) = code.right_edge().next().filter(|inner| inner.rule_name() != Some(rule::BLOCK)) else {
        return false;
    };
    let is_declaration = matches!(
        inner.rule_name(),
        Some(
            rule::BLOCK_STATEMENT
                | rule::BLOCK_STATEMENTS
                | rule::LOCAL_TYPE_DECLARATION
                | rule::CLASS_DECLARATION
        )
    );
    is_declaration || inner.parts().first().is_none_or(|first| !first.is_token() && is_a(first, is_statement))
}

fn takes_an_else(statement: &Match) -> bool {
    let mut inner = statement.innermost();
    while inner.rule_name().is_some_and(|rule| OPEN_ENDED.contains(&rule)) {
        let children = inner.children();
        match children.last() {
            Some(last) if inner.rule_name() != Some(rule::IF_STATEMENT) || children.len() > 3 => {
                inner = last.innermost()
            }
            _ => return true,
        }
    }
    false
}

fn starts_with(code: &Match, tokens: &[&str]) -> bool {
    let mut first = code.clone();
    while !first.is_token() {
        let Some(inner) = first.parts().into_iter().next() else { return false };
        first = inner;
    }
    first.rule_name().is_some_and(|rule| tokens.contains(&rule))
}

/// `(a.b) -c` is a subtraction.
fn casts_to_plain_name(cast: &[Match]) -> bool {
    cast.len() == 4
        && matches!(cast[1].innermost().rule_name(), Some(rule::IDENTIFIER | rule::QUALIFIED_IDENTIFIER))
}

/// `new int[2][0]` has two dimensions.
fn creates_array(code: &Match) -> bool {
    code.innermost().children().last().is_some_and(|last| is_a(last, |rule| rule == rule::ARRAY_CREATOR))
}

/// The body of a lambda would take in whatever operator follows.
fn ends_in_lambda(code: &Match) -> bool {
    let is_open =
        |rule: &str| is_expression(rule) && !rule.ends_with(family::PRIMARY) && rule != rule::PAR_EXPRESSION;
    let mut edge = code.right_edge();
    let end = edge
        .find(|last| last.rule_name().is_none_or(|rule| rule == rule::LAMBDA_EXPRESSION || !is_open(rule)));
    end.is_some_and(|last| last.rule_name() == Some(rule::LAMBDA_EXPRESSION))
}
