//! Java's own operators, and what must give way to a new one.

use peg_core::{Expr, GrammarBuilder};

const LEVELS: [(&str, &str); 12] = [
    ("multiplicativeExpression", "* / %"),
    ("additiveExpression", "+ -"),
    ("shiftExpression", "<< >> >>>"),
    ("relationalExpression", "< > <= >= instanceof"),
    ("equalityExpression", "== !="),
    ("bitwiseAndExpression", "&"),
    ("bitwiseExclusiveOrExpression", "^"),
    ("bitwiseOrExpression", "|"),
    ("conditionalAndExpression", "&&"),
    ("conditionalOrExpression", "||"),
    ("conditionalExpression", "? ?:"),
    ("assignmentExpression", "= += -= *= /= %= &= |= ^= <<= >>= >>>="),
];

/// The tokens that can start an operand, and those that can follow one. Angle brackets are left out, since
/// `>>` closes two of them.
const PREFIXES: &str = "plus minus bang tilde plusPlus minusMinus lPar _new _switch";
const FOLLOWERS: &str = "star slash percent plus minus sl sr bsr lt gt le ge _instanceof eqEq notEq and hat pipe \
    andAnd orOr qMark colon eq plusEq minusEq starEq slashEq modEq andEq pipeEq hatEq slEq srEq bsrEq plusPlus \
    minusMinus dot comma semi arrow colonColon lPar rPar lSqBra rSqBra rCuBra";

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other == word)
}

pub(super) fn level_of(token: &str) -> Option<&'static str> {
    LEVELS.iter().find(|(_, tokens)| is_among(token, tokens)).map(|(level, _)| *level)
}

pub(super) fn is_operator(rule: &str, is_prefix: bool) -> bool {
    is_among(rule, if is_prefix { PREFIXES } else { FOLLOWERS })
}

pub(super) fn admit(grammar: GrammarBuilder, token: &str, matcher: Expr, is_prefix: bool) -> GrammarBuilder {
    let before_it =
        |rules: &[&str]| Expr::sequence(rules.iter().copied().map(Expr::rule).chain([matcher.clone()]));
    // Its result may be a call or an assignment. If it is not, javac says so.
    let grammar = grammar.append("statement", Expr::sequence(["expression", "semi"].map(Expr::rule)));
    let starts_no_type =
        |rest: &str| rest.starts_with(|c: char| c.is_ascii_punctuation() && !"?>@_$/".contains(c));
    let grammar = match token.strip_prefix('<').is_some_and(starts_no_type) {
        true => grammar.exclude("lAnBra", Expr::literal(token)),
        false => grammar,
    };
    match token {
        _ if is_prefix => grammar,
        // `1..5` has no `1.` in it.
        _ if token.starts_with('.') => grammar.exclude("floatLiteral", before_it(&["digits"])),
        // `(a) mod b` is no cast, and `a instanceof B and c` declares no `and`.
        _ => grammar
            .exclude("typeCast", before_it(&["lPar", "qualifiedIdentifier", "rPar"]))
            .exclude("pattern", before_it(&["type"])),
    }
}
