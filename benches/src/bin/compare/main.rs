//! Runs sakhar and its peers in one run, and prints a table of ratios.

mod adopting;
mod bench;
mod editing;
mod growing;
mod java;
mod json;
mod lombok;
mod memoising;
mod processes;
mod reading;
mod row;
mod searching;
mod typing;
mod unadvised;

use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};

use anyhow::Result;
use clap::Parser;
use java_grammar::Release;
use sakhar_benches::{Corpus, Jdk};

use crate::bench::Bench;
use crate::row::Row;

/// Measures sakhar beside tree-sitter, ast-grep, javac, pest and peg. Exits with 1 if a "must" figure is missed.
#[derive(Debug, Parser)]
struct Options {
    /// A folder or a zip file of Java sources [default: the src.zip of the JDK]
    sources: Option<PathBuf>,
    /// The release to parse them as [default: the JDK's]
    #[arg(long)]
    release: Option<Release>,
    /// Run only these parts
    #[arg(long, value_delimiter = ',', value_parser = PARTS.map(|(name, _)| name))]
    only: Vec<String>,
    /// Only run this command, and print its peak memory
    #[arg(long, hide = true, num_args = 1.., allow_hyphen_values = true)]
    peak_of: Vec<String>,
    /// Only run this language server, and note the time of each of its messages in the file `tap`
    #[arg(long, hide = true, num_args = 1.., allow_hyphen_values = true)]
    tap: Vec<String>,
    /// Only parse a text with this many typedefs
    #[arg(long, hide = true)]
    typedefs: Option<usize>,
}

type Part = fn(&Bench) -> Result<Vec<Row>>;

const PARTS: [(&str, Part); 21] = [
    ("reading", Bench::reading),
    ("searching", Bench::searching),
    ("tree-sitter", Bench::against_tree_sitter),
    ("javac", Bench::against_javac),
    ("json", |_| json::rows()),
    ("pest", |_| unadvised::against_pest()),
    ("unmarked", Bench::without_marks),
    ("memoising", Bench::memoising),
    ("editing", Bench::editing),
    ("recovering", Bench::recovering),
    ("macros", Bench::with_macros),
    ("threads", Bench::threads),
    ("memory", Bench::memory),
    ("start-up", Bench::start_up),
    ("extending", Bench::extending),
    ("expanding", Bench::expanding),
    ("adopting", Bench::adopting),
    ("lombok", Bench::against_lombok),
    ("typing", Bench::behind_an_editor),
    ("scaling", Bench::scaling),
    ("growing", Bench::growing),
];

fn main() -> Result<ExitCode> {
    let (options, jdk) = (Options::parse(), Jdk::find()?);
    if let Some((program, arguments)) = options.peak_of.split_first() {
        println!("{}", sakhar_benches::run(Command::new(program).args(arguments).stdout(Stdio::null()))?);
        return Ok(ExitCode::SUCCESS);
    }
    if let Some((program, arguments)) = options.tap.split_first() {
        return typing::tap(Command::new(program).args(arguments)).map(|()| ExitCode::SUCCESS);
    }
    if let Some(count) = options.typedefs {
        return growing::parse_typedefs(count).map(|()| ExitCode::SUCCESS);
    }
    let corpus = Corpus::load(options.sources.as_deref(), &jdk)?;
    let bench = Bench {
        release: options.release.unwrap_or(jdk.release()),
        jdk,
        corpus,
        scratch: tempfile::tempdir()?,
    };
    println!(
        "{} files, {:.0} MB, release {}, JDK {}\n",
        bench.corpus.0.len(),
        bench.corpus.megabytes(),
        bench.release,
        bench.jdk.version
    );
    println!("| measure | sakhar | other | ratio | must | aim |\n|---|---|---|---|---|---|");
    let mut met = true;
    for (_, part) in PARTS
        .iter()
        .filter(|(name, _)| options.only.is_empty() || options.only.iter().any(|only| only == name))
    {
        for row in part(&bench)? {
            println!("{row}");
            met &= row.met;
        }
    }
    Ok(if met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
