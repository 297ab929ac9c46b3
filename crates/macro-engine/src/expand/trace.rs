//! Tells what a call was given and what it gave.

use peg_core::Expr;

use crate::code::{Diagnostic, DiagnosticKind, Expansion, Match, Severity};
use crate::language::host_of;

/// Longer code is only measured, or tracing nested calls would take quadratic time.
const MOST_SHOWN: usize = 4096;

/// The note for a call that matched `pattern`, if its macro is one of those `wanted`.
pub(super) fn trace_note(
    wanted: &[String],
    expansion: &Expansion,
    pattern: &Expr,
    input: &Match,
    result: &Match,
) -> Option<Diagnostic> {
    let name = &expansion.callee.name;
    if expansion.callee.is_built_in() || !wanted.is_empty() && !wanted.contains(name) {
        return None;
    }
    let within = expansion.parent.as_ref().map(|outer| format!(", in the result of `{}`", outer.callee.name));
    let note = Diagnostic::new(Severity::Note, format!("`{name}` is called{}", within.unwrap_or_default()))
        .with_kind(DiagnosticKind::Trace);
    let captures = pattern.capture_names().into_iter().map(|capture| {
        let items: Vec<String> = input.captured(&capture).iter().map(shown).collect();
        format!("{capture} = {}", if items.is_empty() { "nothing".into() } else { items.join(", ") })
    });
    let lines = captures.chain([format!("it gives {}", shown(result))]);
    Some(lines.fold(note.at(expansion.place.clone()), Diagnostic::with_note))
}

fn shown(code: &Match) -> String {
    match code.origin().filter(|_| code.len() <= MOST_SHOWN) {
        Some((unit, _)) => format!("`{}`", host_of(&*unit.parsed.dialect).fold(&code.text()).trim()),
        None => format!("about {} bytes of code", code.len()),
    }
}
