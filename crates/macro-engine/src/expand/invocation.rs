//! Does for an expander what it asks of its call.

use std::sync::Arc;

use super::fresh::Fresh;
use super::resources::Resources;
use crate::code::{Diagnostic, Expansion, Match};
use crate::definition::{CallServices, Pattern, Quotation, Value};
use crate::language::{Language, value_at};

pub(crate) struct Invocation<'a> {
    pub(crate) resources: &'a mut Resources,
    pub(crate) fresh: &'a mut Fresh,
    /// The pattern that the call matched.
    pub(crate) pattern: &'a Pattern,
    /// The language of the macro's quotations.
    pub(crate) home: &'a Language,
    pub(crate) expansion: &'a Arc<Expansion>,
}

impl CallServices for Invocation<'_> {
    fn value(&self, input: &Match, path: &str) -> Result<Value, Diagnostic> {
        value_at(self.pattern, input, path, self.home)
    }

    fn fresh_name(&mut self, hint: &str) -> String {
        self.fresh.name(hint, self.expansion.place.as_ref().map_or("", |call| call.source().text()))
    }

    fn rematch(&mut self, code: &Match, pattern: &str) -> Result<Option<Match>, Diagnostic> {
        self.resources.rematcher.rematch(&mut self.resources.parsers, self.home, code, pattern)
    }

    fn run(&mut self, quotation: &Quotation, values: &[Value]) -> Result<Match, Diagnostic> {
        let result = self.resources.quoter(self.home).quote(quotation, values, self.expansion);
        result.map_err(|refusal| refusal.at_call(quotation))
    }
}
