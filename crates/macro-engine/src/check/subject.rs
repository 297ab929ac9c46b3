//! One pattern of a macro, while it is checked.

use crate::code::{Match, Source};
use crate::expand::Resources;
use crate::language::{Language, Resolved};

pub(super) struct Subject<'r, 'a> {
    pub(super) resources: &'r mut Resources,
    pub(super) language: &'a Language,
    pub(super) resolved: &'a Resolved,
    /// The index of the pattern.
    pub(super) case: usize,
}

impl Subject<'_, '_> {
    /// What the macro's rule matches at the start of `text`.
    pub(super) fn call(&mut self, text: &str) -> Option<Match> {
        self.resources.parsers.parse(self.language, self.resolved.rule(), &Source::new("", text), false).ok()
    }
}
