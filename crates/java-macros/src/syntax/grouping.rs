//! Where Java would read a tree back as another, and which brackets prevent it.

use macro_engine::{Brackets, Match};

const PARENTHESES: Brackets = Brackets { rule: "parExpression", open: "(", close: ")" };
const BRACES: Brackets = Brackets { rule: "block", open: "{ ", close: " }" };

/// The statements that end with another statement.
const OPEN_ENDED: [&str; 5] =
    ["ifStatement", "whileStatement", "forStatement", "forEachStatement", "labeledStatement"];

pub(crate) fn is_expression(rule: &str) -> bool {
    rule.ends_with("Expression") && rule != "parsingExpression"
        || matches!(rule, "expression" | "assignment" | "typeCast" | "negation")
}

fn is_statement(rule: &str) -> bool {
    rule.ends_with("Statement")
        || matches!(rule, "statement" | "block" | "assertion" | "synchronizedBlock" | "localTypeDeclaration")
}

pub(crate) fn is_binary(rule: &str) -> bool {
    let levels = [
        "multiplicative",
        "additive",
        "shift",
        "relational",
        "equality",
        "bitwise",
        "conditionalAnd",
        "conditionalOr",
    ];
    rule.ends_with("Expression") && levels.iter().any(|level| rule.starts_with(level))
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
        "ifStatement" if index == 2 && !is_last => is_not_one_statement(part) || takes_an_else(part),
        "doWhileStatement" => index == 1 && is_not_one_statement(part),
        _ if OPEN_ENDED.contains(&rule) => is_last && is_not_one_statement(part),
        "typeCast" => {
            is_last
                && starts_with(part, &["plus", "minus", "plusPlus", "minusMinus"])
                && casts_to_plain_name(parts)
        }
        "suffixedPrimaryExpression" | "nonPrimaryMethodInvocation" | "innerCreator" => {
            index == 0 && starts_with(&parts[1], &["lSqBra"]) && creates_array(part)
        }
        _ => index == 0 && is_expression(rule) && ends_in_lambda(part),
    }
}

/// Whether `code`, which a macro left in the place of a statement, is none, several, or a declaration.
fn is_not_one_statement(code: &Match) -> bool {
    let Some(inner) = code.right_edge().next().filter(|inner| inner.rule_name() != Some("block")) else {
        return false;
    };
    let is_declaration =
        matches!(inner.rule_name(), Some("blockStatement" | "localTypeDeclaration" | "classDeclaration"));
    is_declaration || inner.parts().first().is_none_or(|first| !first.is_token() && is_a(first, is_statement))
}

fn takes_an_else(statement: &Match) -> bool {
    let mut inner = statement.innermost();
    while inner.rule_name().is_some_and(|rule| OPEN_ENDED.contains(&rule)) {
        let children = inner.children();
        match children.last() {
            Some(last) if inner.rule_name() != Some("ifStatement") || children.len() > 3 => {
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
    cast.len() == 4 && matches!(cast[1].innermost().rule_name(), Some("identifier" | "qualifiedIdentifier"))
}

/// `new int[2][0]` has two dimensions.
fn creates_array(code: &Match) -> bool {
    code.innermost().children().last().is_some_and(|last| is_a(last, |rule| rule == "arrayCreator"))
}

/// The body of a lambda would take in whatever operator follows.
fn ends_in_lambda(code: &Match) -> bool {
    let is_open =
        |rule: &str| is_expression(rule) && !rule.ends_with("rimaryExpression") && rule != "parExpression";
    let mut edge = code.right_edge();
    let end =
        edge.find(|last| last.rule_name().is_none_or(|rule| rule == "lambdaExpression" || !is_open(rule)));
    end.is_some_and(|last| last.rule_name() == Some("lambdaExpression"))
}
