//! Expressions in Ford's notation with the additions of OOPEG, which follows `<-`, `=` or `==`.

use super::cursor::ReadResult;
use super::statements::NotationReader;
use super::terms::sequence;
use crate::definition::{CharClass, Expr, ExprKind};

/// What `_` means, unless a rule has that name.
pub(super) fn white_space() -> Expr {
    Expr::class(CharClass::new(['\t'..='\r', ' '..=' '])).zero_or_more()
}

impl NotationReader<'_> {
    pub(super) fn standard_choice(&mut self) -> ReadResult<Expr> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.cursor.eat("/") {
            alternatives.push(sequence(self.parts(Self::standard_prefix)?));
        }
        match self.cursor.peek() {
            Some('|') => Err(self.cursor.expected("`/` between the alternatives of a rule with `<-` or `=`")),
            _ => Ok(Expr::choice(alternatives)),
        }
    }

    fn standard_prefix(&mut self) -> ReadResult<Expr> {
        self.nested(|this| {
            if this.cursor.eat("&") {
                this.standard_prefix().map(Expr::followed_by)
            } else if this.cursor.eat("!") {
                this.standard_prefix().map(Expr::not_followed_by)
            } else {
                let primary = this.standard_primary()?;
                this.repeated(primary)
            }
        })
    }

    fn standard_primary(&mut self) -> ReadResult<Expr> {
        let start = self.cursor.at;
        let expr = match self.cursor.peek() {
            Some('"' | '\'') => self.literal()?,
            Some('[') => Expr::class(self.cursor.class()?),
            Some('~') => ExprKind::Regex(self.cursor.regex()?).into(),
            _ if self.cursor.eat("@never") => Expr::choice([]),
            _ if self.cursor.eat("@") => self.effect()?,
            _ if self.cursor.eat(".") => Expr::any(),
            _ if self.cursor.eat("$") => ExprKind::Commit.into(),
            _ if self.cursor.eat("{") => self.longest()?,
            _ if self.cursor.eat("(") => self.group()?,
            _ if self.cursor.clone().any_name()?.is_some() => return self.reference(),
            _ => return Err(self.cursor.expected("an expression")),
        };
        Ok(expr.with_span(start..self.cursor.at))
    }
}
