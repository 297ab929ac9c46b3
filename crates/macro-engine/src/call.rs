//! What an expander is given.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::hygiene::Fresh;
use crate::origin::Expansion;
use crate::{Addition, Diagnostic, Engine, Language, Match, Quotation, Value};

/// One call of a macro, while it is being expanded.
pub struct Call<'a> {
    pub(crate) engine: &'a mut Engine,
    pub(crate) fresh: &'a mut Fresh,
    pub(crate) input: &'a Match,
    /// The index of the pattern that it matched.
    pub(crate) case: usize,
    /// The language of the macro's quotations.
    pub(crate) home: &'a Language,
    pub(crate) expansion: &'a Arc<Expansion>,
    pub(crate) effects: Effects,
}

/// What an expander has done besides giving its result.
#[derive(Default)]
pub(crate) struct Effects {
    pub(crate) reports: Vec<Diagnostic>,
    pub(crate) additions: Vec<(Addition, Match)>,
}

impl Call<'_> {
    /// The name of the macro.
    pub fn name(&self) -> &str {
        &self.expansion.callee.definition.name
    }

    /// What the macro's pattern matched.
    pub fn input(&self) -> &Match {
        self.input
    }

    /// What the pattern's captures called `name` hold.
    pub fn captured(&self, name: &str) -> Vec<Match> {
        self.input.captured(name)
    }

    /// The same in the shape of the pattern, with a list for each loop around the capture, as nested
    /// repetitions need it. `clause.test` is the capture `test` of the no-op macros that `clause` holds, and so
    /// is `test` if the pattern has none itself.
    pub fn value(&self, path: &str) -> Result<Value, Diagnostic> {
        self.expansion.callee.patterns[self.case].value(self.input, path, self.home)
    }

    /// A name that starts with `hint` and that nothing else in the file has.
    pub fn fresh_name(&mut self, hint: &str) -> String {
        self.fresh.name(hint, self.expansion.place.as_ref().map_or("", |call| call.source().text()))
    }

    /// Reports an error or a warning, at the call unless it has a place. After an error the call fails once
    /// its expander has returned, so that it can report more.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.effects.reports.push(diagnostic);
    }

    /// Says that the result depends on the file at `path`, so that a build can tell when to expand it again.
    pub fn depends_on(&mut self, path: impl Into<PathBuf>) {
        self.engine.dependencies.push(path.into());
    }

    /// Puts `code` somewhere outside the call. It shares its names with the result.
    pub fn add(&mut self, addition: Addition, code: Match) {
        self.effects.additions.push((addition, code));
    }

    /// Parses all of `code` anew with `pattern`, which is written like that of a macro. The result has the
    /// pattern's captures, and is made of the parts of `code`, so they keep their lines and their names.
    pub fn rematch(&mut self, code: &Match, pattern: &str) -> Result<Option<Match>, Diagnostic> {
        self.engine.rematch(self.home, code, pattern)
    }

    /// Parses `fragment` with `rule`, in the language where the macro was defined. `#1`, `#2`, … in it stand
    /// for `values`; [`Quotation::new`] has the whole notation.
    pub fn quote(&mut self, rule: &str, fragment: &str, values: &[Value]) -> Result<Match, Diagnostic> {
        self.run(&Quotation::new(rule, fragment)?, values)
    }

    /// Runs `quotation` with `values`.
    pub fn run(&mut self, quotation: &Quotation, values: &[Value]) -> Result<Match, Diagnostic> {
        self.engine
            .quoter(self.home)
            .quote(quotation, values, self.expansion)
            .map_err(|refusal| refusal.at_call(quotation))
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("input", self.input).finish_non_exhaustive()
    }
}
