//! Makes a rule of each use of a rule with parameters.
//!
//! With `list<item> ::= item ("," item)*`, the use `list<name>` adds `` `list<name>` ::= name ("," name)* ``.

use std::sync::Arc;

use super::lowering::{Lowering, duplicate};
use crate::definition::GrammarErrorKind::{Arguments, TooLarge};
use crate::definition::{Expr, ExprKind, GrammarError, Rule, RuleChange};
use crate::rules::{RuleId, RuleOrigin};

/// A rule that passes itself ever larger arguments is stopped by one of these.
const MAX_NAME_BYTES: usize = 1000;
const MAX_INSTANCES: usize = 10_000;

impl Lowering {
    /// Keeps the rules with parameters, and gives the others.
    pub(super) fn take_templates(&mut self, mut rules: Vec<Rule>) -> Result<Vec<Rule>, GrammarError> {
        for template in rules.extract_if(.., |rule| !rule.parameters.is_empty()) {
            if self.rules.id(&template.name).is_some() || self.rules.template(&template.name).is_some() {
                return Err(duplicate(&template));
            }
            self.rules.templates.push(Arc::new(template));
        }
        Ok(rules)
    }

    /// Declares the instances, and adds them to `rules`, whose first is `first`. Gives the user of each.
    pub(super) fn add_instances(
        &mut self,
        rules: &mut Vec<Rule>,
        changes: &[(Expr, RuleChange)],
        first: RuleId,
    ) -> Result<Vec<RuleId>, GrammarError> {
        let mut users = Vec::new();
        if self.rules.templates.is_empty() {
            return Ok(users);
        }
        self.check_templates();
        let uses_in = |expr: &Expr, user: RuleId, work: &mut Vec<(Expr, RuleId)>| {
            let mut parts = vec![expr];
            while let Some(part) = parts.pop() {
                match part.kind() {
                    ExprKind::Instance(..) => work.push((part.clone(), user)),
                    _ => parts.extend(part.operands()),
                }
            }
        };
        let mut work = Vec::new();
        for (user, rule) in first.onwards().zip(&*rules) {
            rule.exprs().for_each(|expr| uses_in(expr, user, &mut work));
        }
        for (user, expr) in changes.iter().filter_map(|(rule, change)| self.callee(rule).zip(change.expr())) {
            uses_in(expr, user, &mut work);
        }
        while let Some((reference, user)) = work.pop() {
            let Some(instance) = self.instance(&reference, users.len())? else { continue };
            let id = self.declare(&instance, RuleOrigin::Instance)?;
            instance.exprs().for_each(|expr| uses_in(expr, id, &mut work));
            rules.push(instance);
            users.push(user);
        }
        Ok(users)
    }

    /// Finds the unknown names also of a rule that is never used.
    fn check_templates(&mut self) {
        for template in self.rules.templates.clone() {
            for part in template.exprs().flat_map(Expr::descendants) {
                match part.kind() {
                    ExprKind::Rule(name) if !template.parameters.contains(name) => _ = self.resolve(part),
                    ExprKind::Instance(name, _) if self.rules.template(name).is_none() => {
                        _ = self.resolve(part)
                    }
                    _ => {}
                }
            }
        }
    }

    /// The rule for `reference`, unless it is there already or has no template.
    fn instance(&self, reference: &Expr, made: usize) -> Result<Option<Rule>, GrammarError> {
        let (ExprKind::Instance(called, arguments), name) = (reference.kind(), reference.to_string()) else {
            return Ok(None);
        };
        let Some(template) = self.rules.template(called).filter(|_| self.rules.id(&name).is_none()) else {
            return Ok(None);
        };
        if arguments.len() != template.parameters.len() {
            let message = format!("`{called}` is used as `{called}<{}>`", template.parameters.join(", "));
            return Err(GrammarError::new(Arguments, message, reference.span()));
        } else if name.len() > MAX_NAME_BYTES || made == MAX_INSTANCES {
            let message = format!("the arguments of `{called}` grow too large");
            return Err(GrammarError::new(TooLarge, message, reference.span()));
        }
        let mut instance = Rule { name, parameters: Vec::new(), ..template.clone() };
        instance.rewrite(&mut |part| {
            let ExprKind::Rule(name) = part.kind() else { return part };
            template
                .parameters
                .iter()
                .position(|it| it == name)
                .map_or(part, |index| arguments[index].clone())
        });
        Ok(Some(instance))
    }
}
