//! Expressions in this crate's own notation, which follows `::=`.

use super::cursor::ReadResult;
use super::statements::NotationReader;
use super::terms::sequence;
use crate::definition::{Expr, ExprKind, GrammarError, GrammarErrorKind};

/// `*+`, `++` and `+/` write an operand twice, so nesting them doubles the size each time.
pub(super) const MAX_BINARY_DEPTH: usize = 8;

impl NotationReader<'_> {
    pub(super) fn choice(&mut self) -> ReadResult<Expr> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.cursor.eat("|") {
            let parts = self.parts(Self::binary)?;
            if parts.is_empty() {
                return Err(self.cursor.expected("an expression"));
            }
            alternatives.push(sequence(parts));
        }
        match self.cursor.peek() {
            Some('/') => Err(self.cursor.expected("`|` between the alternatives of a rule with `::=`")),
            _ => Ok(Expr::choice(alternatives)),
        }
    }

    fn binary(&mut self) -> ReadResult<Expr> {
        let (start, siblings) = (self.cursor.at, std::mem::take(&mut self.binary_depth));
        let mut expr = self.prefix()?;
        type Join = fn(Expr, Expr) -> Expr;
        let operators: [(&str, Join); 3] =
            [("*+", Expr::until), ("++", Expr::at_least_once_until), ("+/", Expr::separated_by)];
        if let Some((_, join)) = operators.into_iter().find(|(symbol, _)| self.at_operator(symbol)) {
            self.cursor.at += 2;
            self.cursor.skip_spacing()?;
            expr = join(expr, self.prefix()?);
            self.binary_depth += 1;
            if self.binary_depth > MAX_BINARY_DEPTH {
                let message = format!(
                    "`*+`, `++` and `+/` nest more than {MAX_BINARY_DEPTH} deep; name a part as a rule"
                );
                return Err(GrammarError::new(
                    GrammarErrorKind::TooLarge,
                    message,
                    Some(start..self.cursor.at),
                ));
            }
        }
        self.binary_depth = self.binary_depth.max(siblings);
        Ok(expr)
    }

    /// `a+// note` is a loop and a comment, not the operator `+/`.
    fn at_operator(&self, symbol: &str) -> bool {
        let rest = self.cursor.rest();
        rest.starts_with(symbol) && !rest[1..].starts_with("//") && !rest[1..].starts_with("/*")
    }

    fn prefix(&mut self) -> ReadResult<Expr> {
        self.nested(|this| {
            let mut ahead = this.cursor.clone();
            Ok(if this.cursor.eat("&") {
                Expr::followed_by(this.prefix()?)
            } else if this.cursor.eat("!") {
                Expr::not_followed_by(this.prefix()?)
            } else if this.cursor.eat(":") {
                let (name, span) = this.name()?;
                this.suffix(Expr::rule(&name).with_span(span))?.capture(name)
            } else if let Some(name) = ahead.any_name()?.filter(|_| ahead.eat(":")) {
                this.cursor = ahead;
                this.prefix()?.capture(name)
            } else {
                let primary = this.primary()?;
                this.suffix(primary)?
            })
        })
    }

    fn suffix(&mut self, operand: Expr) -> ReadResult<Expr> {
        self.cursor.skip_spacing()?;
        let is_binary = ["*+", "++", "+/"].iter().any(|symbol| self.at_operator(symbol));
        if is_binary { Ok(operand) } else { self.repeated(operand) }
    }

    fn primary(&mut self) -> ReadResult<Expr> {
        let (start, mut ahead) = (self.cursor.at, self.cursor.clone());
        let expr = match self.cursor.peek() {
            Some('"') => {
                let (literal, mut ahead) = (self.literal()?, self.cursor.clone());
                match literal.kind() {
                    ExprKind::Literal(text) if ahead.eat_spaced("-") => {
                        self.cursor = ahead;
                        ExprKind::BareLiteral(text.clone()).into()
                    }
                    _ => literal,
                }
            }
            Some('[') => Expr::class(self.cursor.class()?),
            Some('~') => ExprKind::Regex(self.cursor.regex()?).into(),
            Some('`') => return self.reference(),
            Some('^') if self.cursor.eat("^") => Expr::class(self.cursor.class()?.negate()),
            Some('{') if self.cursor.eat("{") => self.longest()?,
            Some('(') if self.cursor.eat("(") => match self.group()? {
                inner if matches!(inner.kind(), ExprKind::Rule(_)) => return Ok(inner),
                inner => inner,
            },
            Some('@') if self.cursor.eat("@never") => Expr::choice([]),
            Some('@') if self.cursor.eat("@") => self.effect()?,
            _ => match ahead.name() {
                Some("_") if self.cursor.eat("_") => Expr::any(),
                Some("$") if self.cursor.eat("$") => ExprKind::Commit.into(),
                Some(_) => return self.reference(),
                None => return Err(self.cursor.expected("an expression")),
            },
        };
        Ok(expr.with_span(start..self.cursor.at))
    }
}
