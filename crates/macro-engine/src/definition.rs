//! A macro as its author states it.

use std::fmt;
use std::sync::Arc;

use peg_core::{Expr, Fixity};

use crate::operator::Operator;
use crate::{Call, Diagnostic, Level, Match, Place, Source, Template};

/// Gives the code that a call stands for. Closures are expanders, and so is a [`Template`](crate::Template).
pub trait Expander: Send + Sync {
    /// Expands one call. Calls in the result are expanded in their turn.
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic>;

    /// The template that it runs, if that is all it does, for [`Engine::check`](crate::Engine::check).
    fn template(&self) -> Option<&Template> {
        None
    }
}

impl<F: Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync> Expander for F {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        self(call)
    }
}

/// Where a macro goes in the grammar, and what its result takes the place of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// An alternative of this rule. The result must fit the rule, and replaces the rule's match.
    As(String),
    /// An alternative of this rule. The result can be anything, and replaces the rule's match.
    Replaces(String),
    /// An alternative of this rule. The result can be anything, and goes under the rule's match.
    Under(String),
    /// A rule that other patterns refer to. The result replaces the call.
    Called,
}

impl Strategy {
    pub(crate) fn parent(&self) -> Option<&str> {
        match self {
            Self::As(parent) | Self::Replaces(parent) | Self::Under(parent) => Some(parent),
            Self::Called => None,
        }
    }
}

/// A macro, for [`Language::define`](crate::Language::define).
#[derive(Clone)]
#[must_use]
pub struct Macro {
    pub(crate) name: String,
    pub(crate) module: String,
    pub(crate) strategy: Strategy,
    pub(crate) cases: Vec<Case>,
    pub(crate) raw: bool,
    pub(crate) prioritary: bool,
    pub(crate) hygienic: bool,
    pub(crate) private: bool,
    pub(crate) operator: Option<Operator>,
    /// Its results may define macros, so its calls are also expanded while the file is parsed.
    pub(crate) defines: bool,
    pub(crate) places: Option<Places>,
    /// If a macro produced it: the files of that macro and of its call, in which its names are looked up.
    pub(crate) produced_in: Vec<Source>,
}

/// One pattern of a macro, and what its matches stand for.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) pattern: Expr,
    pub(crate) expander: Option<Arc<dyn Expander>>,
}

/// Where the parts of a definition are written.
#[derive(Clone, Debug)]
pub(crate) struct Places {
    pub(crate) name: Place,
    /// The name of the rule that it extends, or of the operator that gives it its level.
    pub(crate) parent: Option<Place>,
    /// The text from which each of its patterns was read.
    pub(crate) patterns: Vec<Place>,
}

impl Macro {
    /// A macro that does nothing until it is given an expander. In `pattern`, a literal takes the spacing
    /// after it unless it is written `"text"-`.
    pub fn new(name: impl Into<String>, strategy: Strategy, pattern: Expr) -> Self {
        let (name, module, cases) = (name.into(), String::new(), vec![Case { pattern, expander: None }]);
        Self {
            name,
            module,
            strategy,
            cases,
            raw: false,
            prioritary: false,
            hygienic: true,
            private: false,
            operator: None,
            defines: false,
            places: None,
            produced_in: Vec::new(),
        }
    }

    /// An operator, whose captures are `left` and `right`, or `operand`. It needs an expander.
    pub fn operator(name: impl Into<String>, fixity: Fixity, token: &str, level: Level) -> Self {
        let operator = Operator { fixity, token: token.into(), level };
        let pattern = operator.pattern("", "", Expr::literal(token));
        Self { operator: Some(operator), ..Self::new(name, Strategy::Called, pattern) }
    }

    /// Adds a pattern, which is tried after those before it and needs an expander of its own.
    pub fn or(mut self, pattern: Expr) -> Self {
        self.cases.push(Case { pattern, expander: None });
        self
    }

    /// Expands the matches of its last pattern with a closure.
    pub fn expands_with(
        self,
        expand: impl Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync + 'static,
    ) -> Self {
        self.expander(Arc::new(expand))
    }

    /// Expands the matches of its last pattern with `expander`.
    pub fn expander(mut self, expander: Arc<dyn Expander>) -> Self {
        self.cases.last_mut().into_iter().for_each(|case| case.expander = Some(expander.clone()));
        self
    }

    /// Whether the names in its quotations are its own, as they are by default, and not the caller's.
    pub fn hygienic(self, hygienic: bool) -> Self {
        Self { hygienic, ..self }
    }

    /// Whether its expander sees the calls inside its own before they are expanded.
    pub fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// Whether it is tried before the other alternatives of its rule, and not after them.
    pub fn prioritary(self, prioritary: bool) -> Self {
        Self { prioritary, ..self }
    }

    /// Names the module that defines it. Macros of different modules may have the same name.
    pub fn in_module(self, module: impl Into<String>) -> Self {
        Self { module: module.into(), ..self }
    }

    /// Whether its definition says `private`.
    pub fn is_private(&self) -> bool {
        self.private
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is only a named piece of syntax.
    pub fn is_no_op(&self) -> bool {
        self.cases[0].expander.is_none()
    }

    /// Starts a message about it.
    pub(crate) fn context(&self) -> String {
        format!("in {} `{}`", if self.operator.is_some() { "operator" } else { "macro" }, self.name)
    }

    pub(crate) fn source(&self) -> Option<&Source> {
        self.places.as_ref().map(|places| places.name.source())
    }

    /// The files whose imports hold in its quotations.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Source> {
        self.produced_in.iter().chain(self.source())
    }

    pub(crate) fn pattern_place(&self, case: usize) -> Option<&Place> {
        self.places.as_ref()?.patterns.get(case)
    }

    /// Where its name is written.
    pub fn place(&self) -> Option<Place> {
        self.places.as_ref().map(|places| places.name.clone())
    }
}

/// The words of its definition before the pattern, such as `prioritary macro Twice as primaryExpression`.
impl fmt::Display for Macro {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_prioritary = self.prioritary && self.operator.is_none();
        let modifiers = [
            (self.private, "private"),
            (!self.hygienic, "unhygienic"),
            (self.raw, "raw"),
            (is_prioritary, "prioritary"),
        ];
        modifiers.iter().filter(|(has, _)| *has).try_for_each(|(_, word)| write!(f, "{word} "))?;
        match (&self.operator, &self.strategy) {
            (Some(operator), _) => write!(f, "operator {} {operator}", self.name),
            (None, Strategy::As(rule)) => write!(f, "macro {} as {rule}", self.name),
            (None, Strategy::Replaces(rule)) => write!(f, "macro {} replaces {rule}", self.name),
            (None, Strategy::Under(rule)) => write!(f, "macro {} under {rule}", self.name),
            (None, Strategy::Called) => write!(f, "macro {} called", self.name),
        }
    }
}

impl fmt::Debug for Macro {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Macro")
            .field("name", &self.name)
            .field("strategy", &self.strategy)
            .finish_non_exhaustive()
    }
}
