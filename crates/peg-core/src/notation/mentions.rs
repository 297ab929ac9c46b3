//! Finds where the files of a grammar name its rules, for an editor.

use std::ops::Range;
use std::path::PathBuf;

use super::cursor::NotationCursor;
use super::files::Files;
use crate::definition::{Expr, ExprKind, GrammarDraft};

/// One place at which a grammar names a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// The full name of the rule.
    pub rule: String,
    /// The file, as it was read.
    pub file: PathBuf,
    /// The bytes of the name, without the namespace that may be written before it.
    pub span: Range<usize>,
    /// Whether the rule is defined here.
    pub is_definition: bool,
}

pub(crate) fn mentions(files: &Files<'_>, draft: &GrammarDraft) -> Vec<Mention> {
    let mention = |rule: &str, span: Option<Range<usize>>, is_definition: bool| {
        let (file, start, text) = files.text_at(span?.start)?;
        let mut cursor = NotationCursor::new(text);
        // The span of a reference may take in the brackets around it.
        while cursor.eat_spaced("(") {}
        let first = cursor.at;
        let (is_quoted, written) = (cursor.peek() == Some('`'), cursor.any_name().ok()??);
        let own = if is_quoted { &*written } else { written.rsplit('.').next()? };
        let span = start + if is_quoted { first } else { cursor.at - own.len() }..start + cursor.at;
        rule.ends_with(own).then(|| Mention { rule: rule.into(), file: file.into(), span, is_definition })
    };
    let mut found =
        Vec::from_iter(draft.rules.iter().filter_map(|rule| mention(&rule.name, rule.span.clone(), true)));
    let bodies = draft.rules.iter().flat_map(|rule| rule.exprs().map(|expr| (expr, &rule.parameters[..])));
    let changes = draft.changes.iter().flat_map(|(target, change)| [target].into_iter().chain(change.expr()));
    for (expr, parameters) in bodies.chain(changes.map(|expr: &Expr| (expr, &[][..]))) {
        found.extend(expr.descendants().filter_map(|part| match part.kind() {
            ExprKind::Rule(name) | ExprKind::Instance(name, _) if !parameters.contains(name) => {
                mention(name, part.span(), false)
            }
            _ => None,
        }));
    }
    // An inline rule is also a reference to itself, and `+/` holds its operand twice.
    found.sort_by(|one, other| {
        (&one.file, one.span.start, &one.rule).cmp(&(&other.file, other.span.start, &other.rule))
    });
    found.dedup_by(|later, first| {
        (&later.file, &later.span, &later.rule) == (&first.file, &first.span, &first.rule)
    });
    found
}
