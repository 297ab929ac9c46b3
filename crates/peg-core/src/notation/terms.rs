//! The forms that both notations write alike: references, lists of literals, effects, groups and repetition.

use super::cursor::{ReadResult, syntax_error};
use super::keywords::EFFECTS;
use super::statements::{NotationReader, opens_list};
use crate::definition::{EffectKind, Expr, ExprKind, GrammarError, GrammarErrorKind, MAX_EXPR_DEPTH};

impl NotationReader<'_> {
    /// Runs `read` one level deeper.
    pub(super) fn nested(&mut self, read: impl FnOnce(&mut Self) -> ReadResult<Expr>) -> ReadResult<Expr> {
        self.depth += 1;
        if self.depth > MAX_EXPR_DEPTH {
            let (message, at) =
                (format!("this expression is nested more than {MAX_EXPR_DEPTH} deep"), self.cursor.at);
            return Err(GrammarError::new(GrammarErrorKind::TooLarge, message, Some(at..at)));
        }
        self.cursor.skip_spacing()?;
        read(self).inspect(|_| self.depth -= 1)
    }

    fn any_choice(&mut self) -> ReadResult<Expr> {
        if self.cursor.is_standard { self.standard_choice() } else { self.choice() }
    }

    /// The parts that `read` gives, up to the end of an alternative.
    pub(super) fn parts(&mut self, read: fn(&mut Self) -> ReadResult<Expr>) -> ReadResult<Vec<Expr>> {
        let mut parts = Vec::new();
        self.cursor.skip_spacing()?;
        while !matches!(self.cursor.peek(), None | Some('|' | '/' | ')' | ';' | ',' | '>' | '}'))
            && !self.at_statement()
        {
            parts.push(read(self)?);
        }
        Ok(parts)
    }

    pub(super) fn reference(&mut self) -> ReadResult<Expr> {
        let (name, span) = self.name()?;
        if !opens_list(&mut self.cursor) {
            return Ok(Expr::rule(name).with_span(span));
        }
        let mut arguments = vec![self.nested(Self::any_choice)?];
        while self.cursor.eat(",") {
            arguments.push(self.nested(Self::any_choice)?);
        }
        self.cursor.expect(">")?;
        Ok(Expr::from(ExprKind::Instance(name, arguments)).with_span(span.start..self.cursor.at))
    }

    pub(super) fn literal(&mut self) -> ReadResult<Expr> {
        let text = self.cursor.string()?;
        Ok(if self.cursor.eat_caseless() {
            ExprKind::CaselessLiteral(text).into()
        } else {
            Expr::literal(text)
        })
    }

    /// After the `{`.
    pub(super) fn longest(&mut self) -> ReadResult<Expr> {
        let mut texts = Vec::new();
        while !self.cursor.eat_spaced("}") {
            texts.push(self.cursor.string()?);
            if !self.cursor.eat_spaced(",") {
                self.cursor.expect("}")?;
                break;
            }
        }
        Ok(ExprKind::Longest(texts).into())
    }

    /// After the `@`.
    pub(super) fn effect(&mut self) -> ReadResult<Expr> {
        let (start, word) = (self.cursor.at - 1, self.cursor.name().unwrap_or_default());
        let kind = match word {
            "peek" if self.cursor.eat("(") => {
                let from = self.index()?.unwrap_or(0);
                self.cursor.expect("..")?;
                EffectKind::PeekSlice(from, self.index()?).into()
            }
            _ if let Some((_, plain)) = EFFECTS.into_iter().find(|(name, _)| *name == word) => {
                return Ok(ExprKind::from(plain).into());
            }
            "push" | "pushText" | "same" | "test" => {
                self.cursor.expect("(")?;
                match word {
                    "push" => ExprKind::Push(Box::new(self.any_choice()?)),
                    "pushText" => EffectKind::PushText(self.cursor.string()?.into()).into(),
                    "same" => EffectKind::Same(self.name()?.0.into()).into(),
                    _ => EffectKind::Test(self.name()?.0.into()).into(),
                }
            }
            _ => {
                let message =
                    "text cannot give a custom matcher; write `@never`, and add the matcher from Rust";
                return Err(syntax_error(message, start..start + 1));
            }
        };
        self.cursor.expect(")").map(|()| kind.into())
    }

    fn index(&mut self) -> ReadResult<Option<i32>> {
        let sign = if self.cursor.eat_spaced("-") { -1 } else { 1 };
        match self.cursor.number()? {
            None if sign < 0 => Err(self.cursor.expected("a number")),
            number => Ok(number.map(|number| sign * i32::try_from(number).unwrap_or(i32::MAX))),
        }
    }

    /// After the `(`.
    pub(super) fn group(&mut self) -> ReadResult<Expr> {
        if self.cursor.eat_spaced(")") {
            return Ok(Expr::sequence([]));
        }
        let inner = if self.at_statement() { self.inline_rule()? } else { self.any_choice()? };
        self.cursor.expect(")").map(|()| inner)
    }

    /// `operand` with the `?`, `*`, `+` or `{2,5}` after it.
    pub(super) fn repeated(&mut self, operand: Expr) -> ReadResult<Expr> {
        self.cursor.skip_spacing()?;
        let mut ahead = self.cursor.clone();
        let expr = match self.cursor.peek() {
            Some('?') => operand.optional(),
            Some('*') => operand.zero_or_more(),
            Some('+') => operand.one_or_more(),
            Some('{')
                if ahead.eat("{")
                    && let Some(least) = ahead.number()? =>
            {
                let most = if ahead.eat_spaced(",") { ahead.number()? } else { Some(least) };
                ahead.expect("}")?;
                self.cursor.at = ahead.at - 1;
                operand.counted(least, most)
            }
            _ => return Ok(operand),
        };
        self.cursor.at += 1;
        self.cursor.skip_spacing()?;
        Ok(expr)
    }
}

/// A sequence has the span from its first part to its last.
pub(super) fn sequence(parts: Vec<Expr>) -> Expr {
    let ends = parts.first().and_then(Expr::span).zip(parts.last().and_then(Expr::span));
    ends.into_iter().fold(Expr::sequence(parts), |all, (first, last)| all.with_span(first.start..last.end))
}
