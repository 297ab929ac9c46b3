//! The table of rules while it is being added to, and the look-ups that all passes share.

use std::ops::Range;
use std::sync::Arc;

use crate::definition::GrammarErrorKind::{DuplicateRule, UnknownRule};
use crate::definition::{Expr, ExprKind, GrammarError, Rule, Shape};
use crate::rules::{OpId, RuleDef, RuleId, RuleOrigin, Rules};

/// Where new ops were written, for the errors of analysis and of lints. The ops are in ascending order.
#[derive(Default)]
pub(crate) struct OpSpans(Vec<(OpId, Range<usize>)>);

impl OpSpans {
    /// Notes the span of `op`, unless an expression further in has already given it one.
    pub(super) fn add(&mut self, op: OpId, span: Option<Range<usize>>) {
        if self.0.last().is_none_or(|(last, _)| *last < op) {
            self.0.extend(span.map(|span| (op, span)));
        }
    }

    pub(crate) fn get(&self, op: OpId) -> Option<Range<usize>> {
        self.0.binary_search_by_key(&op, |(id, _)| *id).ok().map(|index| self.0[index].1.clone())
    }
}

#[derive(Default)]
pub(super) struct Lowering {
    pub(super) rules: Rules,
    pub(super) spans: OpSpans,
    /// The rules that were edited, whose bodies must be assembled again.
    pub(super) touched: Vec<RuleId>,
    /// The errors after which lowering could go on.
    pub(super) errors: Vec<GrammarError>,
    /// The ops of the alternative in hand do not show how it was written.
    pub(super) is_sugared: bool,
    /// The captures of that alternative that a `@same` or a `@test` looks at.
    pub(super) bound: Vec<String>,
}

impl Lowering {
    pub(super) fn declare(&mut self, rule: &Rule, origin: RuleOrigin) -> Result<RuleId, GrammarError> {
        let (name, id) = (Arc::<str>::from(&*rule.name), self.rules.next_id());
        if self.rules.id(&name).is_some() || self.rules.template(&name).is_some() {
            return Err(duplicate(rule));
        }
        self.rules.ids.insert_mut(name.clone(), id);
        self.touched.push(id);
        self.rules.is_shaped |= rule.traits.shape != Shape::Node || rule.traits.numbered;
        self.rules.defs.push(Arc::new(RuleDef {
            name,
            traits: rule.traits.clone(),
            origin,
            ..RuleDef::default()
        }));
        Ok(id)
    }

    pub(super) fn edit(&mut self, rule: RuleId) -> &mut RuleDef {
        self.touched.push(rule);
        Arc::make_mut(self.rules.defs.edit(rule.index()))
    }

    /// The rule that `reference` names. If there is none, that is an error.
    pub(super) fn resolve(&mut self, reference: &Expr) -> Option<RuleId> {
        let found = self.callee(reference);
        if let (None, ExprKind::Rule(name) | ExprKind::Instance(name, _)) = (found, reference.kind()) {
            // Each suggestion compares the name with every rule.
            let message = if self.errors.len() < 100 {
                self.rules.unknown(name)
            } else {
                format!("`{name}` is not a rule")
            };
            self.errors.push(GrammarError::new(UnknownRule(name.clone()), message, reference.span()));
        }
        found
    }

    pub(super) fn callee(&self, reference: &Expr) -> Option<RuleId> {
        match reference.kind() {
            ExprKind::Rule(name) => self.rules.id(name),
            ExprKind::Instance(..) => self.rules.id(&reference.to_string()),
            _ => None,
        }
    }
}

pub(super) fn duplicate(rule: &Rule) -> GrammarError {
    let message = format!("rule `{}` is already defined; `|=` adds an alternative to it", rule.name);
    GrammarError::new(DuplicateRule(rule.name.clone()), message, rule.span.clone())
}
