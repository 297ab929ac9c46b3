//! Stops a macro that never ends, before it takes all the time or memory.

use crate::code::{Diagnostic, DiagnosticKind, Expansion, Match};

/// How many results may lie inside each other.
const MAX_DEPTH: usize = 10_000;
/// How many calls one call in a user's file may lead to.
const MAX_CALLS: usize = 1_000_000;
/// How many bytes the result of one call may have, beyond those of the call.
const MAX_BYTES: usize = 64 << 20;

pub(super) fn check_count(depth: usize, calls: usize, expansion: &Expansion) -> Result<(), Diagnostic> {
    let limit = match (depth > MAX_DEPTH, calls > MAX_CALLS) {
        (false, false) => return Ok(()),
        (true, _) => format!("{MAX_DEPTH} levels"),
        (_, true) => format!("{MAX_CALLS} calls"),
    };
    Err(expansion.blame(
        Diagnostic::error(format!("its expansion has not ended after {limit}"))
            .with_kind(DiagnosticKind::Limit),
    ))
}

pub(super) fn check_size(result: &Match, expansion: &Expansion) -> Result<(), Diagnostic> {
    let written = expansion.place.as_ref().map_or(0, |place| place.span().len());
    if result.len() > MAX_BYTES + written {
        let message = format!("its expansion grows past {} MiB", MAX_BYTES >> 20);
        return Err(expansion.blame(Diagnostic::error(message).with_kind(DiagnosticKind::Limit)));
    }
    Ok(())
}
