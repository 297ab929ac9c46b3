//! Loads the grammar that a command is to use, and shows what is wrong with it.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, DiagnosticKind, Source};
use peg_core::{Grammar, GrammarError, closest_name};

use crate::diagnostics::Console;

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
    let Some(file) = file else { return Some(console.common.release().grammar()) };
    with_files(file, console, |read| match Grammar::load(file, read) {
        Ok(grammar) => (Some(grammar), Vec::new()),
        Err(error) => (None, vec![error]),
    })?
}

pub(crate) type ReadGrammarFile<'a> = &'a mut dyn FnMut(&Path) -> io::Result<String>;

/// Lets `work` read `file` and its imports, and shows what it finds in them.
pub(crate) fn with_files<T>(
    file: &Path,
    console: &mut Console<'_>,
    work: impl FnOnce(ReadGrammarFile<'_>) -> (T, Vec<GrammarError>),
) -> Option<T> {
    if file.symlink_metadata().is_err() {
        console.refuse_as(DiagnosticKind::File, format!("{} does not exist", file.display()));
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
        .with_kind(DiagnosticKind::Grammar)
        .at(place)
    };
    console.show(&undecoded.map_or_else(|| findings.iter().map(located).collect(), |error| vec![error]));
    Some(result)
}
