//! `grammar profile` and `grammar trace`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, DiagnosticKind, Severity, Source};
use peg_core::{Event, Parser, Profile};

use crate::arguments::GrammarArguments;
use crate::diagnostics::Console;
use crate::parsing::{located, read};
use crate::trees::{Printer, excerpt, indented};

fn observe(
    parser: &mut Parser,
    language: &GrammarArguments,
    source: &Source,
    observer: &mut dyn FnMut(Event<'_>),
) -> Option<Diagnostic> {
    let input = match language.input(source) {
        Ok(input) => input,
        Err(error) => {
            return Some(
                Diagnostic::error(error.message())
                    .with_kind(DiagnosticKind::Syntax)
                    .at(source.place(error.span())),
            );
        }
    };
    parser.observe(input, language.options(), observer).err().map(|error| located(&error, source))
}

pub(crate) fn profile(
    paths: &[PathBuf],
    language: &GrammarArguments,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (Some(mut parser), mut profile) = (language.parser(console), Profile::default()) else {
        return Ok(());
    };
    let mut bytes = 0;
    for path in language.files(paths, console) {
        let error = read(&path, console)
            .inspect(|source| bytes += source.text().len() as u64)
            .and_then(|source| observe(&mut parser, language, &source, &mut |event| profile.add(&event)));
        console.show(error.as_slice());
    }
    let (rules, printer) =
        (profile.rules(), Printer::new(parser.grammar().rule_names(), &console.common.charset));
    // The rules of Java are not the user's to change.
    let mut slow: HashMap<&str, String> =
        language.grammar.iter().flat_map(|_| parser.grammar().slow_rules()).collect();
    let notes = rules
        .iter()
        .filter_map(|(rule, _)| Some(format!("`{}` {}", printer.shown(rule), slow.remove(rule)?)));
    let worst = rules.first().filter(|(_, it)| language.grammar.is_some() && it.backtracked > bytes).map(|(rule, it)| {
        format!(
            "`{}` matches and gives up {} bytes, in a text of {bytes}. Put its likeliest alternative first, or write what \
             its alternatives share once, in front of them",
            printer.shown(rule),
            it.backtracked
        )
    });
    let notes = notes
        .chain(worst)
        .map(|note| Diagnostic::new(Severity::Note, note).with_kind(DiagnosticKind::Grammar));
    console.show(&notes.collect::<Vec<_>>());
    let width = rules.iter().map(|(rule, _)| printer.shown(rule).chars().count()).max().unwrap_or(0).max(4);
    writeln!(
        out,
        "{:width$} {:>12} {:>12} {:>12} {:>12}",
        "rule", "calls", "failures", "backtracked", "memo hits"
    )?;
    rules.iter().try_for_each(|(rule, it)| {
        let rule = printer.shown(rule);
        writeln!(
            out,
            "{rule:width$} {:12} {:12} {:12} {:12}",
            it.calls, it.failures, it.backtracked, it.memo_hits
        )
    })
}

/// A call with none inside it takes one line, and any other a line where it begins and one where it ends.
pub(crate) fn trace(
    path: &Path,
    language: &GrammarArguments,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(mut parser) = language.parser(console) else { return Ok(()) };
    let Some(source) = read(path, console) else { return Ok(()) };
    let grammar = parser.grammar().clone();
    let printer = Printer::new(grammar.rule_names(), &console.common.charset);
    let (mut depth, mut is_line_open, mut written) = (0, false, Ok(()));
    let mut write = |event: Event<'_>| -> io::Result<()> {
        match event {
            Event::Enter { rule, offset, .. } => {
                let separator = if std::mem::replace(&mut is_line_open, true) { "\n" } else { "" };
                depth += 1;
                write!(out, "{separator}{}{} at {offset}", indented(depth - 1), printer.shown(rule))
            }
            Event::Leave { rule, span, is_memo_hit, .. } => {
                depth -= 1;
                if !std::mem::take(&mut is_line_open) {
                    write!(out, "{}{}", indented(depth), printer.shown(rule))?;
                }
                match span {
                    Some(span) => {
                        write!(out, " matches {span:?} {:?}", excerpt(&source.text()[span.clone()], 40))?
                    }
                    None => write!(out, " fails")?,
                }
                writeln!(out, "{}", if is_memo_hit { " (memo)" } else { "" })
            }
            _ => Ok(()),
        }
    };
    let error = observe(&mut parser, language, &source, &mut |event| {
        if written.is_ok() {
            written = write(event);
        }
    });
    console.show(error.as_slice());
    written
}
