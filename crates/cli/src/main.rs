//! The `sakhar` command.

mod arguments;
mod builds;
mod diagnostics;
mod progress;
mod trees;
mod watch;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use java_macros::{ParsedFile, Project, Report};

use crate::arguments::{Cli, Command, Common, TreeFormat};
use crate::diagnostics::show;
use crate::progress::Progress;

const FAULT_IN_INPUT: u8 = 1;
const WRONG_USE: u8 = 2;

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse_from(arguments::modernised(std::env::args_os().collect()));
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    let mut status = 0;
    match run(command, &common, &mut out, &mut status).and_then(|()| out.flush()) {
        // A reader that has seen enough, such as `head`, is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "error: {error}");
            WRONG_USE.into()
        }
        _ => status.into(),
    }
}

fn run(command: Command, common: &Common, out: &mut impl Write, status: &mut u8) -> io::Result<()> {
    let project = common.source.iter().fold(Project::new(), Project::source);
    let project = common.classpath.iter().fold(project, Project::classpath);
    let project = project.release(common.release).charset(common.charset.clone()).memo(common.memo);
    let progress = Progress::default();
    let project = progress.of(project.jobs(common.jobs.map_or(0, usize::from)));
    // Shows `report`, and says whether all is well.
    let mut tell = |report: &Report| {
        progress.clear();
        show(report, common);
        *status = match report {
            _ if report.is_ok() => 0,
            _ if report.is_misconfigured() => WRONG_USE,
            _ => FAULT_IN_INPUT,
        };
        report.is_ok()
    };
    match command {
        Command::Expand { file: Some(path), diff, step, build } => {
            let (file, report) = build.apply(project).expand_file(&path, step);
            tell(&report);
            file.map_or(Ok(()), |file| builds::print(&file, diff, &common.charset, out))
        }
        Command::Expand { build, .. } => build.expand(&build.apply(project), &mut tell).map(drop),
        Command::Watch(build) => watch::watch(&build, &build.apply(project).keep_jvm(), &mut tell),
        Command::Compile(compile) => compile.compile(&compile.build.apply(project), &mut tell).map(drop),
        Command::Run { main, arguments, compile } => {
            let project = compile.build.apply(project);
            let Some(classes) = compile.compile(&project, &mut tell)? else { return Ok(()) };
            if let Ok(mut java) = project.java_command(&classes, &main).map_err(|report| tell(&report)) {
                *status = builds::hand_over(java.args(arguments))?;
            }
            Ok(())
        }
        Command::Check { paths, stats } => {
            let started = Instant::now();
            let report = project.check(&paths);
            tell(&report);
            if stats { print_stats(&report, started.elapsed().as_secs_f64(), out) } else { Ok(()) }
        }
        Command::Parse { file, rule, format } => {
            let Ok(file) = project.parse(&file, rule.as_deref()).map_err(|report| tell(&report)) else {
                return Ok(());
            };
            match format {
                TreeFormat::Tree => trees::outline(file.root(), out),
                TreeFormat::Json => trees::json(file.root(), out),
                TreeFormat::Text => trees::text(&file, &common.charset, out),
            }
        }
        Command::Macros { file } => project
            .parse(&file, None)
            .map_err(|report| tell(&report))
            .map_or(Ok(()), |file| print_macros(&file, out)),
        Command::Classpath { cache_dir } => {
            let entries = project.cache_dir(Some(cache_dir)).runtime_classpath(&std::env::current_exe()?);
            let Ok(entries) = entries.map_err(|report| tell(&report)) else { return Ok(()) };
            writeln!(out, "{}", std::env::join_paths(entries).map_err(io::Error::other)?.display())
        }
        Command::Serve => {
            java_macros::serve(common.release, io::stdin(), io::stdout()).map_err(io::Error::other)
        }
    }
}

fn print_macros(file: &ParsedFile, out: &mut impl Write) -> io::Result<()> {
    file.macros().try_for_each(|definition| match definition.place() {
        Some(place) => writeln!(out, "{place}: {definition}"),
        None => writeln!(out, "{definition}"),
    })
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
