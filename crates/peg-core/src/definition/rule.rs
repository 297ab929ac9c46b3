//! Rule definitions, before they are part of a grammar.

use std::ops::Range;
use std::sync::Arc;

use super::change::RuleChange;
use super::expr::Expr;

/// The definition of a rule, for [`GrammarBuilder::rule`](crate::GrammarBuilder::rule). It displays in the
/// notation.
///
/// ```
/// use peg_core::{Expr, Grammar, Parser, Rule};
///
/// let number = Rule::new("number", Expr::parse("[0-9]+")?).token().label("a number");
/// let grammar = Grammar::builder().rule(number).build()?;
/// let error = Parser::new(&grammar).parse("x").unwrap_err();
/// assert_eq!(error.message(), "expected a number, found `x`");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Rule {
    pub(crate) name: String,
    pub(crate) parameters: Vec<String>,
    pub(crate) body: Expr,
    /// For a precedence level, whose `body` matches its operators: the fixity and the operand.
    pub(crate) level: Option<(Fixity, Expr)>,
    pub(crate) traits: Traits,
    /// What ends an error, and what is skipped on the way there.
    pub(crate) recovery: Option<Box<[Expr; 2]>>,
    /// What extensions have done to it that its body cannot show.
    pub(crate) changes: Vec<RuleChange>,
    pub(crate) span: Option<Range<usize>>,
}

/// What the matches of a rule become in a tree.
///
/// ```
/// use peg_core::{Expr, Grammar, Parser, Rule, Shape};
///
/// let grammar = Grammar::builder()
///     .rule(Rule::new("pair", Expr::parse("digit comma digit")?))
///     .rule(Rule::new("digit", Expr::parse("[0-9]")?))
///     .rule(Rule::new("comma", Expr::literal(",")).with_shape(Shape::Hide))
///     .build()?;
/// let tree = Parser::new(&grammar).parse("1,2")?;
/// assert_eq!(tree.root().children().map(|node| node.name()).collect::<Vec<_>>(), ["digit", "digit"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A node.
    #[default]
    Node,
    /// `@pass`: its children stand in its place.
    Pass,
    /// `@hide`: nothing, and nor do its children.
    Hide,
    /// `@cull`: a node, unless all that it matched is one child, which then stands in its place. If the rule
    /// has a tree type, the child must have the same.
    Cull,
    /// `@collapse`: like [`Cull`](Self::Cull), but also if it matched text or hidden rules beside that child.
    Collapse,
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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Traits {
    pub(crate) token: bool,
    pub(crate) indexed: bool,
    /// `@memo` or `@nomemo`.
    pub(crate) memo: Option<bool>,
    pub(crate) hook: bool,
    pub(crate) scope: bool,
    pub(crate) spacing: bool,
    pub(crate) word: bool,
    pub(crate) numbered: bool,
    pub(crate) shape: Shape,
    pub(crate) tree_type: Option<Arc<str>>,
    pub(crate) label: Option<Arc<str>>,
    /// `@as(name)`: what its nodes are called, if not like the rule.
    pub(crate) node_name: Option<Arc<str>>,
}

impl Rule {
    /// `name ::= body`.
    pub fn new(name: impl Into<String>, body: Expr) -> Self {
        let (parameters, level, traits, recovery, changes) = Default::default();
        Self { name: name.into(), span: body.span(), body, parameters, level, traits, recovery, changes }
    }

    /// A precedence level: matches of the rule `operand`, alone or joined by `operators`.
    ///
    /// ```
    /// use peg_core::{Expr, Fixity, Grammar, Parser, Rule};
    ///
    /// let grammar = Grammar::builder()
    ///     .rule(Rule::level("difference", Fixity::Left, "digit", Expr::literal("-")))
    ///     .rule(Rule::new("digit", Expr::parse("[0-9]")?))
    ///     .build()?;
    /// let tree = Parser::new(&grammar).parse("7-2-1")?;
    /// assert_eq!(tree.root().children().map(|node| node.text()).collect::<Vec<_>>(), ["7-2", "1"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn level(
        name: impl Into<String>,
        fixity: Fixity,
        operand: impl Into<String>,
        operators: Expr,
    ) -> Self {
        Self { level: Some((fixity, Expr::rule(operand))), ..Self::new(name, operators) }
    }

    /// `@token`: errors point before the rule and never inside it, and it is matched by a scanner.
    pub fn token(mut self) -> Self {
        self.traits.token = true;
        self
    }

    /// `@label("…")`: what errors call the rule when it was expected.
    pub fn label(mut self, label: &str) -> Self {
        self.traits.label = Some(label.into());
        self
    }

    /// `@indexed`: [`Tree::indexed`](crate::Tree::indexed) lists the rule's matches.
    pub fn indexed(mut self) -> Self {
        self.traits.indexed = true;
        self
    }

    /// `@memo` or `@nomemo`: adds the rule to those that a [`Coverage`](crate::Coverage) derives, or takes it out.
    pub fn memoised(mut self, is_memoised: bool) -> Self {
        self.traits.memo = Some(is_memoised);
        self
    }

    /// `@hook`: after each match, the hook of the parse may supply a grammar for the rest of the scope.
    pub fn hook(mut self) -> Self {
        self.traits.hook = true;
        self
    }

    /// `@scope`: a grammar that a hook supplied inside the rule ends with it.
    pub fn scope(mut self) -> Self {
        self.traits.scope = true;
        self
    }

    /// `@spacing`: the rule is skipped between the tokens and literals of the other rules of its namespace.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Parser, Rule};
    ///
    /// let grammar = Grammar::builder()
    ///     .rule(Rule::new("unit", Expr::parse(r#""(" ")""#)?))
    ///     .rule(Rule::new("space", Expr::literal(" ")).spacing())
    ///     .build()?;
    /// assert!(Parser::new(&grammar).parse(" (  ) ").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn spacing(mut self) -> Self {
        self.traits.spacing = true;
        self
    }

    /// `@word`: beside a `@spacing` rule, a literal that ends in a letter, a digit or `_` does not match before
    /// this rule.
    pub fn word(mut self) -> Self {
        self.traits.word = true;
        self
    }

    /// `@numbered`: [`Node::alternative`](crate::Node::alternative) tells which alternative it took.
    pub fn numbered(mut self) -> Self {
        self.traits.numbered = true;
        self
    }

    /// `@pass`, `@hide`, `@cull` or `@collapse`.
    pub fn with_shape(mut self, shape: Shape) -> Self {
        self.traits.shape = shape;
        self
    }

    /// `@tree(name)`: the rule is one of a family, such as the expressions.
    pub fn with_tree_type(mut self, name: &str) -> Self {
        self.traits.tree_type = Some(name.into());
        self
    }

    /// `name<a, b>`: its body refers to these like rules, and each use of it says what they stand for.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, Parser, Rule};
    ///
    /// let grammar = Grammar::builder()
    ///     .rule(Rule::new("laugh", Expr::parse(r#"twice<"ha">"#)?))
    ///     .rule(Rule::new("twice", Expr::parse("part part")?).with_parameters(["part"]))
    ///     .build()?;
    /// assert!(Parser::new(&grammar).parse("haha").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_parameters(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { parameters: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// `@recover(end, piece)`: after an error in the rule, [`Parser::recover`](crate::Parser::recover) skips
    /// one `piece` after another, from the start of the rule to the first `end` past the error.
    ///
    /// ```
    /// use peg_core::{Expr, Grammar, ParseOptions, Parser, Rule};
    ///
    /// let item = Rule::new("item", Expr::parse(r#"[a-z] ";""#)?).with_recovery(Expr::literal(";"), Expr::any());
    /// let grammar = Grammar::builder().rule(Rule::new("all", Expr::parse("item*")?)).rule(item).build()?;
    /// let (tree, errors) = Parser::new(&grammar).recover("a!;b;", ParseOptions::new());
    /// assert_eq!(tree.root().children().map(|node| node.is_error()).collect::<Vec<_>>(), [true, false]);
    /// assert_eq!(errors.len(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_recovery(self, end: Expr, piece: Expr) -> Self {
        Self { recovery: Some(Box::new([end, piece])), ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its nodes are called. That is its own name, unless it has `@as(name)`.
    pub fn node_name(&self) -> &str {
        self.traits.node_name.as_deref().unwrap_or(&self.name)
    }

    /// What its matches become in a tree.
    pub fn shape(&self) -> Shape {
        self.traits.shape
    }

    /// Its tree type.
    pub fn tree_type(&self) -> Option<&str> {
        self.traits.tree_type.as_deref()
    }

    /// Whether it is marked `@numbered`.
    pub fn is_numbered(&self) -> bool {
        self.traits.numbered
    }

    /// Whether an error node can stand in its place.
    pub fn recovers(&self) -> bool {
        self.recovery.is_some()
    }

    pub(crate) fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let own = [&self.body].into_iter().chain(self.level.iter().map(|(_, operand)| operand));
        own.chain(self.recovery.iter().flat_map(|it| &**it))
            .chain(self.changes.iter().filter_map(RuleChange::expr))
    }

    /// Passes each part of each of its expressions to `change`.
    pub(crate) fn rewrite(&mut self, change: &mut dyn FnMut(Expr) -> Expr) {
        let own = [&mut self.body].into_iter().chain(self.level.iter_mut().map(|(_, operand)| operand));
        let others = self.changes.iter_mut().filter_map(RuleChange::expr_mut);
        for expr in own.chain(self.recovery.iter_mut().flat_map(|it| &mut **it)).chain(others) {
            *expr = std::mem::replace(expr, Expr::choice([])).rewrite(change);
        }
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        let Self { name, parameters, body, level, traits, recovery, changes, span: _ } = self;
        (name, parameters, body, level) == (&other.name, &other.parameters, &other.body, &other.level)
            && (traits, recovery, changes) == (&other.traits, &other.recovery, &other.changes)
    }
}

impl Eq for Rule {}
