//! Loads the grammar that a command is to use, and runs `sakhar grammar`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, Source};
use peg_core::{Grammar, GrammarError, closest_name};

use crate::arguments::GrammarCommand;
use crate::diagnostics::Console;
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
            console.refuse(unknown_rule(name, replacement, grammar.rule_names()));
            Ok(())
        }
    }
}

pub(crate) fn unknown_rule<'a>(
    name: &str,
    meant: Option<&'a str>,
    known: impl Iterator<Item = &'a str>,
) -> String {
    let known: Vec<&str> = known.collect();
    let within = known.iter().copied().find(|rule| rule.rsplit('.').next() == Some(name));
    match meant
        .or(within)
        .or_else(|| closest_name(name, known.iter().filter_map(|rule| rule.rsplit('.').next())))
    {
        Some(near) => format!("`{name}` is not a rule; did you mean `{near}`?"),
        None => format!("`{name}` is not a rule"),
    }
}

/// The grammar in `file`, or else that of Java. If it gives none, it has said why.
pub(crate) fn load(file: Option<&Path>, console: &mut Console<'_>) -> Option<Grammar> {
    let Some(file) = file else { return Some(console.common.release.grammar()) };
    with_files(file, console, |read| match Grammar::load(file, read) {
        Ok(grammar) => (Some(grammar), Vec::new()),
        Err(error) => (None, vec![error]),
    })?
}

type Read<'a> = &'a mut dyn FnMut(&Path) -> io::Result<String>;

/// Lets `work` read `file` and its imports, and shows what it finds in them.
fn with_files<T>(
    file: &Path,
    console: &mut Console<'_>,
    work: impl FnOnce(Read<'_>) -> (T, Vec<GrammarError>),
) -> Option<T> {
    if file.symlink_metadata().is_err() {
        console.refuse(format!("{} does not exist", file.display()));
        return None;
    }
    let (mut sources, mut undecoded) = (HashMap::<PathBuf, Source>::new(), None);
    let (result, findings) = work(&mut |path| match console.common.charset.read(path) {
        Ok(source) => Ok(sources.entry(path.into()).or_insert(source).text().to_owned()),
        Err(error) => {
            let cause =
                error.message().trim_start_matches(&format!("cannot read {}: ", path.display())).to_owned();
            undecoded = error.place().is_some().then_some(error);
            Err(io::Error::other(cause))
        }
    });
    let located = |finding: &GrammarError| {
        let place = finding.file().and_then(|file| Some(sources.get(file)?.place(finding.span()?)));
        if finding.is_warning() {
            Diagnostic::warning(finding.message())
        } else {
            Diagnostic::error(finding.message())
        }
        .at(place)
    };
    console.show(&undecoded.map_or_else(|| findings.iter().map(located).collect(), |error| vec![error]));
    Some(result)
}
