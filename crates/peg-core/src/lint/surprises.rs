//! Warns of two forms that are legal, and seldom mean what their author thinks.

use crate::definition::{Expr, GrammarError, GrammarErrorKind};
use crate::lower::OpSpans;
use crate::rules::{AnalysedRules, Op, OpId, RuleId, RuleOrigin};

pub(super) fn of(grammar: &AnalysedRules, spans: &OpSpans) -> Vec<GrammarError> {
    let (rules, mut found) = (grammar.rules(), Vec::new());
    for rule in rules.ids().filter(|&rule| rules.def(rule).origin != RuleOrigin::Helper) {
        let def = rules.def(rule);
        for alternative in rules.ungrouped(&[&def.before[..], &def.after].concat()) {
            found.extend(right_grouping(grammar, rule, alternative, spans));
            found.extend(
                rules
                    .ops
                    .parts(&alternative)
                    .split_last()
                    .into_iter()
                    .flat_map(|(_, others)| others)
                    .filter_map(|&part| {
                        let Op::Look { body, negated: true } = rules.ops.get(part) else { return None };
                        keyword_prefix(grammar, rule, body, spans.get(part))
                    }),
            );
        }
        found.extend(
            rules
                .ungrouped(&def.exclusions)
                .into_iter()
                .filter_map(|op| keyword_prefix(grammar, rule, op, spans.get(op))),
        );
    }
    found
}

/// In `e ::= e "-" e | n`, the second `e` takes all that it can, so `1-2-3` is `1-(2-3)`.
fn right_grouping(
    grammar: &AnalysedRules,
    rule: RuleId,
    alternative: OpId,
    spans: &OpSpans,
) -> Option<GrammarError> {
    let ops = grammar.ops();
    let uncaptured = |op: OpId| {
        let inner = |&op: &OpId| if let Op::Capture { body, .. } = ops.get(op) { Some(body) } else { None };
        std::iter::successors(Some(op), inner).last().unwrap_or(op)
    };
    let calls_itself = |op: OpId| matches!(ops.get(uncaptured(op)), Op::Call(callee) if callee == rule);
    // The alternative may be a rule of its own, as in `e ::= difference | n`.
    let body = match ops.get(uncaptured(alternative)) {
        Op::Call(callee) => grammar.def(callee).body,
        _ => uncaptured(alternative),
    };
    let &[first, .., last] = ops.parts(&body) else { return None };
    let name = &grammar.def(rule).name;
    (calls_itself(first) && calls_itself(last)).then(|| {
        let message = format!(
            "`{name}` stands on both sides of this operator, which therefore groups to the right; make `{name}` a \
             precedence level with `@left(operand)`, or with `@right(operand)` if that is meant"
        );
        GrammarError::new(GrammarErrorKind::RightGrouping, message, spans.get(alternative))
    })
}

/// `@word` guards no literal inside a token, so `!"if" letter+` refuses `iffy`.
fn keyword_prefix(
    grammar: &AnalysedRules,
    rule: RuleId,
    excluded: OpId,
    span: Option<std::ops::Range<usize>>,
) -> Option<GrammarError> {
    let (rules, def) = (grammar.rules(), grammar.def(rule));
    let word = rules.spacing_of(rules.namespace(&def.name)).filter(|_| def.is_lexical)?.word?;
    let keyword = Expr::literal(unguarded_word(grammar, excluded, &mut 200)?);
    let message = format!(
        "`@word` has no effect inside a token, so `{}` also refuses each longer word that starts with {keyword}; write \
         `({keyword} !{})` there",
        def.name,
        Expr::rule(&*rules.def(word).name)
    );
    Some(GrammarError::new(GrammarErrorKind::KeywordPrefix, message, span))
}

/// A word that can be all that `op` looks at.
fn unguarded_word<'g>(grammar: &'g AnalysedRules, op: OpId, fuel: &mut u32) -> Option<&'g str> {
    let ops = grammar.ops();
    *fuel = fuel.checked_sub(1)?;
    match ops.get(op) {
        Op::Literal(text) => Some(ops.text(text)).filter(|text| {
            text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
        }),
        Op::Call(rule) => unguarded_word(grammar, grammar.def(rule).body, fuel),
        op @ (Op::Choice(_) | Op::Capture { .. }) => {
            ops.operands(&op).iter().find_map(|&it| unguarded_word(grammar, it, fuel))
        }
        _ => None,
    }
}
