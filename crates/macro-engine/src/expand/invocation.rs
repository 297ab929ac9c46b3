//! Does for an expander what it asks of its call.

use std::sync::Arc;

use super::fresh::Fresh;
use super::resources::Resources;
use super::walk::WalkTask;
use crate::code::{Diagnostic, Expansion, Match};
use crate::definition::{CallServices, Pattern, Quotation, Value};
use crate::host::Host;
use crate::language::{Language, value_at};

pub(crate) struct Invocation<'a> {
    pub(crate) resources: &'a mut Resources,
    pub(crate) fresh: &'a mut Fresh,
    /// What is left to do after the call, which includes rebuilding each match around it.
    pub(crate) tasks: &'a [WalkTask],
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

    fn enclosing(&self) -> Vec<Match> {
        let mut around = Vec::new();
        for task in self.tasks.iter().rev() {
            match task {
                WalkTask::Rebuild(code, _) if code.respacing().is_none() => around.push(code.clone()),
                WalkTask::Rewrap(outer, inner) => {
                    let first = around.len();
                    around.extend(
                        std::iter::successors(Some(outer.clone()), Match::unwrapped)
                            .take_while(|it| it != inner),
                    );
                    around[first..].reverse();
                }
                _ => {}
            }
        }
        around
    }

    fn host(&self) -> &dyn Host {
        self.home.host()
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
