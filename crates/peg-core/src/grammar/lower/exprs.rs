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

use super::Lowering;
use crate::grammar::{MAX_EXPR_DEPTH, Op, OpId, RuleId, Spacing};
use crate::{CharClass, Expr, ExprKind, GrammarError, GrammarErrorKind, Rule, Shape};

/// How many copies of one expression the counts around it may make.
const MAX_COPIES: u32 = 4096;

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    depth: usize,
    copies: u32,
    spacing: Option<Spacing>,
    in_token: bool,
    /// The first choice directly in it records the alternative that is taken.
    numbers: bool,
}

impl Context {
    pub(super) const TOKEN: Self =
        Self { depth: 0, copies: 1, spacing: None, in_token: true, numbers: false };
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
        let context = Context { spacing: def.spacing, in_token: def.traits.token, numbers, ..Context::TOKEN };
        self.is_sugared = context.spacing.is_some();
        let op = self.lower(expr, context)?;
        if self.is_sugared {
            self.rules.written.insert(op, Arc::new(expr.clone()));
        }
        Ok(op)
    }

    pub(super) fn lower(&mut self, expr: &Expr, context: Context) -> Result<OpId, GrammarError> {
        if context.depth > MAX_EXPR_DEPTH {
            return Err(too_large(
                format!("this expression is nested more than {MAX_EXPR_DEPTH} deep"),
                expr,
            ));
        }
        let op = match context.spacing.filter(|_| is_terminal(expr)) {
            Some(spacing) => self.spaced(expr, spacing)?,
            None => self.unspaced(expr, context)?,
        };
        if self.spans.last().is_none_or(|(last, _)| *last < op) {
            self.spans.extend(expr.span().map(|span| (op, span)));
        }
        Ok(op)
    }

    fn unspaced(&mut self, expr: &Expr, context: Context) -> Result<OpId, GrammarError> {
        use ExprKind::*;
        let inner = Context { depth: context.depth + 1, numbers: false, ..context };
        self.is_sugared |=
            matches!(expr.kind(), CaselessLiteral(_) | Longest(_) | Counted(..) | Instance(..));
        let op = match expr.kind() {
            Literal(text) | BareLiteral(text) => Op::Literal(self.rules.ops.add_text(text)),
            CaselessLiteral(text) if context.in_token => {
                let letters = text.chars().map(|c| Expr::class(CharClass::caseless(c)));
                return self.lower(&Expr::sequence(letters), context);
            }
            CaselessLiteral(_) => Op::Call(
                self.helper(labelled(crate::Rule::new(expr.to_string(), expr.clone()), expr), Shape::Hide)?,
            ),
            Longest(texts) => {
                let mut texts: Vec<&String> = texts.iter().collect();
                texts.sort_by_key(|&text| (Reverse(text.len()), text));
                texts.dedup();
                let literals = texts.into_iter().map(|text| self.lower(&Expr::literal(text), inner));
                let literals = literals.collect::<Result<_, _>>()?;
                return self.choice(literals, false);
            }
            Class(class) => Op::Class(self.rules.ops.add_class(class.clone())),
            Rule(_) | Instance(..) => match self.resolve(expr) {
                Some(rule) => return self.call(rule, context.spacing),
                // It consumes something and nothing more is known, so no other fault follows from this one.
                None => return self.lower(&Expr::custom("", 0..=u8::MAX, |_| None), Context::TOKEN),
            },
            Sequence(parts) => {
                let is_choice = |part: &Expr| matches!(part.kind(), Choice(_));
                let numbered = context.numbers.then(|| parts.iter().position(is_choice)).flatten();
                let lower =
                    |(index, part)| self.lower(part, Context { numbers: Some(index) == numbered, ..inner });
                let parts = parts.iter().enumerate().map(lower).collect::<Result<Vec<_>, _>>()?;
                return Ok(self.rules.ops.push_list(&parts, Op::Sequence));
            }
            Choice(alternatives) => {
                let alternatives =
                    alternatives.iter().map(|it| self.lower(it, inner)).collect::<Result<_, _>>()?;
                return self.choice(alternatives, context.numbers);
            }
            Optional(body) => Op::Optional(self.lower(body, inner)?),
            ZeroOrMore(body) => Op::Loop { body: self.lower(body, inner)?, at_least_once: false },
            OneOrMore(body) => Op::Loop { body: self.lower(body, inner)?, at_least_once: true },
            Counted(body, least, most) => return self.counted(expr, body, (*least, *most), inner),
            FollowedBy(body) | NotFollowedBy(body) => {
                let spacing = inner.spacing.filter(|_| !matches!(body.kind(), Class(_)));
                let body = self.lower(body, Context { spacing, ..inner })?;
                Op::Look { body, negated: matches!(expr.kind(), NotFollowedBy(_)) }
            }
            Capture(name, body) => Op::Capture {
                body: self.lower(body, inner)?,
                name: self.rules.ops.add_text(name),
                number: None,
            },
            Commit => {
                self.rules.commits = true;
                Op::Commit
            }
            Custom(matcher) => Op::Custom(self.rules.ops.add_custom(matcher.clone())),
        };
        Ok(self.rules.ops.push(op))
    }

    fn counted(
        &mut self,
        whole: &Expr,
        body: &Expr,
        (least, most): (u32, Option<u32>),
        context: Context,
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
        let body = self.lower(body, Context { copies, ..context })?;
        let rest =
            self.rules.ops.push(most.map_or(Op::Loop { body, at_least_once: false }, |_| Op::Optional(body)));
        self.spans.extend(whole.span().map(|span| (rest, span)));
        let optional = most.map_or(1, |most| most - least);
        let parts: Vec<OpId> =
            repeat_n(body, least as usize).chain(repeat_n(rest, optional as usize)).collect();
        Ok(self.rules.ops.push_list(&parts, Op::Sequence))
    }
}

/// Whether spacing is skipped after `expr`, and not inside it.
fn is_terminal(expr: &Expr) -> bool {
    use ExprKind::*;
    match expr.kind() {
        Literal(text) | CaselessLiteral(text) => !text.is_empty(),
        Class(_) | Custom(_) => true,
        ZeroOrMore(body) | OneOrMore(body) | Counted(body, ..) => matches!(body.kind(), Class(_)),
        _ => false,
    }
}

/// Errors name a caseless literal by its text, not by the class of its first letter.
pub(super) fn labelled(rule: Rule, terminal: &Expr) -> Rule {
    if let ExprKind::CaselessLiteral(text) = terminal.kind() {
        rule.label(&format!("`{text}`"))
    } else {
        rule
    }
}

fn too_large(message: String, expr: &Expr) -> GrammarError {
    GrammarError::new(GrammarErrorKind::TooLarge, message, expr.any_span())
}
