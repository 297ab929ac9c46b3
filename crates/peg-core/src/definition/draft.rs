//! All that one grammar, or one extension of a grammar, defines and changes.

use super::change::RuleChange;
use super::expr::Expr;
use super::rule::Rule;

/// New rules, and changes to rules, in the order in which they were given.
#[derive(Clone, Debug, Default)]
pub(crate) struct GrammarDraft {
    pub(crate) rules: Vec<Rule>,
    /// Each change comes with a reference to its rule, whose span is where errors about the change point.
    pub(crate) changes: Vec<(Expr, RuleChange)>,
}

impl GrammarDraft {
    /// Adds `rule`. A rule that was read back from a grammar can carry changes, which are added too.
    pub(crate) fn define(&mut self, mut rule: Rule) {
        self.changes.extend(rule.changes.drain(..).map(|change| (Expr::rule(&rule.name), change)));
        self.rules.push(rule);
    }
}
