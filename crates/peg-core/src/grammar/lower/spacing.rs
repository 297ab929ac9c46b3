//! Skips a declared spacing rule between the terminals of the other rules of its namespace.
//!
//! A rule is *lexical* if it is a token, the spacing or the word rule, or if such a rule leads to it. Nothing is
//! skipped inside those. Elsewhere each terminal and each call of a lexical rule goes through a token that ends
//! in a *trailer*. So a token's own span has no spacing, and the lexicon still finds words and symbols.

use std::sync::Arc;

use super::Lowering;
use super::exprs::{Context, labelled};
use crate::grammar::builder::Change;
use crate::grammar::{Facts, Op, OpId, Origin, RuleId, Spacing};
use crate::{Expr, ExprKind, GrammarError, GrammarErrorKind, Rule, Shape};

fn refuse(message: String, span: Option<std::ops::Range<usize>>) -> GrammarError {
    GrammarError::new(GrammarErrorKind::Spacing, message, span)
}

impl Lowering {
    /// Gives each of `rules`, whose first is `first`, its spacing. The last of them are instances, with their
    /// `users`. It returns each new trailer with its spacing rule.
    pub(super) fn plan_spacing(
        &mut self,
        rules: &[Rule],
        changes: &[(Expr, Change)],
        users: &[RuleId],
        first: RuleId,
    ) -> Result<Vec<(RuleId, RuleId)>, GrammarError> {
        let trailers = self.declare_spacings(rules, first)?;
        if self.rules.spacings.is_empty() {
            return Ok(trailers);
        }
        let written = rules.len() - users.len();
        for (index, id) in (first..).take(rules.len()).enumerate() {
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
            (first..).zip(rules).filter(|(_, rule)| is_root(rule)).map(|(id, _)| id).collect();
        work.extend(added.iter().map(|&(rule, _)| rule).filter(|&rule| self.rules.def(rule).is_lexical));
        let mut seen = hashbrown::HashSet::new();
        while let Some(id) = work.pop() {
            if !seen.insert(id) {
                continue;
            }
            let def = self.edit(id);
            (def.is_lexical, def.spacing) = (true, None);
            let own = id.checked_sub(first).into_iter().flat_map(|new| rules[new as usize].exprs());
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
        Ok(trailers)
    }

    fn declare_spacings(
        &mut self,
        rules: &[Rule],
        first: RuleId,
    ) -> Result<Vec<(RuleId, RuleId)>, GrammarError> {
        let mut trailers = Vec::new();
        for (id, rule) in (first..).zip(rules).filter(|(_, rule)| rule.traits.spacing) {
            let namespace = self.rules.namespace(&rule.name);
            let is_older = |older: RuleId| {
                let def = self.rules.def(older);
                def.origin == Origin::Written && self.rules.namespace(&def.name) == namespace
            };
            if self.rules.spacing_of(namespace).is_some() || (0..first).any(is_older) {
                let message = "a namespace has one `@spacing` rule, which comes with its first rules";
                return Err(refuse(message.into(), rule.span.clone()));
            }
            let mut words = (first..).zip(rules);
            let word = words.find(|(_, it)| it.traits.word && self.rules.namespace(&it.name) == namespace);
            let reference = Expr::rule(&rule.name);
            let name = reference.clone().zero_or_more().to_string();
            let trailer = self.helper(Rule::new(name, reference.optional()), Shape::Hide)?;
            self.rules.spacings.push((namespace.into(), Spacing { trailer, word: word.map(|(id, _)| id) }));
            trailers.push((trailer, id));
        }
        let is_idle = |&(id, rule): &(RuleId, &Rule)| {
            rule.traits.word && self.rules.spacings.iter().all(|(_, spacing)| spacing.word != Some(id))
        };
        match (first..).zip(rules).find(is_idle) {
            Some((_, rule)) => {
                let message = "a namespace has one `@word` rule, which comes with its `@spacing` rule";
                Err(refuse(message.into(), rule.span.clone()))
            }
            None => Ok(trailers),
        }
    }

    /// A trailer repeats its spacing rule, unless that can match nothing and so does its own repeating.
    pub(super) fn finish_trailers(&mut self, trailers: &[(RuleId, RuleId)]) {
        let Some((facts, _)) = trailers.first().map(|_| Facts::of(&self.rules, None)) else { return };
        for &(trailer, spacing) in trailers {
            let mut body = self.rules.ops.push(Op::Call(spacing));
            if !facts.nullable(self.rules.def(spacing).body) {
                body = self.rules.ops.push(Op::Loop { body, at_least_once: false });
            }
            Arc::make_mut(&mut self.rules.defs[trailer as usize]).body = body;
        }
    }

    /// A call of `rule` from a rule that skips `spacing`.
    pub(super) fn call(&mut self, rule: RuleId, spacing: Option<Spacing>) -> Result<OpId, GrammarError> {
        let def = self.rules.def(rule);
        match spacing.filter(|spacing| def.spacing != Some(*spacing)) {
            Some(spacing) if def.is_lexical => self.spaced(&Expr::rule(&*def.name), spacing),
            // A rule of another namespace has no spacing, or its own.
            Some(spacing) => {
                let parts = [rule, spacing.trailer].map(|rule| self.rules.ops.push(Op::Call(rule)));
                Ok(self.rules.ops.push_list(&parts, Op::Sequence))
            }
            None => Ok(self.rules.ops.push(Op::Call(rule))),
        }
    }

    pub(super) fn spaced(&mut self, terminal: &Expr, spacing: Spacing) -> Result<OpId, GrammarError> {
        let reference = |rule: RuleId| Expr::rule(&*self.rules.def(rule).name);
        let is_word = matches!(terminal.kind(), ExprKind::Literal(text) | ExprKind::CaselessLiteral(text)
            if text.ends_with(|c: char| c.is_alphanumeric() || c == '_'));
        let boundary = spacing.word.filter(|_| is_word).map(|word| Expr::not_followed_by(reference(word)));
        let mut name = format!("{terminal} {}", self.rules.def(spacing.trailer).name);
        // Two functions may have one label.
        if let ExprKind::Custom(_) = terminal.kind() {
            name += &self.rules.ids().end.to_string();
        }
        let body = Expr::sequence(
            [terminal.clone()].into_iter().chain(boundary).chain([reference(spacing.trailer)]),
        );
        let token = self.helper(labelled(Rule::new(name, body), terminal), Shape::Pass)?;
        Ok(self.rules.ops.push(Op::Call(token)))
    }

    /// A token that the user has not written.
    pub(super) fn helper(&mut self, rule: Rule, shape: Shape) -> Result<RuleId, GrammarError> {
        if let Some(known) = self.rules.id(&rule.name) {
            return Ok(known);
        }
        let rule = rule.token().with_shape(shape);
        let id = self.declare(&rule, Origin::Helper)?;
        self.edit(id).after = vec![self.lower(&rule.body, Context::TOKEN)?];
        // The operand of a level gets its helper while the bodies are being assembled.
        let def = self.edit(id);
        def.body = def.after[0];
        Ok(id)
    }
}
