//! Joins the alternatives, the level and the exclusions of each rule into its body.

use std::sync::Arc;

use super::lowering::Lowering;
use crate::definition::{Fixity, GrammarError};
use crate::rules::{Op, OpId, PrecedenceLevel, RuleDef, RuleId};

/// More exclusions than this become one lookahead for their choice, which the next extension can share.
const MOST_SEPARATE_EXCLUSIONS: usize = 8;

impl Lowering {
    /// Gives the rules that were added or edited, in order.
    pub(super) fn assemble_bodies(&mut self) -> Result<Vec<RuleId>, GrammarError> {
        let mut changed = std::mem::take(&mut self.touched);
        changed.sort_unstable();
        changed.dedup();
        for &rule in &changed {
            let mut def = std::mem::take(Arc::make_mut(self.rules.defs.edit(rule.index())));
            let RuleDef { before, after, exclusions, level, .. } = &mut def;
            for list in
                [before, after, exclusions].into_iter().chain(level.as_mut().map(|it| &mut it.operators))
            {
                *list = self.rules.grouped(std::mem::take(list));
            }
            *Arc::make_mut(self.rules.defs.edit(rule.index())) = def;
            let def = self.rules.defs[rule.index()].clone();
            let forms = def.level.as_ref().map(|level| self.level_forms(rule, level)).transpose()?;
            let alternatives = [&def.before[..], &forms.unwrap_or_default(), &def.after].concat();
            let body = self.choice(alternatives, def.traits.numbered && def.level.is_none())?;
            let body = self.excluding_all(body, &def.exclusions);
            drop(def);
            Arc::make_mut(self.rules.defs.edit(rule.index())).body = body;
        }
        // The helpers that were made on the way have their bodies already.
        changed.append(&mut self.touched);
        changed.sort_unstable();
        changed.dedup();
        Ok(changed)
    }

    fn excluding_all(&mut self, body: OpId, exclusions: &[OpId]) -> OpId {
        let ops = &self.rules.ops;
        let is_longer =
            |&exclusion: &OpId| match (ops.parts(&body).first().map(|&op| ops.get(op)), ops.get(exclusion)) {
                (Some(Op::Literal(own)), Op::Literal(longer)) => ops.text(longer).starts_with(ops.text(own)),
                _ => false,
            };
        if self.rules.alternatives_in(exclusions) <= MOST_SEPARATE_EXCLUSIONS
            || exclusions.iter().all(is_longer)
        {
            return exclusions.iter().fold(body, |body, &exclusion| self.excluding(body, exclusion));
        }
        let any = self.rules.ops.push_list(exclusions, Op::Choice);
        self.excluding(body, any)
    }

    /// `!"<-" "<" x` becomes `"<" !"-" x`, so that a token stays one with a fixed text.
    fn excluding(&mut self, body: OpId, mut exclusion: OpId) -> OpId {
        let ops = &mut self.rules.ops;
        let mut parts = ops.parts(&body).to_vec();
        let mut at = 0;
        if let (Some(Op::Literal(own)), Op::Literal(longer)) =
            (parts.first().map(|&op| ops.get(op)), ops.get(exclusion))
            && let Some(rest) = ops.text(longer).strip_prefix(ops.text(own)).map(String::from)
        {
            let rest = ops.add_text(&rest);
            (at, exclusion) = (1, ops.push(Op::Literal(rest)));
        }
        parts.insert(at, ops.push(Op::Look { body: exclusion, negated: true }));
        ops.push_list(&parts, Op::Sequence)
    }

    /// The alternatives that a precedence level stands for.
    fn level_forms(&mut self, rule: RuleId, level: &PrecedenceLevel) -> Result<Vec<OpId>, GrammarError> {
        let operator = self.choice(level.operators.clone(), self.rules.def(rule).traits.numbered)?;
        let operand = self.call(level.operand, self.rules.def(rule).spacing)?;
        let ops = &mut self.rules.ops;
        let this = ops.push(Op::Call(rule));
        let mut operand_then = |right: OpId| {
            let rest = ops.push_list(&[operator, right], Op::Sequence);
            let rest = ops.push(Op::Optional(rest));
            vec![ops.push_list(&[operand, rest], Op::Sequence)]
        };
        Ok(match level.fixity {
            Fixity::Right => operand_then(this),
            Fixity::None => operand_then(operand),
            Fixity::Left => vec![ops.push_list(&[this, operator, operand], Op::Sequence), operand],
            Fixity::Prefix => vec![ops.push_list(&[operator, this], Op::Sequence), operand],
            Fixity::Postfix => vec![ops.push_list(&[this, operator], Op::Sequence), operand],
        })
    }
}
