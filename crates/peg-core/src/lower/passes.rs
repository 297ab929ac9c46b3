//! Runs the passes of lowering in their order, and then the analysis.

use super::lowering::{Lowering, OpSpans};
use crate::definition::{GrammarDraft, GrammarError};
use crate::rules::{AnalysedRules, Culprit, RuleOrigin};

pub(crate) struct Lowered {
    pub(crate) rules: AnalysedRules,
    pub(crate) spans: OpSpans,
    /// If there is any error, the rules may be linted but must not be run.
    pub(crate) errors: Vec<GrammarError>,
}

/// Applies `draft` to `base`. It returns `Err` only for an error after which it cannot go on to find others.
pub(crate) fn lower(base: Option<&AnalysedRules>, draft: GrammarDraft) -> Result<Lowered, GrammarError> {
    let GrammarDraft { rules, changes } = draft;
    let table = base.map(|base| base.rules().clone()).unwrap_or_default();
    let first_new = table.next_id();
    let mut lowering = Lowering { rules: table, ..Lowering::default() };
    let mut rules = lowering.take_templates(rules)?;
    rules.iter().try_for_each(|rule| lowering.declare(rule, RuleOrigin::Written).map(drop))?;
    let users = lowering.add_instances(&mut rules, &changes, first_new)?;
    // The passes below find a rule's id from its index in `rules`. Helper rules are numbered after these.
    debug_assert_eq!(lowering.rules.next_id().offset_from(first_new), Some(rules.len()));
    let skip_rules = lowering.plan_spacing(&rules, &changes, &users, first_new)?;
    first_new.onwards().zip(&rules).try_for_each(|(id, rule)| lowering.define(id, rule))?;
    changes.iter().try_for_each(|(rule, change)| lowering.apply(rule, change))?;
    let changed = lowering.assemble_bodies()?;
    lowering.finish_skip_rules(&skip_rules);
    lowering.rules.update_guards(&changed);

    let Lowering { rules: table, spans, mut errors, .. } = lowering;
    let (analysed, found) = AnalysedRules::of(table, base, &changed);
    for error in found {
        // An error that an extension causes in an older rule is reported at the extension.
        let own = match error.culprit {
            Culprit::Op(op) => spans.get(op),
            Culprit::Rule(rule) => rule.offset_from(first_new).and_then(|new| rules.get(new)?.span.clone()),
        };
        let span = own
            .or_else(|| changes.iter().find_map(|(rule, _)| rule.span()))
            .or_else(|| rules.iter().find_map(|rule| rule.span.clone()));
        errors.push(GrammarError::new(error.kind, error.message, span));
    }
    Ok(Lowered { rules: analysed, spans, errors })
}
