//! Lowers the rules and changes of a builder onto a copy of its base grammar.
//!
//! [`instances`] first adds a rule for each use of a rule with parameters, and [`spacing`] finds where spacing
//! is skipped. [`exprs`] then turns each expression into ops, and [`bodies`] joins those of each rule.

mod bodies;
mod exprs;
mod instances;
mod spacing;

use std::ops::Range;
use std::sync::Arc;

use super::GrammarErrorKind::{DuplicateRule, NotALevel, UnknownRule};
use super::analysis::Culprit;
use super::builder::Change;
use super::{
    Expr, ExprKind, Facts, Grammar, GrammarBuilder, GrammarError, Level, Op, OpId, Origin, Rule, RuleDef,
    RuleId, Rules, Shape,
};

type Span = Option<Range<usize>>;

#[derive(Default)]
pub(super) struct Lowering {
    rules: Rules,
    /// The places of the new ops that analysis or a lint can fault, in order.
    spans: Vec<(OpId, Range<usize>)>,
    touched: Vec<RuleId>,
    /// Those after which it could go on. With any of them, the grammar must not be run.
    pub(super) faults: Vec<GrammarError>,
    /// The ops of the alternative in hand do not show how it was written.
    is_sugared: bool,
}

impl Lowering {
    pub(super) fn run(builder: GrammarBuilder) -> Result<(Grammar, Self), GrammarError> {
        let GrammarBuilder { base, rules, changes } = builder;
        let mut this = Self {
            rules: base.as_ref().map(|base| base.rules().clone()).unwrap_or_default(),
            ..Self::default()
        };
        let first_new = this.rules.ids().end;
        let mut rules = this.take_templates(rules)?;
        rules.iter().try_for_each(|rule| this.declare(rule, Origin::Written).map(drop))?;
        let users = this.add_instances(&mut rules, &changes, first_new)?;
        let trailers = this.plan_spacing(&rules, &changes, &users, first_new)?;
        (first_new..).zip(&rules).try_for_each(|(id, rule)| this.define(id, rule))?;
        changes.iter().try_for_each(|(rule, change)| this.apply(rule, change))?;
        this.assemble_bodies()?;
        this.finish_trailers(&trailers);

        let (facts, faults) = Facts::of(&this.rules, base.as_ref().map(Grammar::facts));
        for fault in faults {
            // A fault that an extension causes in an older rule is reported at the extension.
            let own = match fault.culprit {
                Culprit::Op(op) => this.span_of(op),
                Culprit::Rule(rule) => {
                    rule.checked_sub(first_new).and_then(|new| rules.get(new as usize)?.span.clone())
                }
            };
            let span = own
                .or_else(|| changes.iter().find_map(|(rule, _)| rule.span()))
                .or_else(|| rules.iter().find_map(|rule| rule.span.clone()));
            this.faults.push(GrammarError::new(fault.kind, fault.message, span));
        }
        Ok((Grammar::of(std::mem::take(&mut this.rules), facts, base.as_ref()), this))
    }

    pub(super) fn span_of(&self, op: OpId) -> Span {
        self.spans.binary_search_by_key(&op, |(id, _)| *id).ok().map(|index| self.spans[index].1.clone())
    }

    fn declare(&mut self, rule: &Rule, origin: Origin) -> Result<RuleId, GrammarError> {
        let (name, id) = (Arc::<str>::from(&*rule.name), self.rules.ids().end);
        if self.rules.ids.insert(name.clone(), id).is_some() || self.rules.template(&name).is_some() {
            return Err(duplicate(rule));
        }
        self.rules.is_shaped |= rule.traits.shape != Shape::Node || rule.traits.numbered;
        self.rules.defs.push(Arc::new(RuleDef {
            name,
            traits: rule.traits.clone(),
            origin,
            ..RuleDef::default()
        }));
        Ok(id)
    }

    fn define(&mut self, id: RuleId, rule: &Rule) -> Result<(), GrammarError> {
        let alternatives = self.alternatives(&rule.body, id)?;
        match rule.level.as_ref().map(|(fixity, operand)| (*fixity, self.resolve(operand))) {
            None => self.edit(id).after = alternatives,
            Some((fixity, operand)) => {
                self.edit(id).level =
                    operand.map(|operand| Level { fixity, operand, operators: alternatives })
            }
        }
        if let Some([end, piece]) = rule.recovery.as_deref() {
            self.edit(id).recovery = Some([self.whole(end, id)?, self.whole(piece, id)?]);
        }
        Ok(())
    }

    fn apply(&mut self, target: &Expr, change: &Change) -> Result<(), GrammarError> {
        let Some(id) = self.resolve(target) else { return Ok(()) };
        match change {
            Change::First(expr) => {
                let alternatives = self.alternatives(expr, id)?;
                self.edit(id).before.splice(0..0, alternatives);
            }
            Change::Last(expr) => {
                let alternatives = self.alternatives(expr, id)?;
                self.edit(id).after.extend(alternatives);
            }
            Change::Before(expr, later) => {
                let (alternatives, def) = (self.alternatives(expr, id)?, self.rules.def(id));
                let is_later = |&op: &OpId| {
                    self.first_call(op)
                        .is_some_and(|rule| later.iter().any(|it| **it == *self.rules.def(rule).name))
                };
                let (early, late) =
                    (def.before.iter().position(is_later), def.after.iter().position(is_later));
                let RuleDef { before, after, .. } = self.edit(id);
                let at = early.or(late).unwrap_or(after.len());
                if early.is_some() { before } else { after }.splice(at..at, alternatives);
            }
            Change::Exclude(expr) => {
                let exclusion = self.whole(expr, id)?;
                self.edit(id).exclusions.push(exclusion);
            }
            Change::Clear => {
                let def = self.edit(id);
                (def.before, def.level, def.after) = Default::default();
            }
            Change::Operator(expr) => {
                let operators = self.alternatives(expr, id)?;
                self.level(id)?.operators.splice(0..0, operators);
            }
            Change::Above(name) => {
                let new = self.rules.ids[name.as_str()];
                self.level(new)?.operand = std::mem::replace(&mut self.level(id)?.operand, new);
            }
            Change::Below(name) => self.insert_below(id, self.rules.ids[name.as_str()])?,
        }
        Ok(())
    }

    fn first_call(&self, op: OpId) -> Option<RuleId> {
        match self.rules.ops.get(op) {
            Op::Call(rule) => Some(rule),
            Op::Sequence(parts) => self.first_call(*self.rules.ops.list(parts).first()?),
            Op::Look { body, negated: false } => self.first_call(body),
            _ => None,
        }
    }

    fn insert_below(&mut self, level: RuleId, new: RuleId) -> Result<(), GrammarError> {
        self.level(level)?;
        // Levels declared after `new` also name `level` for now, and find their own place in their turn.
        for looser in 0..new {
            if self.rules.def(looser).level.as_ref().is_some_and(|looser| looser.operand == level) {
                self.level(looser)?.operand = new;
            }
        }
        Ok(())
    }

    fn edit(&mut self, rule: RuleId) -> &mut RuleDef {
        self.touched.push(rule);
        Arc::make_mut(&mut self.rules.defs[rule as usize])
    }

    fn level(&mut self, rule: RuleId) -> Result<&mut Level, GrammarError> {
        let RuleDef { name, level, .. } = self.edit(rule);
        level.as_mut().ok_or_else(|| {
            GrammarError::new(
                NotALevel(name.to_string()),
                format!("`{name}` is not a precedence level"),
                None,
            )
        })
    }

    /// The rule that `reference` names. If there is none, that is a fault.
    fn resolve(&mut self, reference: &Expr) -> Option<RuleId> {
        let found = self.callee(reference);
        if let (None, ExprKind::Rule(name) | ExprKind::Instance(name, _)) = (found, reference.kind()) {
            // Each suggestion compares the name with every rule.
            let message = if self.faults.len() < 100 {
                self.rules.unknown(name)
            } else {
                format!("`{name}` is not a rule")
            };
            self.faults.push(GrammarError::new(UnknownRule(name.clone()), message, reference.span()));
        }
        found
    }

    fn callee(&self, reference: &Expr) -> Option<RuleId> {
        match reference.kind() {
            ExprKind::Rule(name) => self.rules.id(name),
            ExprKind::Instance(..) => self.rules.id(&reference.to_string()),
            _ => None,
        }
    }
}

fn duplicate(rule: &Rule) -> GrammarError {
    let message = format!("rule `{}` is already defined; `|=` adds an alternative to it", rule.name);
    GrammarError::new(DuplicateRule(rule.name.clone()), message, rule.span.clone())
}
