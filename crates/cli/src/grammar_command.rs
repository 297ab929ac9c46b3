//! `sakhar grammar`, which checks, prints or profiles a grammar, or makes Rust types for it.

use std::io::{self, Write};
use std::path::Path;

use macro_engine::DiagnosticKind;
use peg_core::Grammar;

use crate::arguments::GrammarCommand;
use crate::diagnostics::Console;
use crate::grammars::{load, unknown_rule, with_files};
use crate::profile;

pub(crate) fn run(
    command: GrammarCommand,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    match command {
        GrammarCommand::Check { file } => {
            with_files(&file, console, |read| ((), Grammar::check(&file, read)));
            Ok(())
        }
        GrammarCommand::Print { rule: Some(file), grammar: None } if is_file_name(&file) => {
            print(Some(Path::new(&file)), None, console, out)
        }
        GrammarCommand::Print { rule, grammar } => print(grammar.as_deref(), rule.as_deref(), console, out),
        GrammarCommand::Profile { paths, language } => profile::profile(&paths, &language, console, out),
        GrammarCommand::Trace { file, language } => profile::trace(&file, &language, console, out),
        GrammarCommand::Gen { file } => load(Some(&file), console)
            .map_or(Ok(()), |grammar| out.write_all(peg_codegen::module(&grammar).as_bytes())),
    }
}

/// No rule of Java has a dot or a slash in its name.
fn is_file_name(text: &str) -> bool {
    text.contains(|c: char| c == '.' || std::path::is_separator(c))
}

fn print(
    file: Option<&Path>,
    rule: Option<&str>,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(grammar) = load(file, console) else { return Ok(()) };
    let Some(name) = rule else { return write!(out, "{grammar}") };
    match grammar.rule(name) {
        Some(rule) => writeln!(out, "{rule}"),
        None => {
            let replacement = java_grammar::replacement_rule(name).filter(|_| file.is_none());
            console.refuse_as(
                DiagnosticKind::UnknownRule,
                unknown_rule(name, replacement, grammar.rule_names()),
            );
            Ok(())
        }
    }
}
