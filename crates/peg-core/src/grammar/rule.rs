//! Rule definitions, before they are part of a grammar.

use std::ops::Range;
use std::sync::Arc;

use super::Expr;

/// The definition of a rule, for [`GrammarBuilder::rule`](crate::GrammarBuilder::rule).
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) name: String,
    pub(crate) body: Expr,
    /// For a precedence level, whose `body` matches its operators: the fixity and the operand.
    pub(crate) level: Option<(Fixity, Expr)>,
    pub(crate) traits: Traits,
    pub(crate) span: Option<Range<usize>>,
}

/// Where the operators of a precedence level stand, and how they group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fixity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a = b = c` is `a = (b = c)`.
    Right,
    /// `a < b < c` does not match.
    None,
    /// `- - a`.
    Prefix,
    /// `a ! !`.
    Postfix,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Traits {
    pub(crate) token: bool,
    pub(crate) indexed: bool,
    pub(crate) hook: bool,
    pub(crate) scope: bool,
    pub(crate) label: Option<Arc<str>>,
}

impl Rule {
    /// `name ::= body`.
    pub fn new(name: impl Into<String>, body: Expr) -> Self {
        Self { name: name.into(), span: body.span(), body, level: None, traits: Traits::default() }
    }

    /// A precedence level: matches of the rule `operand`, alone or joined by `operators`.
    pub fn level(
        name: impl Into<String>,
        fixity: Fixity,
        operand: impl Into<String>,
        operators: Expr,
    ) -> Self {
        Self { level: Some((fixity, Expr::rule(operand))), ..Self::new(name, operators) }
    }

    /// `@token`: errors point before the rule and never inside it, and it is matched by a scanner.
    #[must_use]
    pub fn token(mut self) -> Self {
        self.traits.token = true;
        self
    }

    /// `@label("…")`: what errors call the rule when it was expected.
    #[must_use]
    pub fn label(mut self, label: &str) -> Self {
        self.traits.label = Some(label.into());
        self
    }

    /// `@indexed`: [`Tree::indexed`](crate::Tree::indexed) lists the rule's matches.
    #[must_use]
    pub fn indexed(mut self) -> Self {
        self.traits.indexed = true;
        self
    }

    /// `@hook`: after each match, the hook of the parse may supply a grammar for the rest of the scope.
    #[must_use]
    pub fn hook(mut self) -> Self {
        self.traits.hook = true;
        self
    }

    /// `@scope`: a grammar that a hook supplied inside the rule ends with it.
    #[must_use]
    pub fn scope(mut self) -> Self {
        self.traits.scope = true;
        self
    }
}
