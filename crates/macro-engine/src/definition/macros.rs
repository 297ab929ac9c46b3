//! A macro as its author states it.

use std::fmt;
use std::sync::Arc;

use peg_core::{Expr, Fixity};

use super::call::Call;
use super::expander::Expander;
use super::operator::{Level, Operator};
use crate::code::{Diagnostic, Jumps, Match, Place, Source};

/// Where a macro goes in the grammar, and what its result takes the place of.
///
/// ```
/// use macro_engine::peg_core::Expr;
/// use macro_engine::{Macro, Strategy};
///
/// let twice = Macro::new("Twice", Strategy::Replaces("statement".into()), Expr::parse(r#""twice" :block"#)?);
/// assert_eq!(twice.to_string(), "macro Twice replaces statement");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

/// A macro: a pattern, the rule that it extends, and an expander. [`Language::define`](crate::Language::define) puts it
/// in force.
///
/// ```
/// use macro_engine::peg_core::Expr;
/// use macro_engine::{Macro, Strategy};
/// # use macro_engine::toy;
///
/// let square = Macro::new("Square", Strategy::As("atom".into()), Expr::parse(r#""[" :sum "]""#)?)
///     .expands_with(|call| call.quote("product", "#1 * #1", &[call.value("sum")?]));
/// let language = toy::language().define(square)?;
/// assert_eq!(toy::expand_in(&language, "[a + 1];")?, "(a + 1) * (a + 1);");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    pub(crate) jumps: Jumps,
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
    /// A macro with one pattern. Until it is given an expander it is a [no-op](Self::is_no_op). In `pattern`, a literal
    /// takes the spacing after it unless it is written `"text"-`.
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
            jumps: Jumps::Undeclared,
            operator: None,
            defines: false,
            places: None,
            produced_in: Vec::new(),
        }
    }

    /// An operator. Its expander finds the operands in the captures `left` and `right`, or `operand`.
    ///
    /// ```
    /// use macro_engine::peg_core::Fixity;
    /// use macro_engine::{Level, Macro};
    /// # use macro_engine::toy;
    ///
    /// let norm = Macro::operator("Norm", Fixity::Left, "<>", Level::Like("+".into()))
    ///     .expands_with(|call| call.quote("sum", "#1 * #1 + #2 * #2", &[call.value("left")?, call.value("right")?]));
    /// let language = toy::language().define(norm)?;
    /// assert_eq!(toy::expand_in(&language, "a + 1 <> b;")?, "(a + 1) * (a + 1) + b * b;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn operator(name: impl Into<String>, fixity: Fixity, token: &str, level: Level) -> Self {
        let operator = Operator { fixity, token: token.into(), level };
        let pattern = operator.pattern("", "", Expr::literal(token));
        Self { operator: Some(operator), ..Self::new(name, Strategy::Called, pattern) }
    }

    /// Adds a pattern, which is tried after the earlier ones and needs an expander of its own.
    ///
    /// ```
    /// # use macro_engine::{Macro, Strategy, peg_core::Expr, toy};
    /// let truth = Macro::new("Truth", Strategy::As("atom".into()), Expr::parse(r#""?yes""#)?)
    ///     .expands_with(|call| call.quote("atom", "1", &[]))
    ///     .or(Expr::parse(r#""?no""#)?)
    ///     .expands_with(|call| call.quote("atom", "0", &[]));
    /// assert_eq!(toy::expand_in(&toy::language().define(truth)?, "?yes + ?no;")?, "1 + 0;");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn or(mut self, pattern: Expr) -> Self {
        self.cases.push(Case { pattern, expander: None });
        self
    }

    /// Expands the matches of the last pattern with a closure. [`Macro`] has an example.
    pub fn expands_with(
        self,
        expand: impl Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync + 'static,
    ) -> Self {
        self.expander(Arc::new(expand))
    }

    /// Expands the matches of the last pattern with `expander`.
    pub fn expander(mut self, expander: Arc<dyn Expander>) -> Self {
        self.cases.last_mut().into_iter().for_each(|case| case.expander = Some(expander.clone()));
        self
    }

    /// Sets whether the names in the macro's quotations are its own, as they are by default. Without hygiene they are the
    /// caller's, so the macro can bind a name for the caller's code to use.
    ///
    /// ```
    /// # use macro_engine::{Macro, Strategy, peg_core::Expr, toy};
    /// let with = Macro::new("With", Strategy::As("statement".into()), Expr::parse(r#""with" :number :statement"#)?)
    ///     .expands_with(|call| {
    ///         call.quote("block", "{ let it = #1; #2 }", &[call.value("number")?, call.value("statement")?])
    ///     });
    /// let expand = |with| toy::expand_in(&toy::language().define(with)?, "with 2 it;");
    /// assert_eq!(expand(with.clone())?, "{ let it1 = 2; it; }");
    /// assert_eq!(expand(with.hygienic(false))?, "{ let it = 2; it; }");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn hygienic(self, hygienic: bool) -> Self {
        Self { hygienic, ..self }
    }

    /// Sets whether the expander gets its input as the caller wrote it. By default calls are expanded from the inside out,
    /// so the input holds no calls.
    pub fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// Sets whether the macro is tried before the other alternatives of its rule. By default it is tried after them.
    pub fn prioritary(self, prioritary: bool) -> Self {
        Self { prioritary, ..self }
    }

    /// Says what becomes of the jumps in the arguments of a call, in a language that has any.
    ///
    /// ```
    /// # use macro_engine::{Jumps, Macro, Strategy, peg_core::Expr};
    /// let twice = Macro::new("Twice", Strategy::As("statement".into()), Expr::parse(r#""twice" :block"#)?);
    /// assert_eq!(twice.jumps(Jumps::Transparent).to_string(), "transparent macro Twice as statement");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn jumps(self, jumps: Jumps) -> Self {
        Self { jumps, ..self }
    }

    /// Names the module that defines it. Macros of different modules may have the same name.
    pub fn in_module(self, module: impl Into<String>) -> Self {
        Self { module: module.into(), ..self }
    }

    /// Whether the definition says `private`.
    pub fn is_private(&self) -> bool {
        self.private
    }

    /// The name of the macro, without its module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the macro has no expander. Such a macro only names a piece of syntax, for other patterns to use.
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

    /// Where the name of the macro is written, if it was read from a source.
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
            (self.jumps == Jumps::Caught, "catching"),
            (self.jumps == Jumps::Transparent, "transparent"),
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
