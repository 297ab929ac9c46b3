//! Collects rules, and changes to rules.

use super::lower::Lowering;
use super::{Expr, Fixity, Grammar, GrammarError, Rule};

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
    pub(crate) base: Option<Grammar>,
    pub(super) rules: Vec<Rule>,
    pub(super) changes: Vec<(Expr, Change)>,
}

/// What happens to the rule that the expression beside it names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    First(Expr),
    Last(Expr),
    Before(Expr, Vec<String>),
    Exclude(Expr),
    Clear,
    Operator(Expr),
    Above(String),
    Below(String),
}

impl Change {
    pub(crate) fn expr(&self) -> Option<&Expr> {
        match self {
            Self::First(it)
            | Self::Last(it)
            | Self::Before(it, _)
            | Self::Exclude(it)
            | Self::Operator(it) => Some(it),
            Self::Clear | Self::Above(_) | Self::Below(_) => None,
        }
    }

    /// For the changes that the notation can state.
    pub(crate) fn expr_mut(&mut self) -> Option<&mut Expr> {
        if let Self::First(it) | Self::Last(it) | Self::Exclude(it) = self { Some(it) } else { None }
    }
}

impl GrammarBuilder {
    pub(super) fn new(base: Option<Grammar>) -> Self {
        Self { base, rules: Vec::new(), changes: Vec::new() }
    }

    /// Defines a rule. The first rule of a grammar is its start rule.
    pub fn rule(mut self, mut rule: Rule) -> Self {
        self.changes.extend(rule.changes.drain(..).map(|change| (Expr::rule(&rule.name), change)));
        self.rules.push(rule);
        self
    }

    /// `rule ^= alternative`: tries `alternative` before the others of `rule`.
    pub fn prepend(self, rule: &str, alternative: Expr) -> Self {
        self.change(Expr::rule(rule), Change::First(alternative))
    }

    /// `rule |= alternative`: tries `alternative` after the others of `rule`.
    pub fn append(self, rule: &str, alternative: Expr) -> Self {
        self.change(Expr::rule(rule), Change::Last(alternative))
    }

    /// Tries `alternative` before the first alternative of `rule` that starts with one of the rules `later`, or
    /// with a lookahead for one; if there is none, last.
    pub fn insert(self, rule: &str, alternative: Expr, later: Vec<String>) -> Self {
        self.change(Expr::rule(rule), Change::Before(alternative, later))
    }

    /// `rule -= expr`: makes `rule`, which must not be left-recursive, fail wherever `expr` matches.
    pub fn exclude(self, rule: &str, expr: Expr) -> Self {
        self.change(Expr::rule(rule), Change::Exclude(expr))
    }

    /// Takes all the alternatives of `rule` away, so that it never matches.
    pub fn clear(self, rule: &str) -> Self {
        self.change(Expr::rule(rule), Change::Clear)
    }

    /// Adds an operator to the precedence level `level`. It is tried before those already there.
    pub fn operator(self, level: &str, operator: Expr) -> Self {
        self.change(Expr::rule(level), Change::Operator(operator))
    }

    /// Defines the precedence level `name`, which binds just tighter than `level`.
    pub fn level_above(self, level: &str, name: &str, fixity: Fixity, operators: Expr) -> Self {
        self.rule(Rule::level(name, fixity, level, operators))
            .change(Expr::rule(level), Change::Above(name.into()))
    }

    /// Defines the precedence level `name`, which binds just looser than `level`. The levels that had
    /// `level` as their operand get `name` in its place; other rules keep referring to `level`.
    pub fn level_below(self, level: &str, name: &str, fixity: Fixity, operators: Expr) -> Self {
        self.rule(Rule::level(name, fixity, level, operators))
            .change(Expr::rule(level), Change::Below(name.into()))
    }

    pub(crate) fn change(mut self, rule: Expr, change: Change) -> Self {
        self.changes.push((rule, change));
        self
    }

    /// Checks the rules and gives the grammar.
    pub fn build(self) -> Result<Grammar, GrammarError> {
        let (grammar, mut lowering) = Lowering::run(self)?;
        if lowering.faults.is_empty() { Ok(grammar) } else { Err(lowering.faults.swap_remove(0)) }
    }
}
