//! The `sakhar` command.

mod arguments;
mod diagnostics;
mod trees;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::{ColorChoice, Parser};
use java_macros::{Project, Report};

use crate::arguments::{Cli, Command, Common, Expand, TreeFormat};

const FAULT_IN_INPUT: u8 = 1;
const WRONG_USE: u8 = 2;

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse_from(arguments::modernised(std::env::args_os().collect()));
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    let (report, printed) = run(command, &common, &mut out);
    show(&report, &common);
    match printed.and_then(|()| out.flush()) {
        // A reader that has seen enough, such as `head`, is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "error: cannot write to standard output: {error}");
            WRONG_USE.into()
        }
        _ if report.is_ok() => ExitCode::SUCCESS,
        _ if report.is_misconfigured() => WRONG_USE.into(),
        _ => FAULT_IN_INPUT.into(),
    }
}

fn run(command: Command, common: &Common, out: &mut impl Write) -> (Report, io::Result<()>) {
    let project = common.source.iter().fold(Project::new(), Project::source);
    let project = project.release(common.release).charset(common.charset.clone()).memo(common.memo);
    let project = project.jobs(common.jobs.map_or(0, usize::from));
    match command {
        Command::Expand(options) => (expand(project, options), Ok(())),
        Command::Check { paths, stats } => {
            let started = Instant::now();
            let report = project.check(&paths);
            let printed =
                if stats { print_stats(&report, started.elapsed().as_secs_f64(), out) } else { Ok(()) };
            (report, printed)
        }
        Command::Classpath { cache_dir } => {
            let command = std::env::current_exe().unwrap_or_else(|_| "sakhar".into());
            match project.cache_dir(Some(cache_dir)).runtime_classpath(&command) {
                Ok(entries) => {
                    let joined = std::env::join_paths(entries).map_err(io::Error::other);
                    (Report::default(), joined.and_then(|joined| writeln!(out, "{}", joined.display())))
                }
                Err(report) => (report, Ok(())),
            }
        }
        Command::Serve => (
            Report::default(),
            java_macros::serve(common.release, io::stdin(), io::stdout()).map_err(io::Error::other),
        ),
        Command::Parse { file, rule, format } => match (project.parse(&file, rule.as_deref()), format) {
            (Err(report), _) => (report, Ok(())),
            (Ok(file), TreeFormat::Tree) => (Report::default(), trees::outline(file.root(), out)),
            (Ok(file), TreeFormat::Json) => (Report::default(), trees::json(file.root(), out)),
            (Ok(file), TreeFormat::Text) => (Report::default(), trees::text(&file, &common.charset, out)),
        },
    }
}

fn expand(project: Project, options: Expand) -> Report {
    let project = options.classpath.iter().fold(project, Project::classpath);
    let project = options.binary.into_iter().filter(|_| options.cache).fold(project, Project::class_output);
    project
        .output(options.output)
        .cache_dir(options.cache.then_some(options.cache_dir))
        .hygiene(options.hygiene)
        .dump_macro_files(options.dump)
        .expand()
}

fn print_stats(report: &Report, seconds: f64, out: &mut impl Write) -> io::Result<()> {
    let (files, bytes) = (report.files(), report.bytes());
    let errors = report.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).count();
    writeln!(
        out,
        "{files} files, {bytes} bytes, {errors} errors, {seconds:.3} s, {:.1} MB/s",
        bytes as f64 / 1e6 / seconds
    )
}

fn show(report: &Report, common: &Common) {
    let color = match common.color {
        ColorChoice::Auto => anstream::ColorChoice::Auto,
        ColorChoice::Always => anstream::ColorChoice::Always,
        ColorChoice::Never => anstream::ColorChoice::Never,
    };
    let mut err = anstream::AutoStream::new(io::stderr().lock(), color);
    // With nowhere to report to, the exit status still tells.
    _ = report
        .diagnostics()
        .iter()
        .try_for_each(|diagnostic| diagnostics::print(diagnostic, common.message_format, &mut err));
}
