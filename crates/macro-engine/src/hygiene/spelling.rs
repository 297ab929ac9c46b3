//! Chooses the new names.

use hashbrown::HashMap;

use super::binders::{Binder, Binders};
use crate::code::Diagnostic;
use crate::host::NameEdits;

impl Binders<'_> {
    /// Gives each renamed binder its name and the lowest number that makes a word which `file` lacks.
    pub(super) fn spell(mut self, file: &str) -> Result<NameEdits, Diagnostic> {
        if let Some(first) = self.reports.iter().position(Diagnostic::is_error) {
            return Err(self.reports.swap_remove(first));
        }
        let mut renamed: Vec<&Binder<'_>> = self.binders.iter().filter(|binder| binder.renamed).collect();
        renamed.sort_by_key(|binder| binder.name.span.start);
        let words =
            file.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !matches!(c, '_' | '$'));
        let is_numbered = |word: &&str| word.ends_with(|c: char| c.is_ascii_digit());
        let mut taken = self.reserved;
        if !renamed.is_empty() {
            taken.extend(words.filter(is_numbered).map(String::from));
        }
        let (mut counts, mut names, mut edits) = (HashMap::<&str, usize>::new(), HashMap::new(), Vec::new());
        for Binder { name, uses, .. } in renamed {
            let count = counts.entry(name.text).or_default();
            let gap = if is_numbered(&name.text) { "_" } else { "" };
            let new = loop {
                *count += 1;
                let new = format!("{}{gap}{count}", name.text);
                if taken.insert(new.clone()) {
                    break new;
                }
            };
            edits.extend(uses.iter().chain([&name.span]).map(|span| (span.clone(), new.clone())));
            names.insert(name.span.start, new);
        }
        for (span, binder, text) in self.edits {
            let name = binder.map(|id| &self.binders[id.index()].name);
            let name = name.map_or("", |name| names.get(&name.span.start).map_or(name.text, String::as_str));
            edits.push((span, format!("{name}{text}")));
        }
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        Ok((edits, self.reports))
    }
}
