//! Collects the errors and warnings of a draft, and finds its unused rules.

use std::ops::Range;

use super::{hidden, surprises};
use crate::definition::{Expr, ExprKind, GrammarDraft, GrammarError, GrammarErrorKind};
use crate::lower::{Lowered, lower};
use crate::rules::{AnalysedRules, Op, RuleId, RuleOrigin};

/// The errors and warnings. A rule is reported as unused only if its name lies in `own`.
pub(crate) fn findings(draft: GrammarDraft, own: Range<usize>) -> Vec<GrammarError> {
    let names = draft.rules.iter().filter_map(|rule| Some((rule.name.clone(), rule.span.clone()?)));
    let names: Vec<(String, Range<usize>)> = names.filter(|(_, span)| own.contains(&span.start)).collect();
    let Lowered { rules: grammar, spans, errors } = match lower(None, draft) {
        Ok(lowered) => lowered,
        Err(error) => return vec![error],
    };
    let mut findings = hidden::alternatives(&grammar, &spans);
    findings.extend(surprises::of(&grammar, &spans));
    let used = used_names(&grammar);
    for (name, span) in names.into_iter().filter(|(name, _)| !used.contains(name)) {
        let message = format!("rule `{name}` is unused: the start rule does not lead to it");
        findings.push(GrammarError::new(GrammarErrorKind::UnusedRule(name), message, Some(span)));
    }
    findings.extend(errors);
    if grammar.rules().ids().next().is_none() {
        findings.push(GrammarError::new(
            GrammarErrorKind::Syntax,
            "the grammar has no start rule",
            Some(0..0),
        ));
    }
    findings.sort_by_key(|finding| finding.span().map(|span| span.start));
    // The instances of a rule with parameters share its text.
    findings.dedup_by(|a, b| a.span().is_some() && a.span() == b.span() && a.kind() == b.kind());
    findings
}

fn used_names(grammar: &AnalysedRules) -> hashbrown::HashSet<String> {
    let rules = grammar.rules();
    let declared = rules.ids().filter(|&rule| rules.def(rule).traits.spacing || rules.def(rule).traits.word);
    let mut work: Vec<RuleId> = rules.ids().take(1).chain(declared).collect();
    let mut used = hashbrown::HashSet::new();
    while let Some(def) = work.pop().map(|rule| rules.def(rule)) {
        if !used.insert(def.name.to_string()) {
            continue;
        }
        if def.origin == RuleOrigin::Instance
            && let Ok(ExprKind::Instance(template, _)) = Expr::parse(&def.name).as_ref().map(Expr::kind)
        {
            used.insert(template.clone());
        }
        for root in def.roots() {
            rules.ops.visit(root, &mut |_, op| {
                work.extend(if let Op::Call(rule) = op { Some(rule) } else { None })
            });
        }
    }
    used
}
