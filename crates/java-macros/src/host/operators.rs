//! Java's own operators, and what must give way to a new one.

use peg_core::{Expr, GrammarBuilder, Rule};

use crate::syntax::rule;

/// The rule for the tokens of the infix and postfix operators that users have defined. No user can write its name.
const AFTER_OPERAND: &str = "an operator";

const LEVELS: [(&str, &str); 12] = [
    (rule::MULTIPLICATIVE_EXPRESSION, "* / %"),
    (rule::ADDITIVE_EXPRESSION, "+ -"),
    (rule::SHIFT_EXPRESSION, "<< >> >>>"),
    (rule::RELATIONAL_EXPRESSION, "< > <= >= instanceof"),
    (rule::EQUALITY_EXPRESSION, "== !="),
    (rule::BITWISE_AND_EXPRESSION, "&"),
    (rule::BITWISE_EXCLUSIVE_OR_EXPRESSION, "^"),
    (rule::BITWISE_OR_EXPRESSION, "|"),
    (rule::CONDITIONAL_AND_EXPRESSION, "&&"),
    (rule::CONDITIONAL_OR_EXPRESSION, "||"),
    (rule::CONDITIONAL_EXPRESSION, "? ?:"),
    (rule::ASSIGNMENT_EXPRESSION, "= += -= *= /= %= &= |= ^= <<= >>= >>>="),
];

/// The tokens that can start an operand, and those that can follow one. Angle brackets are left out, since
/// `>>` closes two of them.
const PREFIXES: &[&str] = &[
    rule::PLUS,
    rule::MINUS,
    rule::BANG,
    rule::TILDE,
    rule::PLUS_PLUS,
    rule::MINUS_MINUS,
    rule::L_PAR,
    rule::_NEW,
    rule::_SWITCH,
];
const FOLLOWERS: &[&str] = &[
    rule::STAR,
    rule::SLASH,
    rule::PERCENT,
    rule::PLUS,
    rule::MINUS,
    rule::SL,
    rule::SR,
    rule::BSR,
    rule::LT,
    rule::GT,
    rule::LE,
    rule::GE,
    rule::_INSTANCEOF,
    rule::EQ_EQ,
    rule::NOT_EQ,
    rule::AND,
    rule::HAT,
    rule::PIPE,
    rule::AND_AND,
    rule::OR_OR,
    rule::Q_MARK,
    rule::COLON,
    rule::EQ,
    rule::PLUS_EQ,
    rule::MINUS_EQ,
    rule::STAR_EQ,
    rule::SLASH_EQ,
    rule::MOD_EQ,
    rule::AND_EQ,
    rule::PIPE_EQ,
    rule::HAT_EQ,
    rule::SL_EQ,
    rule::SR_EQ,
    rule::BSR_EQ,
    rule::PLUS_PLUS,
    rule::MINUS_MINUS,
    rule::DOT,
    rule::COMMA,
    rule::SEMI,
    rule::ARROW,
    rule::COLON_COLON,
    rule::L_PAR,
    rule::R_PAR,
    rule::L_SQ_BRA,
    rule::R_SQ_BRA,
    rule::R_CU_BRA,
];

pub(super) fn level_of(token: &str) -> Option<&'static str> {
    LEVELS.iter().find(|(_, tokens)| tokens.split(' ').any(|other| other == token)).map(|(level, _)| *level)
}

pub(super) fn is_operator(rule: &str, is_prefix: bool) -> bool {
    if is_prefix { PREFIXES } else { FOLLOWERS }.contains(&rule)
}

pub(super) fn admit(grammar: GrammarBuilder, token: &str, matcher: Expr, is_prefix: bool) -> GrammarBuilder {
    let before = |rules: &[&str], token: &Expr| {
        Expr::sequence(rules.iter().copied().map(Expr::rule).chain([token.clone()]))
    };
    // All operators share these changes, so that one more adds only its token to a choice.
    let grammar = match grammar.has_rule(AFTER_OPERAND) {
        true => grammar,
        false => grammar
            .rule(Rule::new(AFTER_OPERAND, Expr::choice([])))
            // Its result may be a call or an assignment. If it is not, javac says so.
            .append(rule::STATEMENT, Expr::sequence([rule::EXPRESSION, rule::SEMI].map(Expr::rule)))
            // `(a) mod b` is no cast, and `a instanceof B and c` declares no `and`.
            .exclude(
                rule::TYPE_CAST,
                before(&[rule::L_PAR, rule::QUALIFIED_IDENTIFIER, rule::R_PAR], &Expr::rule(AFTER_OPERAND)),
            )
            .exclude(rule::PATTERN, before(&[rule::TYPE], &Expr::rule(AFTER_OPERAND))),
    };
    let starts_no_type =
        |rest: &str| rest.starts_with(|c: char| c.is_ascii_punctuation() && !"?>@_$/".contains(c));
    let grammar = match token.strip_prefix('<').is_some_and(starts_no_type) {
        true => grammar.exclude(rule::L_AN_BRA, Expr::literal(token)),
        false => grammar,
    };
    match token {
        _ if is_prefix => grammar,
        // `1..5` has no `1.` in it.
        _ if token.starts_with('.') => {
            grammar.exclude(rule::FLOAT_LITERAL, before(&[rule::DIGITS], &matcher))
        }
        _ => grammar.append(AFTER_OPERAND, matcher),
    }
}
