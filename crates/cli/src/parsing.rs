//! `check` and `parse`, for Java and for any other grammar.

use std::collections::BTreeSet;
use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use java_grammar::SyntaxError;
use java_macros::Project;
use macro_engine::{Diagnostic, DiagnosticKind, Source};
use peg_core::{Grammar, Input, Node, ParseError, ParseOptions, Parser, Spec, Tree};

use crate::arguments::{GrammarArguments, TreeFormat};
use crate::diagnostics::Console;
use crate::grammars::{self, unknown_rule};
use crate::trees::{Printer, places};

/// How much was checked.
pub(crate) struct Stats {
    files: usize,
    bytes: u64,
    errors: usize,
    started: Instant,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { files, bytes, errors, .. }, seconds) = (self, self.started.elapsed().as_secs_f64());
        let speed = *bytes as f64 / 1e6 / seconds;
        write!(f, "{files} files, {bytes} bytes, {errors} errors, {seconds:.3} s, {speed:.1} MB/s")
    }
}

impl GrammarArguments {
    /// A parser for it. If it gives none, it has said why.
    pub(crate) fn parser(&self, console: &mut Console<'_>) -> Option<Parser> {
        let grammar = grammars::load(self.grammar.as_deref(), console)?;
        if let Some(rule) = self.rule.as_deref().filter(|rule| grammar.rule(rule).is_none()) {
            console.refuse_as(DiagnosticKind::UnknownRule, unknown_rule(rule, None, grammar.rule_names()));
            return None;
        }
        Some(Parser::with_memo(&grammar, console.common.memo.memo()))
    }

    pub(crate) fn options(&self) -> ParseOptions<'_> {
        self.rule.as_deref().into_iter().fold(ParseOptions::new(), ParseOptions::rule)
    }

    /// What the grammar is to see of `source`. Java translates its escapes first.
    pub(crate) fn input<'s>(&self, source: &'s Source) -> Result<Input<'s>, SyntaxError> {
        match self.grammar {
            Some(_) => Ok(source.text().into()),
            None => java_grammar::translate_escapes(source.text()),
        }
    }

    /// `paths`, with the files under each folder in its place. Hidden files are left out, and for Java all but
    /// its sources.
    pub(crate) fn files(&self, paths: &[PathBuf], console: &mut Console<'_>) -> Vec<PathBuf> {
        let is_shown = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let is_source =
            |path: &Path| self.grammar.is_some() || path.extension().is_some_and(|it| it == "java");
        let mut files = Vec::new();
        for path in paths {
            if !path.is_dir() {
                files.push(path.clone());
                continue;
            }
            for entry in walkdir::WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_shown) {
                match entry {
                    Ok(entry) => {
                        files.extend(Some(entry.into_path()).filter(|path| path.is_file() && is_source(path)))
                    }
                    Err(error) => {
                        console.show(&[Diagnostic::error(error.to_string()).with_kind(DiagnosticKind::File)])
                    }
                }
            }
        }
        files
    }
}

/// The text of `path`. If it gives none, it has said why.
pub(crate) fn read(path: &Path, console: &mut Console<'_>) -> Option<Source> {
    if path.symlink_metadata().is_err() {
        console.refuse_as(DiagnosticKind::File, format!("{} does not exist", path.display()));
        return None;
    }
    console.common.charset.read(path).map_err(|error| console.show(&[error])).ok()
}

pub(crate) fn located(error: &ParseError, source: &Source) -> Diagnostic {
    let outer =
        Diagnostic::error(error.message()).with_kind(error.kind().into()).at(source.place(error.span()));
    error
        .inside_token()
        .into_iter()
        .fold(outer, |outer, inner| outer.with_related(source.place(inner.span()), inner.message()))
}

/// The tree, or the number of the errors that it has shown.
fn parse_text<'s>(
    parser: &mut Parser,
    language: &GrammarArguments,
    source: &'s Source,
    console: &mut Console<'_>,
) -> Result<Tree<'s>, usize> {
    let (tree, errors) = parser.recover(source.text(), language.options());
    console.show(&errors.iter().map(|error| located(error, source)).collect::<Vec<_>>());
    if errors.is_empty() { Ok(tree) } else { Err(errors.len()) }
}

pub(crate) fn check(
    project: &Project,
    paths: &[PathBuf],
    language: &GrammarArguments,
    console: &mut Console<'_>,
) -> Stats {
    let mut stats = Stats { files: 0, bytes: 0, errors: 0, started: Instant::now() };
    if language.grammar.is_none() {
        let report = project.check(paths);
        console.tell(&report);
        let errors = report.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).count();
        return Stats { files: report.files(), bytes: report.bytes(), errors, ..stats };
    }
    let Some(mut parser) = language.parser(console) else { return Stats { errors: 1, ..stats } };
    for path in language.files(paths, console) {
        let source = read(&path, console);
        stats.files += 1;
        stats.bytes += source.as_ref().map_or(0, |source| source.text().len() as u64);
        stats.errors +=
            source.map_or(1, |source| parse_text(&mut parser, language, &source, console).err().unwrap_or(0));
    }
    stats
}

/// What to find, and how to print it.
type Request<'a> = (Option<&'a str>, Option<TreeFormat>);

pub(crate) fn parse(
    project: &Project,
    path: &Path,
    language: &GrammarArguments,
    request: Request<'_>,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    if language.grammar.is_none() {
        let Ok(file) = project.parse(path, language.rule.as_deref()).map_err(|report| console.tell(&report))
        else {
            return Ok(());
        };
        return print(
            path,
            file.root(),
            file.document().languages().map(|it| it.grammar()),
            request,
            console,
            out,
        );
    }
    let Some(mut parser) = language.parser(console) else { return Ok(()) };
    let Some(source) = read(path, console) else { return Ok(()) };
    let Ok(tree) = parse_text(&mut parser, language, &source, console) else { return Ok(()) };
    print(path, tree.root(), [parser.grammar()], request, console, out)
}

fn print<'g>(
    path: &Path,
    root: Node<'_>,
    grammars: impl IntoIterator<Item = &'g Grammar>,
    (find, format): Request<'_>,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let grammars: Vec<&Grammar> = grammars.into_iter().collect();
    let printer = Printer::new(grammars.iter().flat_map(|it| it.rule_names()), &console.common.charset);
    match (find.map(|rule| spec_for(rule, &grammars, &printer)), format) {
        (None, format) => printer.tree(root, format.unwrap_or(TreeFormat::Tree), out),
        (Some(Err(message)), _) => {
            console.refuse_as(DiagnosticKind::UnknownRule, message);
            Ok(())
        }
        (Some(Ok(spec)), Some(format)) => printer.matches(root, &spec, format, out),
        (Some(Ok(spec)), None) => places(root, &spec, path, out),
    }
}

/// The matches of the rule or the macro that a user calls `wanted`, or why `grammars` have none of that name.
fn spec_for<'t>(
    wanted: &'t str,
    grammars: &[&'t Grammar],
    printer: &Printer<'_>,
) -> Result<Spec<'t, Node<'t>>, String> {
    let rules: BTreeSet<&str> = grammars.iter().flat_map(|grammar| grammar.rule_names()).collect();
    // The rule of a macro is `module:Name`, and a spec knows only of namespaces.
    let is_macro = |rule: &&str| rule.strip_suffix(wanted).is_some_and(|module| module.ends_with(':'));
    let macros = rules.iter().copied().filter(is_macro).map(Spec::rule);
    let checked = || grammars.iter().map(|grammar| Spec::checked_rule(grammar, wanted));
    let spec = checked().find_map(Result::ok).into_iter().chain(macros).reduce(Spec::or);
    spec.ok_or_else(|| match checked().find_map(Result::err) {
        Some(error) if rules.iter().all(|&rule| printer.shown(rule) == rule) => error.message().into(),
        // The name that is suggested should be the one that trees show.
        _ => unknown_rule(wanted, None, printer.names()),
    })
}
