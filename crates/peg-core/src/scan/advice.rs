//! Says which rules miss the fast path, why, and what to change.

use super::roles::{Obstacle, spacing_candidates};
use super::scanners::Scanners;
use crate::rules::{AnalysedRules, Op, RuleId, RuleOrigin};

/// Each such rule, with a sentence or two about it.
pub(crate) fn advice(grammar: &AnalysedRules, scanners: &Scanners) -> Vec<(RuleId, String)> {
    let (rules, mut found) = (grammar.rules(), Vec::new());
    if let (None, Some(&rule)) = (scanners.spacing, spacing_candidates(grammar, &scanners.graph).first()) {
        let advice = "looks like the spacing, but is not one loop, so the lexer cannot skip it. Write it as `(space | comment)*`";
        found.push((rule, advice.to_owned()));
    }
    for rule in rules.ids().filter(|&rule| rules.def(rule).origin != RuleOrigin::Helper) {
        let (mut has_cut, mut reads_characters) = (false, false);
        rules.ops.visit(rules.def(rule).body, &mut |id, op| {
            has_cut |= matches!(op, Op::Cut);
            reads_characters |= matches!(op, Op::Loop { body, .. } if !matches!(rules.ops.get(body), Op::Class(_))) && scanners.text_loop(id).is_none();
        });
        let how = match scanners.token(rule) {
            Some(scanner) if scanner.may_bail => Some("is not always scanned in one step"),
            None if rules.def(rule).traits.token
                || reads_characters && scanners.roles[rule.index()].reads_characters =>
            {
                Some("is matched one character at a time")
            }
            _ => None,
        };
        match how {
            Some(how) => found.push((rule, format!("{how}, because {}", cause(grammar, scanners, rule)))),
            None if has_cut => found.push((
                rule,
                "has a commit point, and in a grammar with one, alternatives that start alike do not share their start. \
                 Take out `$` unless it is there to bound the memo"
                    .into(),
            )),
            None => {}
        }
    }
    found
}

fn cause(grammar: &AnalysedRules, scanners: &Scanners, start: RuleId) -> String {
    let (mut rule, name) = (start, |rule: RuleId| &grammar.def(rule).name);
    loop {
        let subject = if rule == start { "it".into() } else { format!("it calls `{}`, which", name(rule)) };
        let bails = |&callee: &RuleId| callee != rule && scanners.token(callee).is_some_and(|it| it.may_bail);
        return match scanners.roles[rule.index()].obstacle {
            Some(Obstacle::Calls(callee)) => {
                rule = callee;
                continue;
            }
            None if let Some(callee) = grammar.rules().callees(rule).into_iter().find(bails) => {
                rule = callee;
                continue;
            }
            Some(Obstacle::Recursive) => format!(
                "{subject} is recursive. Write the recursion as a loop, or give the text between the nested parts a rule of its own"
            ),
            Some(Obstacle::Hook) => {
                format!("{subject} is a `@hook` or a `@scope`. Put that mark on a rule around the token")
            }
            Some(Obstacle::Indexed(callee)) => {
                format!("`{}` is `@indexed`. Index the token itself, or search for that rule", name(callee))
            }
            Some(Obstacle::Cut) => format!("{subject} has a commit point. Take `$` out of the token"),
            Some(Obstacle::Effect) => format!(
                "{subject} uses the stack, a back-reference or a predicate. Give the stretches in which those cannot match a rule of their own, such as `^[\"]+`"
            ),
            None if scanners.token(rule).is_some() => format!(
                "{subject} is too large or too deep once its calls are written out. Split it into several tokens"
            ),
            None => format!(
                "{subject} is a start rule, or holds more than one token. Move its loop over characters to a rule of its own"
            ),
        };
    }
}
