//! `study`, which compares memo strategies on files.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, DiagnosticKind, Source};
use peg_study::{Report, Study, StudyErrorKind};
use tempfile::NamedTempFile;

use crate::arguments::{StudyArguments, StudyFormat};
use crate::diagnostics::Console;
use crate::parsing::read;

pub(crate) fn study(
    arguments: &StudyArguments,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(parser) = arguments.language.parser(console) else { return Ok(()) };
    let Some(files) = files(arguments, console) else { return Ok(()) };
    // A study can take minutes, so the plot's place is tried first.
    if let Some(plot) = &arguments.plot
        && !can_take_plot(plot, files.iter().chain(&arguments.language.grammar), console)
    {
        return Ok(());
    }
    let sources: Vec<Source> =
        files.iter().step_by(arguments.every.get()).filter_map(|path| read(path, console)).collect();
    if console.status != 0 {
        return Ok(());
    }
    let Some(report) = run(Study::new(parser.grammar()), arguments, &sources, console) else { return Ok(()) };
    console.show(&warnings(&report, &sources));
    // The plot comes first, since the reader of the output may leave early.
    if let Some(plot) = &arguments.plot
        && let Err(error) = save(plot, &report.to_svg())
    {
        refuse_plot(plot, &error, console);
    }
    match arguments.format {
        StudyFormat::Table => write!(out, "{report}"),
        StudyFormat::Json => out.write_all(report.to_json().as_bytes()),
        StudyFormat::Csv => out.write_all(report.to_csv().as_bytes()),
    }
}

/// All the files, also those that `--every` skips. If it gives none, it has said why.
fn files(arguments: &StudyArguments, console: &mut Console<'_>) -> Option<Vec<PathBuf>> {
    console.require_paths(&arguments.paths)?;
    let files = arguments.language.files(&arguments.paths, console);
    if files.is_empty() {
        console.refuse(match arguments.language.grammar {
            Some(_) => "there are no files to study".into(),
            None => "there are no .java files to study; for another language, give --grammar".into(),
        });
        return None;
    }
    Some(files)
}

/// If it gives none, it has said why.
fn run<'a>(
    mut study: Study<'a>,
    arguments: &StudyArguments,
    sources: &'a [Source],
    console: &mut Console<'_>,
) -> Option<Report> {
    for source in sources {
        match arguments.language.input(source) {
            Ok(input) => study = study.text(source.name(), input),
            Err(error) => {
                let warning = Diagnostic::warning(format!("this file is left out: {}", error.message()));
                console.show(&[warning.with_kind(DiagnosticKind::Syntax).at(source.place(error.span()))]);
            }
        }
    }
    let study = arguments.strategies.iter().copied().fold(study, Study::strategy);
    let study = arguments.language.rule.iter().fold(study, Study::rule);
    let study = study.rounds(arguments.rounds.into()).on_progress(console.progress.of_parses());
    let report = study.run().map_err(|error| match error.kind() {
        StudyErrorKind::Syntax => {
            console.show(&[Diagnostic::error(error.to_string()).with_kind(DiagnosticKind::Syntax)])
        }
        StudyErrorKind::UnknownRule => console.refuse_as(DiagnosticKind::UnknownRule, error.to_string()),
        _ => console.refuse(error.to_string()),
    });
    report.ok()
}

/// One for all the files that do not parse, and one for each strategy that gave up.
fn warnings(report: &Report, sources: &[Source]) -> Vec<Diagnostic> {
    let faulty = report.syntax_errors().next().map(|(name, error)| {
        let message = match report.syntax_errors().len() - 1 {
            0 => format!("this file is left out: {}", error.message()),
            more => format!("this file is left out, with {more} more that do not parse: {}", error.message()),
        };
        let place = sources.iter().find(|source| source.name() == name).map(|it| it.place(error.span()));
        Diagnostic::warning(message).with_kind(DiagnosticKind::Syntax).at(place)
    });
    let gave_up = report.outcomes().iter().filter_map(|outcome| {
        let (strategy, file) = (outcome.name(), outcome.gave_up().next()?);
        let message = format!("`{strategy}` is not timed, because it gave up at a limit on {file}");
        Some(Diagnostic::warning(message).with_kind(DiagnosticKind::Limit))
    });
    faulty.into_iter().chain(gave_up).collect()
}

/// If it cannot, it has said why.
fn can_take_plot<'a>(
    plot: &Path,
    mut inputs: impl Iterator<Item = &'a PathBuf>,
    console: &mut Console<'_>,
) -> bool {
    let mut objection = || -> io::Result<Option<&str>> {
        if let Ok(real) = plot.canonicalize() {
            if inputs.any(|input| input.canonicalize().is_ok_and(|input| input == real)) {
                return Ok(Some("is an input of the study"));
            }
            // This also protects the files that a grammar imports.
            if !real.is_file() || !is_empty_or_svg(&real)? {
                return Ok(Some("exists and is not a plot"));
            }
            File::options().append(true).open(&real)?;
        }
        draft_beside(plot).map(|_| None)
    };
    match objection() {
        Ok(None) => return true,
        Ok(Some(why)) => console.refuse(format!("{} {why}; give --plot another file", plot.display())),
        Err(error) => refuse_plot(plot, &error, console),
    }
    false
}

fn is_empty_or_svg(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut start)?;
    Ok(start.is_empty() || start == b"<svg")
}

fn refuse_plot(plot: &Path, error: &io::Error, console: &mut Console<'_>) {
    // The full error would name the draft, which the user has never heard of.
    console.refuse_as(DiagnosticKind::File, format!("cannot write {}: {}", plot.display(), error.kind()));
}

/// A new temporary file, and the path that it is to replace. A link to that path stays a link.
fn draft_beside(plot: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let path = plot.canonicalize().or_else(|_| std::path::absolute(plot))?;
    // Unlike the crate's own way to make the file, this gives it the usual mode.
    let create = |draft: &Path| File::create_new(draft);
    let draft =
        tempfile::Builder::new().prefix(".sakhar-tmp-").make_in(path.parent().unwrap_or(&path), create)?;
    Ok((draft, path))
}

/// Writes the plot whole or not at all.
fn save(plot: &Path, svg: &str) -> io::Result<()> {
    let (mut draft, path) = draft_beside(plot)?;
    draft.write_all(svg.as_bytes())?;
    draft.persist(path).map(drop).map_err(|error| error.error)
}
