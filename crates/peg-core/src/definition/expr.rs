//! Parsing expressions as users build and read them.

use std::ops::Range;

use super::class::CharClass;
use super::custom::CustomMatcher;
use super::effect::{Effect, EffectKind};

/// Expressions nest no deeper than this, so code may recurse over them.
pub(crate) const MAX_EXPR_DEPTH: usize = 100;

/// A parsing expression.
///
/// ```
/// use peg_core::Expr;
///
/// let built = Expr::rule("item").separated_by(Expr::literal(","));
/// assert_eq!(built, Expr::parse(r#"item +/ ",""#)?);
/// # Ok::<(), peg_core::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expr {
    kind: ExprKind,
    span: Option<Range<usize>>,
}

/// The forms of an [`Expr`].
///
/// ```
/// use peg_core::{Expr, ExprKind};
///
/// let expr = Expr::parse("digit+")?;
/// assert!(matches!(expr.kind(), ExprKind::OneOrMore(body) if **body == Expr::rule("digit")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExprKind {
    /// `"text"`.
    Literal(String),
    /// `"text"-`. It matches like [`Literal`](Self::Literal); no spacing is added after it.
    BareLiteral(String),
    /// `"text"i`: the text in any case.
    CaselessLiteral(String),
    /// `{"a", "ab"}`: the longest of these texts that is there.
    Longest(Vec<String>),
    /// `[a-z]`, `^[a-z]` or `_`.
    Class(CharClass),
    /// A reference to a rule.
    Rule(String),
    /// `list<a, b>`: a reference to a rule with parameters, and its arguments.
    Instance(String, Vec<Expr>),
    /// `a b`.
    Sequence(Vec<Expr>),
    /// `a | b`. With no alternatives it never matches.
    Choice(Vec<Expr>),
    /// `a?`.
    Optional(Box<Expr>),
    /// `a*`.
    ZeroOrMore(Box<Expr>),
    /// `a+`.
    OneOrMore(Box<Expr>),
    /// `a{2,5}`: the least count, and the most if there is one.
    Counted(Box<Expr>, u32, Option<u32>),
    /// `&a`.
    FollowedBy(Box<Expr>),
    /// `!a`.
    NotFollowedBy(Box<Expr>),
    /// `name:a`.
    Capture(String, Box<Expr>),
    /// `$`: the parse never goes back before this place. It has no effect in a token or a lookahead.
    Commit,
    /// What a function matches.
    Custom(CustomMatcher),
    /// `~[a-z]+~`: what a regular expression matches.
    Regex(String),
    /// `@push(a)`: what `a` matches, whose text is put on the stack.
    Push(Box<Expr>),
    /// `@pop`, `@same(name)`, `@test(name)` and the like.
    Effect(Effect),
}

macro_rules! operands {
    ($kind:expr, $one:path, $none:expr) => {{
        use ExprKind::*;
        match $kind {
            Literal(_) | BareLiteral(_) | CaselessLiteral(_) | Longest(_) | Class(_) => $none,
            Rule(_) | Commit | Custom(_) | Regex(_) | Effect(_) => $none,
            Sequence(items) | Choice(items) | Instance(_, items) => items,
            Optional(body) | ZeroOrMore(body) | OneOrMore(body) | Counted(body, ..) => $one(body),
            FollowedBy(body) | NotFollowedBy(body) | Capture(_, body) | Push(body) => $one(body),
        }
    }};
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Expr {}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        Self { kind, span: None }
    }
}

impl From<EffectKind> for ExprKind {
    fn from(kind: EffectKind) -> Self {
        Self::Effect(Effect(kind))
    }
}

impl Expr {
    /// `"text"`.
    pub fn literal(text: impl Into<String>) -> Self {
        ExprKind::Literal(text.into()).into()
    }

    /// One character of `class`.
    ///
    /// ```
    /// use peg_core::{CharClass, Expr};
    ///
    /// let digits = Expr::class(CharClass::new(['0'..='9'])).one_or_more();
    /// assert_eq!(digits, Expr::parse("[0-9]+")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn class(class: CharClass) -> Self {
        ExprKind::Class(class).into()
    }

    /// `_`: any one character.
    pub fn any() -> Self {
        Self::class(CharClass::all())
    }

    /// What `length` matches. It is given the rest of the text wherever that starts with one of `first_bytes`,
    /// and gives the number of bytes to consume. Its answer must depend on that text alone. Zero, or a length
    /// that does not end on a character, is no match. Errors call it `label`.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Parser};
    ///
    /// // A count, a colon and that many bytes.
    /// let counted = Expr::custom("a counted string", b'0'..=b'9', |rest| {
    ///     let (count, _) = rest.split_once(':')?;
    ///     count.parse::<usize>().ok()?.checked_add(count.len() + 1)
    /// });
    /// let grammar = Grammar::new("list ::= string*  string ::= @never")?;
    /// let grammar = grammar.to_builder().append("string", counted).build()?;
    /// assert_eq!(Parser::new(&grammar).parse("3:a:12:34")?.root().children().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn custom(
        label: &str,
        first_bytes: impl IntoIterator<Item = u8>,
        length: impl Fn(&str) -> Option<usize> + Send + Sync + 'static,
    ) -> Self {
        ExprKind::Custom(CustomMatcher::new(label, first_bytes.into_iter().collect(), length)).into()
    }

    /// A reference to the rule `name`.
    pub fn rule(name: impl Into<String>) -> Self {
        ExprKind::Rule(name.into()).into()
    }

    /// Each of `parts`, one after the other.
    ///
    /// ```
    /// use peg_core::Expr;
    ///
    /// let negation = Expr::sequence([Expr::literal("-"), Expr::rule("number")]);
    /// assert_eq!(negation.to_string(), r#""-" number"#);
    /// ```
    pub fn sequence(parts: impl IntoIterator<Item = Expr>) -> Self {
        Self::list(parts, ExprKind::Sequence)
    }

    /// The first of `alternatives` that matches.
    ///
    /// ```
    /// use peg_core::Expr;
    ///
    /// let answer = Expr::choice(["yes", "no"].map(Expr::literal));
    /// assert_eq!(answer.to_string(), r#""yes" | "no""#);
    /// ```
    pub fn choice(alternatives: impl IntoIterator<Item = Expr>) -> Self {
        Self::list(alternatives, ExprKind::Choice)
    }

    fn list(items: impl IntoIterator<Item = Expr>, kind: fn(Vec<Expr>) -> ExprKind) -> Self {
        match <[Expr; 1]>::try_from(items.into_iter().collect::<Vec<_>>()) {
            Ok([only]) => only,
            Err(items) => kind(items).into(),
        }
    }

    /// `self?`.
    #[must_use]
    pub fn optional(self) -> Self {
        self.inside(ExprKind::Optional)
    }

    /// `self*`.
    #[must_use]
    pub fn zero_or_more(self) -> Self {
        self.inside(ExprKind::ZeroOrMore)
    }

    /// `self+`.
    #[must_use]
    pub fn one_or_more(self) -> Self {
        self.inside(ExprKind::OneOrMore)
    }

    /// `self{least,most}`, or `self{least,}`.
    ///
    /// ```
    /// use peg_core::Expr;
    ///
    /// assert_eq!(Expr::rule("digit").counted(2, Some(4)), Expr::parse("digit{2,4}")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn counted(self, least: u32, most: Option<u32>) -> Self {
        self.inside(|body| ExprKind::Counted(body, least, most))
    }

    /// `&expr`: succeeds where `expr` matches, and consumes nothing.
    pub fn followed_by(expr: Expr) -> Self {
        expr.inside(ExprKind::FollowedBy)
    }

    /// `!expr`: succeeds where `expr` does not match, and consumes nothing.
    pub fn not_followed_by(expr: Expr) -> Self {
        expr.inside(ExprKind::NotFollowedBy)
    }

    /// `name:self`.
    #[must_use]
    pub fn capture(self, name: impl Into<String>) -> Self {
        self.inside(|body| ExprKind::Capture(name.into(), body))
    }

    /// `self *+ end`, which is `(!end self)* end`.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Parser, Rule};
    ///
    /// let comment = Expr::sequence([Expr::literal("<!--"), Expr::any().until(Expr::literal("-->"))]);
    /// let grammar = Grammar::builder().rule(Rule::new("comment", comment)).build()?;
    /// assert!(Parser::new(&grammar).parse("<!-- a - b -->").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn until(self, end: Expr) -> Self {
        Self::sequence([self.after(Self::not_followed_by(end.clone())).zero_or_more(), end])
    }

    /// `self ++ end`, which is `(!end self)+ end`.
    #[must_use]
    pub fn at_least_once_until(self, end: Expr) -> Self {
        Self::sequence([self.after(Self::not_followed_by(end.clone())).one_or_more(), end])
    }

    /// `self +/ separator`, which is `self (separator self)*`.
    #[must_use]
    pub fn separated_by(self, separator: Expr) -> Self {
        Self::sequence([self.clone(), self.after(separator).zero_or_more()])
    }

    fn after(self, first: Expr) -> Self {
        Self { span: self.span.clone(), kind: ExprKind::Sequence(vec![first, self]) }
    }

    fn inside(self, kind: impl FnOnce(Box<Expr>) -> ExprKind) -> Self {
        Self { span: self.span.clone(), kind: kind(Box::new(self)) }
    }

    /// Its form and its operands.
    pub fn kind(&self) -> &ExprKind {
        &self.kind
    }

    /// The bytes of the text that it was read from.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    /// Its span, or else that of its first part with one.
    pub(crate) fn any_span(&self) -> Option<Range<usize>> {
        self.descendants().find_map(Self::span)
    }

    /// The rule that it refers to, if it is a reference.
    pub(crate) fn reference_mut(&mut self) -> Option<&mut String> {
        if let ExprKind::Rule(name) | ExprKind::Instance(name, _) = &mut self.kind {
            Some(name)
        } else {
            None
        }
    }

    /// Sets the place that errors about this expression report.
    #[must_use]
    pub fn with_span(mut self, span: Range<usize>) -> Self {
        self.span = Some(span);
        self
    }

    /// Passes each part to `change`, operands first, and gives the expression made of the results.
    ///
    /// ```
    /// use peg_core::Expr;
    ///
    /// let mut rename = |part| if part == Expr::rule("old") { Expr::rule("new") } else { part };
    /// assert_eq!(Expr::parse("old (other | old)*")?.rewrite(&mut rename), Expr::parse("new (other | new)*")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn rewrite(mut self, change: &mut dyn FnMut(Expr) -> Expr) -> Self {
        for operand in self.operands_mut() {
            *operand = std::mem::replace(operand, Self::choice([])).rewrite(change);
        }
        change(self)
    }

    /// Itself and all that it holds, in order.
    ///
    /// ```
    /// let expr = peg_core::Expr::parse("a b?")?;
    /// let parts: Vec<String> = expr.descendants().map(|part| part.to_string()).collect();
    /// assert_eq!(parts, ["a b?", "a", "b?", "b"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut work = vec![self];
        std::iter::from_fn(move || work.pop().inspect(|expr| work.extend(expr.operands().iter().rev())))
    }

    /// The names of its captures, each once.
    ///
    /// ```
    /// let expr = peg_core::Expr::parse("first:name (rest:name | rest:number)*")?;
    /// assert_eq!(expr.capture_names(), ["first", "rest"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn capture_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for part in self.descendants() {
            if let ExprKind::Capture(name, _) = part.kind()
                && !names.contains(name)
            {
                names.push(name.clone());
            }
        }
        names
    }

    /// The expressions directly inside it.
    pub fn operands(&self) -> &[Expr] {
        operands!(&self.kind, std::slice::from_ref, &[])
    }

    /// The same, to change.
    pub fn operands_mut(&mut self) -> &mut [Expr] {
        operands!(&mut self.kind, std::slice::from_mut, &mut [])
    }
}
