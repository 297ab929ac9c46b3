//! Collects rules, and changes to rules.

use super::value::Grammar;
use crate::definition::{Expr, Fixity, GrammarDraft, GrammarError, Rule, RuleChange};
use crate::lower::lower;

/// Builds a grammar, or an extension of one. Rules may refer to each other in any order.
///
/// ```
/// use peg_core::{CharClass, Expr, Fixity, Grammar, Parser, Rule};
///
/// let sums = Grammar::builder()
///     .rule(Rule::level("sum", Fixity::Left, "number", Expr::literal("+")))
///     .rule(Rule::new("number", Expr::class(CharClass::new(['0'..='9'])).one_or_more()))
///     .build()?;
/// let products = sums.to_builder().level_above("sum", "product", Fixity::Left, Expr::literal("*")).build()?;
/// assert!(Parser::new(&sums).parse("1+2*3").is_err());
/// assert!(Parser::new(&products).parse("1+2*3").is_ok());
/// # Ok::<(), peg_core::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GrammarBuilder {
    base: Option<Grammar>,
    draft: GrammarDraft,
}

impl Grammar {
    /// Starts a grammar with no rules.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Rule};
    ///
    /// let grammar = Grammar::builder().rule(Rule::new("greeting", Expr::literal("hello"))).build()?;
    /// assert_eq!(grammar, Grammar::new(r#"greeting ::= "hello""#)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder { base: None, draft: GrammarDraft::default() }
    }

    /// Starts an extension of this grammar.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar};
    ///
    /// let grammar = Grammar::new(r#"sign ::= "+""#)?.to_builder().append("sign", Expr::literal("-")).build()?;
    /// assert_eq!(grammar, Grammar::new(r#"sign ::= "+" | "-""#)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_builder(&self) -> GrammarBuilder {
        GrammarBuilder { base: Some(self.clone()), draft: GrammarDraft::default() }
    }
}

impl GrammarBuilder {
    /// Defines a rule. The first rule of a grammar is its start rule.
    pub fn rule(mut self, rule: Rule) -> Self {
        self.draft.define(rule);
        self
    }

    /// `rule ^= alternative`: tries `alternative` before the others of `rule`.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Parser};
    ///
    /// // Appended, `"++"` would never be reached.
    /// let grammar = Grammar::new(r#"sign ::= "+""#)?.to_builder().prepend("sign", Expr::literal("++")).build()?;
    /// assert!(Parser::new(&grammar).parse("++").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn prepend(self, rule: &str, alternative: Expr) -> Self {
        self.change(Expr::rule(rule), RuleChange::First(alternative))
    }

    /// `rule |= alternative`: tries `alternative` after the others of `rule`.
    pub fn append(self, rule: &str, alternative: Expr) -> Self {
        self.change(Expr::rule(rule), RuleChange::Last(alternative))
    }

    /// Tries `alternative` before the first alternative of `rule` that starts with one of the rules `later`, or
    /// with a lookahead for one; if there is none, last.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar};
    ///
    /// let base = Grammar::new("value ::= number | name  number ::= [0-9]+  name ::= [a-z]+")?;
    /// let grammar = base.to_builder().insert("value", Expr::literal("nil"), vec!["name".into()]).build()?;
    /// assert_eq!(grammar.body("value"), Some(Expr::parse(r#"number | "nil" | name"#)?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert(self, rule: &str, alternative: Expr, later: Vec<String>) -> Self {
        self.change(Expr::rule(rule), RuleChange::Before(alternative, later))
    }

    /// `rule -= expr`: makes `rule`, which must not be left-recursive, fail wherever `expr` matches.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Parser};
    ///
    /// let names = Grammar::new("name ::= [a-z]+")?;
    /// let mut parser = Parser::new(&names.to_builder().exclude("name", Expr::parse(r#""if" ![a-z]"#)?).build()?);
    /// assert!(parser.parse("if").is_err());
    /// assert!(parser.parse("iffy").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn exclude(self, rule: &str, expr: Expr) -> Self {
        self.change(Expr::rule(rule), RuleChange::Exclude(expr))
    }

    /// Takes all the alternatives of `rule` away, so that it never matches.
    pub fn clear(self, rule: &str) -> Self {
        self.change(Expr::rule(rule), RuleChange::Clear)
    }

    /// Adds an operator to the precedence level `level`. It is tried before those already there.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Parser};
    ///
    /// let sums = Grammar::new(r#"sum ::= @left(digit) "+"  digit ::= [0-9]"#)?;
    /// let grammar = sums.to_builder().operator("sum", Expr::literal("-")).build()?;
    /// assert!(Parser::new(&grammar).parse("1+2-3").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn operator(self, level: &str, operator: Expr) -> Self {
        self.change(Expr::rule(level), RuleChange::Operator(operator))
    }

    /// Defines the precedence level `name`, which binds just tighter than `level`.
    ///
    /// ```
    /// use peg_core::{Expr, Fixity, Grammar, Parser};
    ///
    /// let sums = Grammar::new(r#"sum ::= @left(digit) "+"  digit ::= [0-9]"#)?;
    /// let grammar = sums.to_builder().level_above("sum", "product", Fixity::Left, Expr::literal("*")).build()?;
    /// let tree = Parser::new(&grammar).parse("1+2*3")?;
    /// assert_eq!(tree.root().children().map(|node| node.text()).collect::<Vec<_>>(), ["1", "2*3"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn level_above(self, level: &str, name: &str, fixity: Fixity, operators: Expr) -> Self {
        self.rule(Rule::level(name, fixity, level, operators))
            .change(Expr::rule(level), RuleChange::Above(name.into()))
    }

    /// Defines the precedence level `name`, which binds just looser than `level`. The levels that had
    /// `level` as their operand get `name` in its place; other rules keep referring to `level`.
    pub fn level_below(self, level: &str, name: &str, fixity: Fixity, operators: Expr) -> Self {
        self.rule(Rule::level(name, fixity, level, operators))
            .change(Expr::rule(level), RuleChange::Below(name.into()))
    }

    /// Whether the base or this builder defines `rule`.
    #[doc(hidden)]
    pub fn has_rule(&self, rule: &str) -> bool {
        self.base.as_ref().is_some_and(|base| base.has_rule(rule))
            || self.draft.rules.iter().any(|it| it.name == rule)
    }

    fn change(mut self, rule: Expr, change: RuleChange) -> Self {
        self.draft.changes.push((rule, change));
        self
    }

    /// Checks the rules and gives the grammar.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, GrammarErrorKind, Rule};
    ///
    /// let endless = Rule::new("spaces", Expr::literal(" ").optional().zero_or_more());
    /// assert_eq!(*Grammar::builder().rule(endless).build().unwrap_err().kind(), GrammarErrorKind::EmptyLoop);
    /// ```
    pub fn build(self) -> Result<Grammar, GrammarError> {
        build(self.base.as_ref(), self.draft)
    }
}

/// The grammar that is `base` with `draft` applied, or the first error in it.
pub(super) fn build(base: Option<&Grammar>, draft: GrammarDraft) -> Result<Grammar, GrammarError> {
    let lowered = lower(base.map(Grammar::analysed), draft)?;
    match lowered.errors.into_iter().next() {
        None => Ok(Grammar::of(lowered.rules, base)),
        Some(error) => Err(error),
    }
}
