//! Lowers the stack, back-references and predicates.
//!
//! `tag:name "=" @same(tag)` becomes `open tag:bind(name) "=" same close`, where `bind` notes the text of the capture,
//! and `open` and `close` keep the notes of one call of the rule from those of another.

use super::exprs::{ExprContext, is_terminal};
use super::lowering::Lowering;
use crate::definition::{Effect, EffectKind, Expr, ExprKind, GrammarError, GrammarErrorKind};
use crate::rules::{Op, OpId, Spacing};

impl Lowering {
    /// The captures of `alternative` whose texts are looked at, if it has a `@same` or a `@test`.
    pub(super) fn bound_captures(alternative: &Expr) -> Result<Option<Vec<String>>, GrammarError> {
        let mut bound: Option<Vec<String>> = None;
        for part in alternative.descendants() {
            match part.kind() {
                ExprKind::Effect(Effect(EffectKind::Test(_))) => bound = Some(alternative.capture_names()),
                ExprKind::Effect(Effect(EffectKind::Same(name))) => {
                    if !alternative.capture_names().iter().any(|it| **it == **name) {
                        let message = format!("`{part}` needs a capture `{name}:` in the same alternative");
                        return Err(GrammarError::new(GrammarErrorKind::Syntax, message, part.span()));
                    }
                    bound.get_or_insert_default().push(name.to_string());
                }
                _ => {}
            }
        }
        Ok(bound)
    }

    pub(super) fn with_own_captures(&mut self, alternative: OpId) -> OpId {
        let ops = &mut self.rules.ops;
        let [open, close] = [EffectKind::Open, EffectKind::Close].map(|effect| ops.push_effect(effect, None));
        ops.push_list(&[open, alternative, close], Op::Sequence)
    }

    /// An effect with no operand. Spacing is skipped after one that consumes text.
    pub(super) fn effect(&mut self, effect: &EffectKind, spacing: Option<Spacing>) -> OpId {
        use EffectKind::{Peek, PeekAll, PeekSlice, Pop, PopAll, Same};
        let op = self.rules.ops.push_effect(effect.clone(), None);
        self.then_skip(
            op,
            spacing.filter(|_| matches!(effect, Peek | Pop | PeekAll | PopAll | PeekSlice(..) | Same(_))),
        )
    }

    /// An effect that takes the text of `body`. If that is a token, the spacing after it is no part of the text.
    pub(super) fn effect_on(
        &mut self,
        effect: EffectKind,
        body: &Expr,
        context: ExprContext,
    ) -> Result<OpId, GrammarError> {
        let (body, spacing) = match context.spacing.and_then(|spacing| self.as_token(body, spacing)) {
            Some(token) => (self.lower(&token, ExprContext { spacing: None, ..context })?, context.spacing),
            None => (self.lower(body, context)?, None),
        };
        let op = self.rules.ops.push_effect(effect, Some(body));
        Ok(self.then_skip(op, spacing))
    }

    /// What `expr` matches before its spacing, if it is a token or a choice of tokens.
    fn as_token(&self, expr: &Expr, spacing: Spacing) -> Option<Expr> {
        match expr.kind() {
            _ if is_terminal(expr) => {
                Some(Expr::sequence([expr.clone()].into_iter().chain(self.word_boundary(expr, spacing))))
            }
            ExprKind::Choice(all) => {
                all.iter().map(|it| self.as_token(it, spacing)).collect::<Option<Vec<_>>>().map(Expr::choice)
            }
            _ => self.callee(expr).filter(|&rule| self.rules.def(rule).is_lexical).map(|_| expr.clone()),
        }
    }

    fn then_skip(&mut self, op: OpId, spacing: Option<Spacing>) -> OpId {
        let Some(spacing) = spacing else { return op };
        let skip = self.rules.ops.push(Op::Call(spacing.skip_rule));
        self.rules.ops.push_list(&[op, skip], Op::Sequence)
    }
}
