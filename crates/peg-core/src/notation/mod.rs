//! Reads grammars and expressions from text, into what the Rust builder would have made.

mod cursor;

use self::cursor::{Cursor, Read, syntax_error};
use crate::grammar::MAX_EXPR_DEPTH;
use crate::{Expr, ExprKind, Fixity, GrammarBuilder, GrammarError, GrammarErrorKind, Rule};

const FIXITIES: [(&str, Fixity); 5] = [
    ("left", Fixity::Left),
    ("right", Fixity::Right),
    ("none", Fixity::None),
    ("prefix", Fixity::Prefix),
    ("postfix", Fixity::Postfix),
];

/// `*+`, `++` and `+/` write an operand twice, so nesting them doubles the size each time.
const MAX_BINARY_DEPTH: usize = 8;

pub(crate) fn grammar(mut builder: GrammarBuilder, text: &str) -> Read<GrammarBuilder> {
    let mut reader = Reader::new(text);
    loop {
        reader.cursor.skip_spacing()?;
        if reader.cursor.peek().is_none() {
            return Ok(builder);
        }
        builder = reader.statement(builder)?;
        reader.cursor.eat(";");
    }
}

pub(crate) fn expression(text: &str) -> Read<Expr> {
    let mut reader = Reader::new(text);
    let expr = reader.choice()?;
    match reader.cursor.peek() {
        None => Ok(expr),
        Some(_) => Err(reader.cursor.expected("the end of the expression")),
    }
}

struct Reader<'t> {
    cursor: Cursor<'t>,
    depth: usize,
    /// How deeply binary operators nest in the operands read since it was last reset.
    binary_depth: usize,
}

impl<'t> Reader<'t> {
    fn new(text: &'t str) -> Self {
        Self { cursor: Cursor::new(text), depth: 0, binary_depth: 0 }
    }

    fn statement(&mut self, builder: GrammarBuilder) -> Read<GrammarBuilder> {
        let (start, mut rule) = (self.cursor.at, Rule::new("", Expr::choice([])));
        while self.cursor.eat("@") {
            rule = self.attribute(rule)?;
            self.cursor.skip_spacing()?;
        }
        let has_attributes = self.cursor.at > start;
        let (name, target) = self.reference()?;
        self.cursor.skip_spacing()?;
        if !has_attributes && self.cursor.eat("|=") {
            return Ok(builder.append_to(target, self.choice()?));
        }
        if !has_attributes && self.cursor.eat("^=") {
            return Ok(builder.prepend_to(target, self.choice()?));
        }
        self.cursor.expect("::=")?;
        self.cursor.skip_spacing()?;
        (rule.name, rule.span) = (name.into(), target.span());
        if self.cursor.eat("@never") {
            self.cursor.skip_spacing()?;
            return Ok(builder.rule(rule));
        }
        if self.cursor.eat("@") {
            rule.level = Some(self.level()?);
        }
        self.cursor.skip_spacing()?;
        if rule.level.is_some() && self.cursor.eat("@never") {
            self.cursor.skip_spacing()?;
            return Ok(builder.rule(rule));
        }
        rule.body = self.choice()?;
        Ok(builder.rule(rule))
    }

    fn attribute(&mut self, rule: Rule) -> Read<Rule> {
        let start = self.cursor.at - 1;
        Ok(match self.cursor.name() {
            Some("token") => rule.token(),
            Some("indexed") => rule.indexed(),
            Some("hook") => rule.hook(),
            Some("scope") => rule.scope(),
            Some("label") => {
                self.cursor.expect("(")?;
                let label = self.cursor.string()?;
                self.cursor.expect(")")?;
                rule.label(&label)
            }
            _ => {
                let message = "expected `@token`, `@label`, `@indexed`, `@hook` or `@scope`";
                return Err(syntax_error(message, start..self.cursor.at));
            }
        })
    }

    /// The `left(operand)` of a precedence level.
    fn level(&mut self) -> Read<(Fixity, Expr)> {
        let (start, name) = (self.cursor.at - 1, self.cursor.name());
        let Some(&(_, fixity)) = FIXITIES.iter().find(|(word, _)| Some(*word) == name) else {
            let message = "expected `@left`, `@right`, `@none`, `@prefix`, `@postfix` or `@never`";
            return Err(syntax_error(message, start..self.cursor.at));
        };
        self.cursor.expect("(")?;
        let (_, operand) = self.reference()?;
        self.cursor.expect(")")?;
        Ok((fixity, operand))
    }

    fn reference(&mut self) -> Read<(&'t str, Expr)> {
        self.cursor.skip_spacing()?;
        let start = self.cursor.at;
        let name = self.cursor.name().ok_or_else(|| self.cursor.expected("a rule name"))?;
        Ok((name, Expr::rule(name).with_span(start..self.cursor.at)))
    }

    fn choice(&mut self) -> Read<Expr> {
        let mut alternatives = vec![self.sequence()?];
        while self.cursor.eat("|") {
            alternatives.push(self.sequence()?);
        }
        Ok(Expr::choice(alternatives))
    }

    fn sequence(&mut self) -> Read<Expr> {
        let mut parts = Vec::new();
        self.cursor.skip_spacing()?;
        while !self.at_end_of_sequence()? {
            parts.push(self.binary()?);
        }
        if parts.is_empty() { Err(self.cursor.expected("an expression")) } else { Ok(Expr::sequence(parts)) }
    }

    fn at_end_of_sequence(&self) -> Read<bool> {
        let mut ahead = self.cursor.clone();
        if ahead.name().is_none() {
            return Ok(matches!(ahead.peek(), None | Some('|' | ')' | ';' | '@')));
        }
        ahead.skip_spacing()?;
        Ok(ahead.eat("::=") || ahead.eat("|=") || ahead.eat("^="))
    }

    fn binary(&mut self) -> Read<Expr> {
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

    fn prefix(&mut self) -> Read<Expr> {
        self.depth += 1;
        if self.depth > MAX_EXPR_DEPTH {
            let message = format!("this expression is nested more than {MAX_EXPR_DEPTH} deep");
            return Err(GrammarError::new(
                GrammarErrorKind::TooLarge,
                message,
                Some(self.cursor.at..self.cursor.at),
            ));
        }
        self.cursor.skip_spacing()?;
        let mut ahead = self.cursor.clone();
        let expr = if self.cursor.eat("&") {
            Expr::followed_by(self.prefix()?)
        } else if self.cursor.eat("!") {
            Expr::not_followed_by(self.prefix()?)
        } else if self.cursor.eat(":") {
            let (name, rule) = self.reference()?;
            self.suffix(rule)?.capture(name)
        } else if let Some(name) = ahead.name().filter(|_| ahead.eat(":")) {
            self.cursor = ahead;
            self.prefix()?.capture(name)
        } else {
            let primary = self.primary()?;
            self.suffix(primary)?
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn suffix(&mut self, operand: Expr) -> Read<Expr> {
        self.cursor.skip_spacing()?;
        let expr = match self.cursor.peek() {
            _ if ["*+", "++", "+/"].iter().any(|symbol| self.at_operator(symbol)) => return Ok(operand),
            Some('?') => operand.optional(),
            Some('*') => operand.zero_or_more(),
            Some('+') => operand.one_or_more(),
            _ => return Ok(operand),
        };
        self.cursor.at += 1;
        self.cursor.skip_spacing()?;
        Ok(expr)
    }

    fn primary(&mut self) -> Read<Expr> {
        let start = self.cursor.at;
        let expr = match self.cursor.peek() {
            Some('"') => {
                let text = self.cursor.string()?;
                let mut ahead = self.cursor.clone();
                ahead.skip_spacing()?;
                if ahead.eat("-") {
                    self.cursor = ahead;
                    ExprKind::BareLiteral(text).into()
                } else {
                    Expr::literal(text)
                }
            }
            Some('[') => Expr::class(self.cursor.class()?),
            _ if self.cursor.eat("^") => Expr::class(self.cursor.class()?.negate()),
            _ if self.cursor.eat("(") => {
                let inner = self.choice()?;
                self.cursor.expect(")")?;
                if matches!(inner.kind(), ExprKind::Rule(_)) {
                    return Ok(inner);
                }
                inner
            }
            _ => match self.cursor.name() {
                Some("_") => Expr::any(),
                Some(name) => Expr::rule(name),
                None => return Err(self.cursor.expected("an expression")),
            },
        };
        Ok(expr.with_span(start..self.cursor.at))
    }
}
