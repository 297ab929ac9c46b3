//! Skips a declared spacing rule between the terminals of the other rules of its namespace.
//!
//! A rule is *lexical* if it is a token, the spacing or the word rule, or if such a rule leads to it. Nothing is
//! skipped inside those. Elsewhere each terminal and each call of a lexical rule goes through a token that ends
//! in a call of the *skip rule*, which repeats the spacing rule. So a token's own span has no spacing, and the
//! lexicon still finds words and symbols.

use std::sync::Arc;

use super::lowering::Lowering;
use crate::definition::{Expr, GrammarError, GrammarErrorKind, Rule, RuleChange, Shape};
use crate::rules::{Facts, Op, RuleId, RuleOrigin, Spacing};

fn refuse(message: String, span: Option<std::ops::Range<usize>>) -> GrammarError {
    GrammarError::new(GrammarErrorKind::Spacing, message, span)
}

impl Lowering {
    /// Gives each of `rules`, whose first is `first`, its spacing. The last of them are instances, with their
    /// `users`. It returns each new skip rule with its spacing rule.
    pub(super) fn plan_spacing(
        &mut self,
        rules: &[Rule],
        changes: &[(Expr, RuleChange)],
        users: &[RuleId],
        first: RuleId,
    ) -> Result<Vec<(RuleId, RuleId)>, GrammarError> {
        let skip_rules = self.declare_spacings(rules, first)?;
        if self.rules.spacings.is_empty() {
            return Ok(skip_rules);
        }
        let written = rules.len() - users.len();
        for (index, id) in first.onwards().take(rules.len()).enumerate() {
            // An instance has literals of its user's in it.
            self.edit(id).spacing = match index.checked_sub(written) {
                Some(instance) => self.rules.def(users[instance]).spacing,
                None => self.rules.spacing_of(self.rules.namespace(&rules[index].name)),
            };
        }
        let is_root = |rule: &Rule| rule.traits.token || rule.traits.spacing || rule.traits.word;
        let mut added: Vec<(RuleId, &Expr)> =
            changes.iter().filter_map(|(rule, change)| self.callee(rule).zip(change.expr())).collect();
        let mut work: Vec<RuleId> =
            first.onwards().zip(rules).filter(|(_, rule)| is_root(rule)).map(|(id, _)| id).collect();
        work.extend(added.iter().map(|&(rule, _)| rule).filter(|&rule| self.rules.def(rule).is_lexical));
        let mut seen = hashbrown::HashSet::new();
        while let Some(id) = work.pop() {
            if !seen.insert(id) {
                continue;
            }
            let def = self.edit(id);
            (def.is_lexical, def.spacing) = (true, None);
            let own = id.offset_from(first).into_iter().flat_map(|new| rules[new].exprs());
            let exprs = own.chain(added.extract_if(.., |(rule, _)| *rule == id).map(|(_, expr)| expr));
            for (part, callee) in
                exprs.flat_map(Expr::descendants).filter_map(|it| Some((it, self.callee(it)?)))
            {
                match self.rules.def(callee) {
                    _ if callee >= first => work.push(callee),
                    older if older.spacing.is_some() => {
                        let message =
                            format!("`{}` skips spacing, so it cannot become part of a token", older.name);
                        return Err(refuse(message, part.span()));
                    }
                    _ => {}
                }
            }
        }
        Ok(skip_rules)
    }

    fn declare_spacings(
        &mut self,
        rules: &[Rule],
        first: RuleId,
    ) -> Result<Vec<(RuleId, RuleId)>, GrammarError> {
        let mut skip_rules = Vec::new();
        for (id, rule) in first.onwards().zip(rules).filter(|(_, rule)| rule.traits.spacing) {
            let namespace = self.rules.namespace(&rule.name);
            let is_older = |older: RuleId| {
                let def = self.rules.def(older);
                def.origin == RuleOrigin::Written && self.rules.namespace(&def.name) == namespace
            };
            if self.rules.spacing_of(namespace).is_some()
                || self.rules.ids().take(first.index()).any(is_older)
            {
                let message = "a namespace has one `@spacing` rule, which comes with its first rules";
                return Err(refuse(message.into(), rule.span.clone()));
            }
            let mut words = first.onwards().zip(rules);
            let word = words.find(|(_, it)| it.traits.word && self.rules.namespace(&it.name) == namespace);
            let reference = Expr::rule(&rule.name);
            let name = reference.clone().zero_or_more().to_string();
            let skip_rule = self.helper(Rule::new(name, reference.optional()), Shape::Hide)?;
            self.rules.spacings.push((namespace.into(), Spacing { skip_rule, word: word.map(|(id, _)| id) }));
            skip_rules.push((skip_rule, id));
        }
        let is_idle = |&(id, rule): &(RuleId, &Rule)| {
            rule.traits.word && self.rules.spacings.iter().all(|(_, spacing)| spacing.word != Some(id))
        };
        match first.onwards().zip(rules).find(is_idle) {
            Some((_, rule)) => {
                let message = "a namespace has one `@word` rule, which comes with its `@spacing` rule";
                Err(refuse(message.into(), rule.span.clone()))
            }
            None => Ok(skip_rules),
        }
    }

    /// A skip rule repeats its spacing rule, unless that can match nothing and so does its own repeating.
    pub(super) fn finish_skip_rules(&mut self, skip_rules: &[(RuleId, RuleId)]) {
        for &(skip_rule, spacing) in skip_rules {
            let mut body = self.rules.ops.push(Op::Call(spacing));
            if !Facts::is_nullable_in(&self.rules, spacing) {
                body = self.rules.ops.push(Op::Loop { body, at_least_once: false });
            }
            Arc::make_mut(self.rules.defs.edit(skip_rule.index())).body = body;
        }
    }
}
