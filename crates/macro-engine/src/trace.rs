//! Tells what a call was given and what it gave.

use crate::origin::Expansion;
use crate::{Diagnostic, Engine, Match, Severity};

/// Longer code is only measured, or tracing nested calls would take quadratic time.
const MOST_SHOWN: usize = 4096;

impl Engine {
    pub(crate) fn trace_call(&mut self, expansion: &Expansion, case: usize, input: &Match, result: &Match) {
        let (callee, Some(wanted)) = (&expansion.callee, &self.trace) else { return };
        let name = &callee.definition.name;
        if callee.is_built_in() || !wanted.is_empty() && !wanted.contains(name) {
            return;
        }
        let within = expansion
            .parent
            .as_ref()
            .map(|outer| format!(", in the result of `{}`", outer.callee.definition.name));
        let note =
            Diagnostic::new(Severity::Note, format!("`{name}` is called{}", within.unwrap_or_default()));
        let captures = callee.definition.cases[case].pattern.capture_names().into_iter().map(|capture| {
            let items: Vec<String> = input.captured(&capture).iter().map(shown).collect();
            format!("{capture} = {}", if items.is_empty() { "nothing".into() } else { items.join(", ") })
        });
        let lines = captures.chain([format!("it gives {}", shown(result))]);
        self.reports.push(lines.fold(note.at(expansion.place.clone()), Diagnostic::with_note));
    }
}

fn shown(code: &Match) -> String {
    match code.origin().filter(|_| code.len() <= MOST_SHOWN) {
        Some((unit, _)) => format!("`{}`", unit.parsed.language.host().fold(&code.text()).trim()),
        None => format!("about {} bytes of code", code.len()),
    }
}
