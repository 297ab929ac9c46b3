//! What an expander is given.

use std::fmt;
use std::sync::Arc;

use crate::origin::Expansion;
use crate::{Diagnostic, Engine, Language, Match, Quotation, Value};

/// One call of a macro, while it is being expanded.
pub struct Call<'a> {
    pub(crate) engine: &'a mut Engine,
    pub(crate) input: &'a Match,
    /// The language of the macro's quotations.
    pub(crate) home: &'a Language,
    pub(crate) expansion: &'a Arc<Expansion>,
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

    /// Parses `fragment` with `rule`, in the language where the macro was defined. `#1`, `#2`, … in it stand
    /// for `values`; [`Quotation::new`] has the whole notation.
    pub fn quote(&mut self, rule: &str, fragment: &str, values: &[Value]) -> Result<Match, Diagnostic> {
        self.run(&Quotation::new(rule, fragment)?, values)
    }

    /// Runs `quotation` with `values`.
    pub fn run(&mut self, quotation: &Quotation, values: &[Value]) -> Result<Match, Diagnostic> {
        self.engine.quoter(self.home).quote(quotation, values, self.expansion)
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("input", self.input).finish_non_exhaustive()
    }
}
