//! Turns expressions into ops.
//!
//! | written | becomes |
//! |---|---|
//! | `e{2,4}` | `e e e? e?` |
//! | `{"a", "ab"}` | `"ab" \| "a"` |
//! | `"if"i` | a hidden token that is `[Ii] [Ff]` |
//! | `"+"`, where spacing is skipped | a token that is `"+" spacing*`, and is passed through |

use std::cmp::Reverse;
use std::iter::repeat_n;
use std::sync::Arc;

use super::lowering::Lowering;
use super::regex;
use crate::definition::{
    CharClass, EffectKind, Expr, ExprKind, GrammarError, GrammarErrorKind, MAX_EXPR_DEPTH, Rule, Shape,
};
use crate::rules::{Op, OpId, RuleId, RuleOrigin, Spacing};

/// How many copies of one expression the counts around it may make.
const MAX_COPIES: u32 = 4096;

/// How many expressions a grammar may have, with those that its extensions have replaced.
const MAX_OPS: usize = 10_000_000;

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct ExprContext {
    pub(super) depth: usize,
    pub(super) copies: u32,
    pub(super) spacing: Option<Spacing>,
    pub(super) in_token: bool,
    /// The first choice directly in it records the alternative that is taken.
    pub(super) numbers: bool,
}

impl ExprContext {
    const TOKEN: Self = Self { depth: 0, copies: 1, spacing: None, in_token: true, numbers: false };
}

impl Lowering {
    pub(super) fn alternatives(&mut self, expr: &Expr, rule: RuleId) -> Result<Vec<OpId>, GrammarError> {
        match expr.kind() {
            ExprKind::Choice(alternatives) => {
                alternatives.iter().map(|expr| self.whole(expr, rule)).collect()
            }
            _ => Ok(vec![self.root(expr, rule, self.rules.def(rule).traits.numbered)?]),
        }
    }

    pub(super) fn whole(&mut self, expr: &Expr, rule: RuleId) -> Result<OpId, GrammarError> {
        self.root(expr, rule, false)
    }

    fn root(&mut self, expr: &Expr, rule: RuleId, numbers: bool) -> Result<OpId, GrammarError> {
        let def = self.rules.def(rule);
        let context =
            ExprContext { spacing: def.spacing, in_token: def.traits.token, numbers, ..ExprContext::TOKEN };
        let bound = Self::bound_captures(expr)?;
        let has_own_captures = bound.is_some();
        (self.is_sugared, self.bound) =
            (context.spacing.is_some() || has_own_captures, bound.unwrap_or_default());
        let op = self.lower(expr, context)?;
        let op = if has_own_captures { self.with_own_captures(op) } else { op };
        if self.is_sugared {
            self.rules.written.insert_mut(op, Arc::new(expr.clone()));
        }
        Ok(op)
    }

    pub(super) fn lower(&mut self, expr: &Expr, context: ExprContext) -> Result<OpId, GrammarError> {
        if context.depth > MAX_EXPR_DEPTH {
            return Err(too_large(
                format!("this expression is nested more than {MAX_EXPR_DEPTH} deep"),
                expr,
            ));
        }
        if self.rules.ops.len() > MAX_OPS {
            return Err(too_large(format!("the grammar has more than {MAX_OPS} expressions"), expr));
        }
        let op = match context.spacing.filter(|_| is_terminal(expr)) {
            Some(spacing) => self.spaced(expr, spacing)?,
            None => self.unspaced(expr, context)?,
        };
        self.spans.add(op, expr.span());
        Ok(op)
    }

    fn unspaced(&mut self, expr: &Expr, context: ExprContext) -> Result<OpId, GrammarError> {
        use ExprKind::*;
        let inner = ExprContext { depth: context.depth + 1, numbers: false, ..context };
        self.is_sugared |=
            matches!(expr.kind(), CaselessLiteral(_) | Longest(_) | Counted(..) | Instance(..) | Regex(_));
        let op = match expr.kind() {
            Literal(text) | BareLiteral(text) => Op::Literal(self.rules.ops.add_text(text)),
            CaselessLiteral(text) if context.in_token => {
                let letters = text.chars().map(|c| Expr::class(CharClass::new([c..=c]).caseless()));
                return self.lower(&Expr::sequence(letters), context);
            }
            CaselessLiteral(_) => Op::Call(self.helper(
                labelled(crate::definition::Rule::new(expr.to_string(), expr.clone()), expr),
                Shape::Hide,
            )?),
            Longest(texts) => {
                let mut texts: Vec<&String> = texts.iter().collect();
                texts.sort_by_key(|&text| (Reverse(text.len()), text));
                texts.dedup();
                let literals = texts.into_iter().map(|text| self.lower(&Expr::literal(text), inner));
                let literals = literals.collect::<Result<_, _>>()?;
                let literals = self.rules.grouped(literals);
                return self.choice(literals, false);
            }
            Class(class) => Op::Class(self.rules.ops.add_class(class.clone())),
            Rule(_) | Instance(..) => match self.resolve(expr) {
                Some(rule) => return self.call(rule, context.spacing),
                // It consumes something and nothing more is known, so no other error follows from this one.
                None => return self.lower(&Expr::custom("", 0..=u8::MAX, |_| None), ExprContext::TOKEN),
            },
            Sequence(parts) => {
                let is_choice = |part: &Expr| matches!(part.kind(), Choice(_));
                let numbered = context.numbers.then(|| parts.iter().position(is_choice)).flatten();
                let lower = |(index, part)| {
                    self.lower(part, ExprContext { numbers: Some(index) == numbered, ..inner })
                };
                let parts = parts.iter().enumerate().map(lower).collect::<Result<Vec<_>, _>>()?;
                return Ok(self.rules.ops.push_list(&parts, Op::Sequence));
            }
            Choice(alternatives) => {
                let alternatives =
                    alternatives.iter().map(|it| self.lower(it, inner)).collect::<Result<_, _>>()?;
                let alternatives = self.rules.grouped(alternatives);
                return self.choice(alternatives, context.numbers);
            }
            Optional(body) => Op::Optional(self.lower(body, inner)?),
            ZeroOrMore(body) => Op::Loop { body: self.lower(body, inner)?, at_least_once: false },
            OneOrMore(body) => Op::Loop { body: self.lower(body, inner)?, at_least_once: true },
            Counted(body, least, most) => return self.counted(expr, body, (*least, *most), inner),
            FollowedBy(body) | NotFollowedBy(body) => {
                let spacing = inner.spacing.filter(|_| !matches!(body.kind(), Class(_)));
                let body = self.lower(body, ExprContext { spacing, ..inner })?;
                Op::Look { body, negated: matches!(expr.kind(), NotFollowedBy(_)) }
            }
            Capture(name, body) => Op::Capture {
                body: match self.bound.contains(name) {
                    true => self.effect_on(EffectKind::Bind(name.as_str().into()), body, inner)?,
                    false => self.lower(body, inner)?,
                },
                name: self.rules.ops.add_text(name),
                number: None,
            },
            Commit => {
                self.rules.has_cuts = true;
                Op::Cut
            }
            Custom(matcher) => Op::Custom(self.rules.ops.add_custom(matcher.clone())),
            Regex(pattern) => Op::Call(self.regex(expr, pattern)?),
            Push(body) => return self.effect_on(EffectKind::Push, body, inner),
            Effect(effect) => return Ok(self.effect(&effect.0, context.spacing)),
        };
        Ok(self.rules.ops.push(op))
    }

    pub(super) fn choice(
        &mut self,
        mut alternatives: Vec<OpId>,
        numbered: bool,
    ) -> Result<OpId, GrammarError> {
        if numbered && alternatives.len() > 1 {
            if self.rules.alternatives_in(&alternatives) > 1 << u16::BITS {
                let message = "a numbered rule has more than 65,536 alternatives";
                return Err(GrammarError::new(GrammarErrorKind::TooLarge, message, None));
            }
            alternatives = self.rules.numbered(&alternatives, 0);
        }
        Ok(self.rules.ops.push_list(&alternatives, Op::Choice))
    }

    /// A call of `rule` from a rule that skips `spacing`.
    pub(super) fn call(&mut self, rule: RuleId, spacing: Option<Spacing>) -> Result<OpId, GrammarError> {
        let def = self.rules.def(rule);
        match spacing.filter(|spacing| def.spacing != Some(*spacing)) {
            Some(spacing) if def.is_lexical => self.spaced(&Expr::rule(&*def.name), spacing),
            // A rule of another namespace has no spacing, or its own.
            Some(spacing) => {
                let parts = [rule, spacing.skip_rule].map(|rule| self.rules.ops.push(Op::Call(rule)));
                Ok(self.rules.ops.push_list(&parts, Op::Sequence))
            }
            None => Ok(self.rules.ops.push(Op::Call(rule))),
        }
    }

    /// What must not follow `terminal`, if that ends a word.
    pub(super) fn word_boundary(&self, terminal: &Expr, spacing: Spacing) -> Option<Expr> {
        let is_word = matches!(terminal.kind(), ExprKind::Literal(text) | ExprKind::CaselessLiteral(text)
            if text.ends_with(|c: char| c.is_alphanumeric() || c == '_'));
        spacing
            .word
            .filter(|_| is_word)
            .map(|word| Expr::not_followed_by(Expr::rule(&*self.rules.def(word).name)))
    }

    fn spaced(&mut self, terminal: &Expr, spacing: Spacing) -> Result<OpId, GrammarError> {
        let reference = |rule: RuleId| Expr::rule(&*self.rules.def(rule).name);
        let boundary = self.word_boundary(terminal, spacing);
        let mut name = format!("{terminal} {}", self.rules.def(spacing.skip_rule).name);
        // Two functions may have one label.
        if let ExprKind::Custom(_) = terminal.kind() {
            name += &self.rules.next_id().index().to_string();
        }
        let body = Expr::sequence(
            [terminal.clone()].into_iter().chain(boundary).chain([reference(spacing.skip_rule)]),
        );
        let token = self.helper(labelled(Rule::new(name, body), terminal), Shape::Pass)?;
        Ok(self.rules.ops.push(Op::Call(token)))
    }

    /// A token that the user has not written.
    pub(super) fn helper(&mut self, rule: Rule, shape: Shape) -> Result<RuleId, GrammarError> {
        self.rules.id(&rule.name).map_or_else(|| self.helpers(vec![rule], shape), Ok)
    }

    /// Adds such tokens, which may refer to each other, and gives the first.
    fn helpers(&mut self, rules: Vec<Rule>, shape: Shape) -> Result<RuleId, GrammarError> {
        let first = self.rules.next_id();
        let rules: Vec<Rule> = rules.into_iter().map(|rule| rule.token().with_shape(shape)).collect();
        rules.iter().try_for_each(|rule| self.declare(rule, RuleOrigin::Helper).map(drop))?;
        for (id, rule) in first.onwards().zip(&rules) {
            // The operand of a level gets its helper while the bodies are being assembled.
            let body = self.lower(&rule.body, ExprContext::TOKEN)?;
            let def = self.edit(id);
            (def.after, def.body) = (vec![body], body);
        }
        Ok(first)
    }

    fn regex(&mut self, expr: &Expr, pattern: &str) -> Result<RuleId, GrammarError> {
        let name = expr.to_string();
        if let Some(known) = self.rules.id(&name) {
            return Ok(known);
        }
        let refuse = |kind: GrammarErrorKind, why: &str| {
            GrammarError::new(kind, format!("this regular expression cannot be used: {why}"), expr.span())
        };
        let mut rules =
            regex::rules_of(&name, pattern).map_err(|why| refuse(GrammarErrorKind::Syntax, &why))?;
        rules[0].traits.label = Some(format!("a match of `{name}`").into());
        self.helpers(rules, Shape::Hide).map_err(|error| refuse(error.kind().clone(), error.message()))
    }

    fn counted(
        &mut self,
        whole: &Expr,
        body: &Expr,
        (least, most): (u32, Option<u32>),
        context: ExprContext,
    ) -> Result<OpId, GrammarError> {
        let copies = context.copies.saturating_mul(most.unwrap_or(least).max(1));
        if most.is_some_and(|most| most < least) {
            return Err(GrammarError::new(
                GrammarErrorKind::Syntax,
                "these counts run backwards",
                whole.span(),
            ));
        } else if copies > MAX_COPIES {
            return Err(too_large(format!("this is repeated more than {MAX_COPIES} times"), whole));
        }
        let body = self.lower(body, ExprContext { copies, ..context })?;
        let rest =
            self.rules.ops.push(most.map_or(Op::Loop { body, at_least_once: false }, |_| Op::Optional(body)));
        self.spans.add(rest, whole.span());
        let optional = most.map_or(1, |most| most - least);
        let parts: Vec<OpId> =
            repeat_n(body, least as usize).chain(repeat_n(rest, optional as usize)).collect();
        Ok(self.rules.ops.push_list(&parts, Op::Sequence))
    }
}

/// Whether spacing is skipped after `expr`, and not inside it.
pub(super) fn is_terminal(expr: &Expr) -> bool {
    use ExprKind::*;
    match expr.kind() {
        Literal(text) | CaselessLiteral(text) => !text.is_empty(),
        Class(_) | Custom(_) | Regex(_) => true,
        ZeroOrMore(body) | OneOrMore(body) | Counted(body, ..) => matches!(body.kind(), Class(_)),
        _ => false,
    }
}

/// Errors name a caseless literal by its text, not by the class of its first letter.
fn labelled(rule: Rule, terminal: &Expr) -> Rule {
    if let ExprKind::CaselessLiteral(text) = terminal.kind() {
        rule.label(&format!("`{text}`"))
    } else {
        rule
    }
}

fn too_large(message: String, expr: &Expr) -> GrammarError {
    GrammarError::new(GrammarErrorKind::TooLarge, message, expr.any_span())
}
