//! What an expander is given.

use std::fmt;
use std::path::PathBuf;

use super::quotation::Quotation;
use super::value::Value;
use crate::code::{Diagnostic, Match};
use crate::host::{Addition, Edit, Host};

/// One call of a macro, while it is being expanded.
///
/// ```
/// use macro_engine::{Call, Diagnostic, Match};
/// # use macro_engine::toy;
///
/// fn square(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
///     call.quote("product", "#1 * #1", &[call.value("x")?])
/// }
///
/// assert_eq!(toy::expand_with(r#""square" x:number"#, square, "square 3;")?, "3 * 3;");
/// # Ok::<(), Diagnostic>(())
/// ```
pub struct Call<'a> {
    name: &'a str,
    input: &'a Match,
    services: &'a mut dyn CallServices,
    pub(crate) effects: Effects,
}

/// What a call needs from the stages that run it. [`Call`] documents each method.
pub(crate) trait CallServices: Send {
    fn value(&self, input: &Match, path: &str) -> Result<Value, Diagnostic>;
    fn enclosing(&self) -> Vec<Match>;
    fn host(&self) -> &dyn Host;
    fn fresh_name(&mut self, hint: &str) -> String;
    fn rematch(&mut self, code: &Match, pattern: &str) -> Result<Option<Match>, Diagnostic>;
    fn run(&mut self, quotation: &Quotation, values: &[Value]) -> Result<Match, Diagnostic>;
}

/// What an expander has done besides giving its result.
#[derive(Default)]
pub(crate) struct Effects {
    pub(crate) reports: Vec<Diagnostic>,
    pub(crate) additions: Vec<(Addition, Match)>,
    pub(crate) edits: Vec<(Edit, Match)>,
    pub(crate) dependencies: Vec<PathBuf>,
}

impl<'a> Call<'a> {
    pub(crate) fn new(name: &'a str, input: &'a Match, services: &'a mut dyn CallServices) -> Self {
        Self { name, input, services, effects: Effects::default() }
    }

    /// The name of the macro.
    pub fn name(&self) -> &str {
        self.name
    }

    /// All that the macro's pattern matched.
    pub fn input(&self) -> &Match {
        self.input
    }

    /// The matches that the pattern's captures called `name` hold, as one flat list.
    ///
    /// ```
    /// # use macro_engine::{Call, toy};
    /// let last = |call: &mut Call<'_>| Ok(call.captured("x").pop().unwrap());
    /// assert_eq!(toy::expand_with(r#""last" (x:number)+"#, last, "last 1 2 3;")?, "3;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn captured(&self, name: &str) -> Vec<Match> {
        self.input.captured(name)
    }

    /// What the capture at `path` holds, in the shape of the pattern: with a list for each loop around the capture,
    /// as nested repetitions need it.
    ///
    /// The path `clause.test` means the capture `test` inside the no-op macros that the capture `clause` holds. The
    /// path `test` means the same if the pattern has no capture of that name itself.
    ///
    /// ```
    /// # use macro_engine::{Call, toy};
    /// let sums = |call: &mut Call<'_>| call.quote("product", "#{ (#{ #1 }+*) }**", &[call.value("x")?]);
    /// let code = toy::expand_with(r#"("[" (x:number)+ "]")+"#, sums, "[1 2] [3 4];")?;
    /// assert_eq!(code.replace(' ', ""), "(1+2)*(3+4);");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn value(&self, path: &str) -> Result<Value, Diagnostic> {
        self.services.value(self.input, path)
    }

    /// A name that starts with `hint` and that nothing else in the file has.
    ///
    /// ```
    /// # use macro_engine::{Call, toy};
    /// let unique = |call: &mut Call<'_>| {
    ///     let name = call.fresh_name("id");
    ///     call.quote("atom", "#1", &[name.into()])
    /// };
    /// assert_eq!(toy::expand_with(r#""?""#, unique, "id_1 + ? + ?;")?, "id_1 + id_2 + id_3;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn fresh_name(&mut self, hint: &str) -> String {
        self.services.fresh_name(hint)
    }

    /// Reports an error or a warning, at the call unless it has a place. After an error the expander goes on, so that
    /// it can report more, and the call fails when the expander returns.
    ///
    /// ```
    /// # use macro_engine::{Call, Diagnostic, toy};
    /// let refuse = |call: &mut Call<'_>| {
    ///     call.report(Diagnostic::error("this is still to be written"));
    ///     call.quote("atom", "0", &[])
    /// };
    /// let error = toy::expand_with(r#""todo""#, refuse, "1 + todo;").unwrap_err();
    /// assert_eq!(error.to_string(), "toy:1:5: error: in macro `Example`: this is still to be written");
    /// ```
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.effects.reports.push(diagnostic);
    }

    /// Says that the result depends on the file at `path`, so that a build can tell when to expand the call again.
    /// [`Engine::take_dependencies`](crate::Engine::take_dependencies) gives these files.
    pub fn depends_on(&mut self, path: impl Into<PathBuf>) {
        self.effects.dependencies.push(path.into());
    }

    /// Puts `code` outside the call, where [`Host::place`](crate::Host::place) says. It shares its names with the
    /// call's result.
    ///
    /// ```
    /// # use macro_engine::{Addition, Call, toy};
    /// let hoist = |call: &mut Call<'_>| {
    ///     let binding = call.quote("statement", "let t = #1;", &[call.value("x")?])?;
    ///     call.add(Addition::Statement, binding);
    ///     call.quote("atom", "t", &[])
    /// };
    /// assert_eq!(toy::expand_with(r#""[" x:sum "]""#, hoist, "2 * [a + b];")?, "let t = a + b; 2 * t;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn add(&mut self, addition: Addition, code: Match) {
        self.effects.additions.push((addition, code));
    }

    /// The matches around the call, from the innermost out. They are as they were before any call in them was expanded,
    /// so what a macro sees does not depend on the order of the calls.
    pub fn enclosing(&self) -> Vec<Match> {
        self.services.enclosing()
    }

    /// Changes the code [around the call](Self::enclosing), which keeps its lines. Nothing checks that `code` fits there.
    /// If another macro drops that code, the edit is dropped too.
    pub fn edit(&mut self, edit: Edit, code: Match) {
        self.effects.edits.push((edit, code));
    }

    #[doc(hidden)]
    pub fn host(&self) -> &dyn Host {
        self.services.host()
    }

    /// Matches all of `code` against `pattern`, which is written like the pattern of a macro. The result has the
    /// pattern's captures, and is made of the parts of `code`, so those keep their lines and their names.
    ///
    /// ```
    /// # use macro_engine::{Call, toy};
    /// let left = |call: &mut Call<'_>| {
    ///     let code = call.captured("x").remove(0);
    ///     let sum = call.rematch(&code, r#"a:atom "+" atom"#)?;
    ///     Ok(sum.map_or(code, |sum| sum.captured("a").remove(0)))
    /// };
    /// assert_eq!(toy::expand_with(r#""[" x:sum "]""#, left, "[1 + 2]; [3];")?, "1; 3;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn rematch(&mut self, code: &Match, pattern: &str) -> Result<Option<Match>, Diagnostic> {
        self.services.rematch(code, pattern)
    }

    /// Parses `fragment` with `rule`, in the language where the macro was defined. In the fragment, `#1`, `#2` and so
    /// on stand for `values`. [`Quotation::new`] describes the whole notation.
    ///
    /// ```
    /// # use macro_engine::{Call, toy};
    /// let double = |call: &mut Call<'_>| call.quote("product", "2 * #1", &[call.value("x")?]);
    /// assert_eq!(toy::expand_with(r#""[" x:sum "]""#, double, "[a + b];")?, "2 * (a + b);");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn quote(&mut self, rule: &str, fragment: &str, values: &[Value]) -> Result<Match, Diagnostic> {
        self.run(&Quotation::new(rule, fragment)?, values)
    }

    /// Like [`quote`](Self::quote), for a quotation that has been read already.
    pub fn run(&mut self, quotation: &Quotation, values: &[Value]) -> Result<Match, Diagnostic> {
        self.services.run(quotation, values)
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("input", self.input).finish_non_exhaustive()
    }
}
