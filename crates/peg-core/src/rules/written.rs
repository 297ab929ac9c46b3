//! Gives the rules of a grammar back as values, to read, to compare and to print.

use super::ops::{Op, OpId};
use super::table::{RuleDef, RuleOrigin, Rules};
use crate::definition::{EffectKind, Expr, ExprKind, Rule, RuleChange};

impl Rules {
    pub(crate) fn definitions(&self) -> impl Iterator<Item = Rule> {
        let written = self.defs.iter().filter(|def| def.origin == RuleOrigin::Written);
        written.map(|def| self.definition(def)).chain(self.templates.iter().map(|rule| Rule::clone(rule)))
    }

    pub(crate) fn definition(&self, def: &RuleDef) -> Rule {
        let choice =
            |ops: &[OpId]| Expr::choice(self.ungrouped(ops).into_iter().map(|op| self.as_written(op)));
        let mut rule = match &def.level {
            None => Rule::new(&*def.name, choice(&[&def.before[..], &def.after].concat())),
            Some(level) => {
                let first = (!def.before.is_empty()).then(|| RuleChange::First(choice(&def.before)));
                let last = (!def.after.is_empty()).then(|| RuleChange::Last(choice(&def.after)));
                let operand = &*self.def(level.operand).name;
                let rule = Rule::level(&*def.name, level.fixity, operand, choice(&level.operators));
                Rule { changes: first.into_iter().chain(last).collect(), ..rule }
            }
        };
        let exclusions = self.ungrouped(&def.exclusions);
        rule.changes.extend(exclusions.into_iter().map(|op| RuleChange::Exclude(self.as_written(op))));
        let recovery = def.recovery.map(|ops| Box::new(ops.map(|op| self.as_written(op))));
        Rule { traits: def.traits.clone(), recovery, ..rule }
    }

    pub(crate) fn as_written(&self, op: OpId) -> Expr {
        self.written.get(&op).map_or_else(|| self.expr(op), |expr| Expr::clone(expr))
    }

    pub(crate) fn expr(&self, op: OpId) -> Expr {
        let ops = &self.ops;
        match ops.get(op) {
            Op::Literal(text) => Expr::literal(ops.text(text)),
            Op::Class(class) => Expr::class(ops.class(class).clone()),
            Op::Call(rule) => Expr::rule(&*self.def(rule).name),
            Op::Sequence(parts) => Expr::sequence(ops.list(parts).iter().map(|&op| self.expr(op))),
            Op::Choice(parts) => {
                Expr::choice(self.ungrouped(ops.list(parts)).into_iter().map(|op| self.expr(op)))
            }
            Op::Optional(body) => self.expr(body).optional(),
            Op::Loop { body, at_least_once: false } => self.expr(body).zero_or_more(),
            Op::Loop { body, at_least_once: true } => self.expr(body).one_or_more(),
            Op::Look { body, negated: false } => Expr::followed_by(self.expr(body)),
            Op::Look { body, negated: true } => Expr::not_followed_by(self.expr(body)),
            Op::Capture { body, number: Some(_), .. } => self.expr(body),
            Op::Capture { name, body, .. } => self.expr(body).capture(ops.text(name)),
            Op::Cut => ExprKind::Commit.into(),
            Op::Effect { effect, body } => match (ops.effect(effect), body) {
                (EffectKind::Push, Some(body)) => ExprKind::Push(Box::new(self.expr(body))).into(),
                (_, Some(body)) => self.expr(body),
                (EffectKind::Open | EffectKind::Close, _) => Expr::sequence([]),
                (effect, _) => ExprKind::from(effect.clone()).into(),
            },
            Op::Custom(custom) => ExprKind::Custom(ops.custom(custom).clone()).into(),
        }
    }
}
