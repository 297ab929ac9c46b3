//! Gives each new rule its alternatives, and applies the changes of an extension to the rules that they name.

use hashbrown::HashSet;

use super::lowering::Lowering;
use crate::definition::GrammarErrorKind::NotALevel;
use crate::definition::{Expr, GrammarError, Rule, RuleChange};
use crate::rules::{Op, OpId, PrecedenceLevel, RuleDef, RuleId};

impl Lowering {
    pub(super) fn define(&mut self, id: RuleId, rule: &Rule) -> Result<(), GrammarError> {
        let alternatives = self.alternatives(&rule.body, id)?;
        match rule.level.as_ref().map(|(fixity, operand)| (*fixity, self.resolve(operand))) {
            None => self.edit(id).after = alternatives,
            Some((fixity, operand)) => {
                self.edit(id).level =
                    operand.map(|operand| PrecedenceLevel { fixity, operand, operators: alternatives })
            }
        }
        if let Some([end, piece]) = rule.recovery.as_deref() {
            self.edit(id).recovery = Some([self.whole(end, id)?, self.whole(piece, id)?]);
        }
        Ok(())
    }

    pub(super) fn apply(&mut self, target: &Expr, change: &RuleChange) -> Result<(), GrammarError> {
        let Some(id) = self.resolve(target) else { return Ok(()) };
        match change {
            RuleChange::First(expr) => {
                let alternatives = self.alternatives(expr, id)?;
                self.edit(id).before.splice(0..0, alternatives);
            }
            RuleChange::Last(expr) => {
                let alternatives = self.alternatives(expr, id)?;
                self.edit(id).after.extend(alternatives);
            }
            RuleChange::Before(expr, later) => {
                let (alternatives, def) = (self.alternatives(expr, id)?, self.rules.def(id));
                let later: HashSet<RuleId> = later.iter().filter_map(|name| self.rules.id(name)).collect();
                match [&def.before, &def.after].map(|list| self.inserted(list, &alternatives, &later)) {
                    [Some(before), _] => self.edit(id).before = before,
                    [_, Some(after)] => self.edit(id).after = after,
                    _ => self.edit(id).after.extend(alternatives),
                }
            }
            RuleChange::Exclude(expr) => {
                let exclusion = self.whole(expr, id)?;
                self.edit(id).exclusions.push(exclusion);
            }
            RuleChange::Clear => {
                let def = self.edit(id);
                (def.before, def.level, def.after) = Default::default();
            }
            RuleChange::Operator(expr) => {
                let operators = self.alternatives(expr, id)?;
                self.level(id)?.operators.splice(0..0, operators);
            }
            RuleChange::Above(name) => {
                let new = self.rules.ids[name.as_str()];
                self.level(new)?.operand = std::mem::replace(&mut self.level(id)?.operand, new);
            }
            RuleChange::Below(name) => self.insert_below(id, self.rules.ids[name.as_str()])?,
        }
        Ok(())
    }

    /// `list` with `new` before the first alternative that starts with one of `later`, if there is one. Only the groups
    /// around that alternative are taken apart.
    fn inserted(&self, list: &[OpId], new: &[OpId], later: &HashSet<RuleId>) -> Option<Vec<OpId>> {
        list.iter().enumerate().take_while(|_| !later.is_empty()).find_map(|(at, &op)| {
            let middle = match self.rules.members(op) {
                Some(members) => self.inserted(members, new, later)?,
                None => {
                    self.first_call(op).filter(|rule| later.contains(rule)).map(|_| [new, &[op]].concat())?
                }
            };
            Some([&list[..at], &middle, &list[at + 1..]].concat())
        })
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
        for looser in (0..new.index()).map(RuleId::new) {
            if self.rules.def(looser).level.as_ref().is_some_and(|looser| looser.operand == level) {
                self.level(looser)?.operand = new;
            }
        }
        Ok(())
    }

    fn level(&mut self, rule: RuleId) -> Result<&mut PrecedenceLevel, GrammarError> {
        let RuleDef { name, level, .. } = self.edit(rule);
        level.as_mut().ok_or_else(|| {
            GrammarError::new(
                NotALevel(name.to_string()),
                format!("`{name}` is not a precedence level"),
                None,
            )
        })
    }
}
