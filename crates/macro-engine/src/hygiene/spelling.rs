//! Chooses the new names.

use hashbrown::{HashMap, HashSet};

use super::binders::{Binder, Binders, NameEdit};
use crate::code::Diagnostic;

impl Binders<'_> {
    /// Gives each renamed binder its name and the lowest number that makes a word which `file` lacks.
    pub(super) fn spell(mut self, file: &str) -> Result<Vec<NameEdit>, Diagnostic> {
        self.error.map_or(Ok(()), Err)?;
        self.binders.retain(|binder| binder.renamed);
        self.binders.sort_by_key(|binder| binder.name.span.start);
        let words =
            file.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '_' | '$'));
        let is_numbered = |word: &&str| word.ends_with(|c: char| c.is_ascii_digit());
        let mut taken: HashSet<String> = match self.binders.is_empty() {
            true => HashSet::new(),
            false => words.filter(is_numbered).map(String::from).collect(),
        };
        let mut counts = HashMap::<&str, usize>::new();
        for Binder { name, uses, .. } in self.binders {
            let count = counts.entry(name.text).or_default();
            let gap = if is_numbered(&name.text) { "_" } else { "" };
            let new = loop {
                *count += 1;
                let new = format!("{}{gap}{count}", name.text);
                if taken.insert(new.clone()) {
                    break new;
                }
            };
            self.edits.extend(uses.into_iter().chain([name.span]).map(|span| (span, new.clone())));
        }
        self.edits.sort_by_key(|(span, _)| (span.start, span.end));
        Ok(self.edits)
    }
}
