//! The `sakhar` command, which adds syntax to Java. `sakhar init` starts a project, and `sakhar --help` lists the rest.
//!
//! It holds only arguments, progress and printing. To do the same from Rust, use `java_macros` for projects,
//! `peg_core` and `peg_codegen` for grammars, and `sakhar_lsp` for editors.

// The modules are stages, and each uses only those before it:
//
// arguments, caxap        the command line
// progress, diagnostics   what goes to standard error
// trees, grammars         printing a tree, and loading a grammar
// init, builds, watch, parsing, profile, grammar_command, search, study    the commands
mod arguments;
mod builds;
mod caxap;
mod diagnostics;
mod grammar_command;
mod grammars;
mod init;
mod parsing;
mod profile;
mod progress;
mod search;
mod study;
mod trees;
mod watch;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use java_macros::{ParsedFile, Project, Report, SettingsFile};
use macro_engine::Diagnostic;

use crate::arguments::{Cli, Command, Common, GrammarArguments};
use crate::diagnostics::{Console, WRONG_USE};
use crate::progress::ProgressDisplay;

fn main() -> ExitCode {
    let Cli { command, mut common } = Cli::parse_from(caxap::modernised(std::env::args_os().collect()));
    let settings = settings_for(&command, &common);
    if let Ok(settings) = &settings {
        (common.release, common.charset) = (settings.release, settings.charset.clone().unwrap_or_default());
    }
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    let mut console = Console { common: &common, progress: ProgressDisplay::default(), status: 0 };
    let Ok(settings) = settings.map_err(|error| console.show(&[error])) else { return WRONG_USE.into() };
    match run(command, settings, &mut console, &mut out).and_then(|()| out.flush()) {
        // A reader that has seen enough, such as `head`, is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "error: {error}");
            WRONG_USE.into()
        }
        _ => console.status.into(),
    }
}

/// The options of the command line, and for the others those of the settings file in the current folder.
fn settings_for(command: &Command, common: &Common) -> Result<SettingsFile, Diagnostic> {
    let (given, file) = (common.settings(), Path::new(SettingsFile::NAME));
    match command {
        // The language server reads the file of each project that the editor opens.
        Command::Lsp { .. } | Command::Init { .. } | Command::Completions { .. } | Command::Serve => {
            Ok(given)
        }
        Command::Expand { build, .. } if common.for_build_tool => {
            let folder = std::env::current_dir().unwrap_or_default();
            given.clone().starting_from(&folder).write(&build.cache_dir.join(file)).map(|()| given)
        }
        _ if file.exists() => Ok(given.or(SettingsFile::read(file)?)),
        _ => Ok(given),
    }
}

fn run(
    command: Command,
    settings: SettingsFile,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let common = console.common;
    let base = Project::new()
        .library(java_macros_std::library())
        .memo(common.memo)
        .jobs(common.jobs.map_or(0, usize::from));
    let project =
        if settings.lombok { java_macros_std::in_place_of_lombok(base.clone()) } else { base.clone() };
    let project = console.progress.of(settings.apply(project));
    let mut tell = |report: &Report| console.tell(report);
    match command {
        Command::Expand { file: Some(path), diff, step, build, .. } => {
            let (file, report) = build.apply(project).expand_file(&path, step);
            tell(&report);
            file.map_or(Ok(()), |file| builds::print(&file, diff, &common.charset, out))
        }
        Command::Expand { build, print_declared, .. } => {
            let report = build.expand(&build.apply(project), &mut tell)?;
            report
                .declared()
                .iter()
                .filter(|_| print_declared)
                .try_for_each(|path| writeln!(out, "{}", path.display()))
        }
        Command::Watch(build) => watch::watch(&build, &build.apply(project).keep_jvm(), &mut tell),
        Command::Compile(compile) => compile.compile(&compile.build.apply(project), &mut tell).map(drop),
        Command::Run { main, arguments, compile } => {
            let project = compile.build.apply(project);
            let Some(classes) = compile.compile(&project, &mut tell)? else { return Ok(()) };
            if let Ok(mut java) = project.java_command(&classes.folder, &main).map_err(|report| tell(&report))
            {
                console.status = builds::hand_over(java.args(arguments), classes)?;
            }
            Ok(())
        }
        Command::Check { paths, stats, grammar, rule } => {
            let found = parsing::check(&project, &paths, &GrammarArguments { grammar, rule }, console);
            if stats { writeln!(out, "{found}") } else { Ok(()) }
        }
        Command::Parse { file, language, find, format } => {
            parsing::parse(&project, &file, &language, (find.as_deref(), format), console, out)
        }
        Command::Search { pattern, search, format } => {
            search::search(&project, &pattern, &search, format, console, out)
        }
        Command::Rewrite { pattern, replacement, search, write } => {
            search::rewrite(&project, [&pattern, &replacement], &search, write, console, out)
        }
        Command::Study(arguments) => study::study(&arguments, console, out),
        Command::Grammar(command) => grammar_command::run(command, console, out),
        Command::Macros { file } => project
            .parse(&file, None)
            .map_err(|report| tell(&report))
            .map_or(Ok(()), |file| print_macros(&file, out)),
        Command::Classpath { cache_dir } => {
            let entries = project.cache_dir(Some(cache_dir)).runtime_classpath(&std::env::current_exe()?);
            let Ok(entries) = entries.map_err(|report| tell(&report)) else { return Ok(()) };
            writeln!(out, "{}", std::env::join_paths(entries).map_err(io::Error::other)?.display())
        }
        Command::Init { folder, build } => init::init(&folder, build, console, out),
        Command::Lsp { java_server, run_bodies, cache_dir, .. } => {
            let server = sakhar_lsp::Server::new(base).settings(settings).cache_dir(cache_dir);
            let server = java_server.into_iter().fold(server, sakhar_lsp::Server::java_server);
            console.status = (!server.run_bodies(run_bodies).serve()?).into();
            Ok(())
        }
        Command::Completions { shell } => {
            // It would panic on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "sakhar", &mut script);
            out.write_all(&script)
        }
        Command::Serve => {
            java_macros::serve(common.release(), io::stdin(), io::stdout()).map_err(io::Error::other)
        }
    }
}

fn print_macros(file: &ParsedFile, out: &mut impl Write) -> io::Result<()> {
    file.document().macros().try_for_each(|definition| match definition.place() {
        Some(place) => writeln!(out, "{place}: {definition}"),
        None => writeln!(out, "{definition}"),
    })
}
