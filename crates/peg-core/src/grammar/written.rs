//! Gives the rules of a grammar back as values, to read, to compare and to print.

use std::fmt;

use super::builder::Change;
use super::{Expr, ExprKind, Grammar, Op, OpId, Origin, Rule, RuleDef};

impl Grammar {
    /// The definition of the rule `name` as it was written, with all that extensions have added.
    pub fn rule(&self, name: &str) -> Option<Rule> {
        let rules = self.rules();
        rules.template(name).cloned().or_else(|| Some(self.definition(self.def(rules.find(name)?))))
    }

    /// What the rule `name` matches, in the plainest forms: levels, counts, lists, parameters and spacing are
    /// spelt out. It may refer to rules that were added for that.
    pub fn body(&self, name: &str) -> Option<Expr> {
        self.rules().id(name).map(|rule| self.expr(self.def(rule).body))
    }

    fn definitions(&self) -> impl Iterator<Item = Rule> {
        let rules = self.rules();
        let written = rules.defs.iter().filter(|def| def.origin == Origin::Written);
        written.map(|def| self.definition(def)).chain(rules.templates.iter().map(|rule| Rule::clone(rule)))
    }

    fn definition(&self, def: &RuleDef) -> Rule {
        let choice = |ops: &[OpId]| Expr::choice(ops.iter().map(|&op| self.as_written(op)));
        let mut rule = match &def.level {
            None => Rule::new(&*def.name, choice(&[&def.before[..], &def.after].concat())),
            Some(level) => {
                let first = (!def.before.is_empty()).then(|| Change::First(choice(&def.before)));
                let last = (!def.after.is_empty()).then(|| Change::Last(choice(&def.after)));
                let operand = &*self.def(level.operand).name;
                let rule = Rule::level(&*def.name, level.fixity, operand, choice(&level.operators));
                Rule { changes: first.into_iter().chain(last).collect(), ..rule }
            }
        };
        rule.changes.extend(def.exclusions.iter().map(|&op| Change::Exclude(self.as_written(op))));
        let recovery = def.recovery.map(|ops| Box::new(ops.map(|op| self.as_written(op))));
        Rule { traits: def.traits.clone(), recovery, ..rule }
    }

    pub(super) fn as_written(&self, op: OpId) -> Expr {
        self.rules().written.get(&op).map_or_else(|| self.expr(op), |expr| Expr::clone(expr))
    }

    fn expr(&self, op: OpId) -> Expr {
        let ops = self.ops();
        match ops.get(op) {
            Op::Literal(text) => Expr::literal(ops.text(text)),
            Op::Class(class) => Expr::class(ops.class(class).clone()),
            Op::Call(rule) => Expr::rule(&*self.def(rule).name),
            Op::Sequence(parts) => Expr::sequence(ops.list(parts).iter().map(|&op| self.expr(op))),
            Op::Choice(parts) => Expr::choice(ops.list(parts).iter().map(|&op| self.expr(op))),
            Op::Optional(body) => self.expr(body).optional(),
            Op::Loop { body, at_least_once: false } => self.expr(body).zero_or_more(),
            Op::Loop { body, at_least_once: true } => self.expr(body).one_or_more(),
            Op::Look { body, negated: false } => Expr::followed_by(self.expr(body)),
            Op::Look { body, negated: true } => Expr::not_followed_by(self.expr(body)),
            Op::Capture { body, number: Some(_), .. } => self.expr(body),
            Op::Capture { name, body, .. } => self.expr(body).capture(ops.text(name)),
            Op::Commit => ExprKind::Commit.into(),
            Op::Custom(custom) => ExprKind::Custom(ops.custom(custom).clone()).into(),
        }
    }
}

/// Grammars are equal when they have the same rules in the same order, however they came by them.
impl PartialEq for Grammar {
    fn eq(&self, other: &Self) -> bool {
        self.ptr_eq(other) || self.definitions().eq(other.definitions())
    }
}

impl Eq for Grammar {}

/// Text that [`Grammar::new`] reads as an equal grammar, unless it has an [`Expr::custom`].
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.definitions().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}
