//! `rewrite`: prints the changes to each file, and may make them.

use std::io::{self, Write};
use std::time::Duration;

use java_macros::Project;
use macro_engine::{Diagnostic, DiagnosticKind, Source};
use peg_core::Parser;
use peg_rewrite::Rewrite;
use similar::TextDiff;

use super::job::{SearchJob, SearchedFile, at, refuse};
use super::saving::save;
use crate::arguments::SearchArguments;
use crate::diagnostics::Console;

pub(crate) fn rewrite(
    project: &Project,
    [pattern, replacement]: [&str; 2],
    search: &SearchArguments,
    write: bool,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(job) = SearchJob::new(project, pattern, search, console) else { return Ok(()) };
    if let Err(error) = Rewrite::new(job.queries.usual.clone(), replacement) {
        refuse(&error, "replacement", replacement, console);
        return Ok(());
    }
    let charset = &console.common.charset;
    let change = |SearchedFile { path, source, tree, parser, query, is_java }: SearchedFile<'_>| {
        let (old, name) = (source.text(), source.name());
        let new = Rewrite::new(query.clone(), replacement).and_then(|rewrite| rewrite.apply(parser, tree));
        let new = new.map_err(|error| at(&error, source))?;
        if new == old {
            return Ok(Vec::new());
        } else if is_java {
            check_java(parser, name, &new).map_err(|error| vec![error])?;
        }
        if write {
            let refuse = |error| {
                vec![
                    Diagnostic::error(format!("cannot write {name}: {error}"))
                        .with_kind(DiagnosticKind::File),
                ]
            };
            save(path, old, &new, charset, is_java).map_err(refuse)?;
        }
        // With very many changes, the shortest diff takes too long to find.
        let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old, &new);
        Ok(charset.encode(&diff.unified_diff().header(name, name).to_string()).into_owned())
    };
    job.run(change, console, out)
}

/// Makes the checks that Java's grammar leaves out, such as that a number fits its type.
fn check_java(parser: &mut Parser, name: &str, text: &str) -> Result<(), Diagnostic> {
    let tree = java_grammar::translate_escapes(text).ok().and_then(|input| parser.parse(input).ok());
    // What a macro makes of its arguments is its own affair.
    let errors =
        tree.map(|tree| java_grammar::check(&tree, |node| node.is_indexed() && node.name().contains(':')));
    errors.into_iter().flatten().next().map_or(Ok(()), |error| {
        let place = Source::new(format!("{name} (rewritten)"), text).place(error.span());
        Err(Diagnostic::error(format!("{name} is left as it is: {}", error.message()))
            .with_kind(DiagnosticKind::Rewrite)
            .at(place))
    })
}
