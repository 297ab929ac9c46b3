//! Runs sakhar and its peers in one run, and prints a table of ratios.

mod java;
mod json;
mod processes;

use std::fmt;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use java_grammar::Release;
use sakhar_benches::{Corpus, Jdk};

/// Measures sakhar beside tree-sitter, javac, pest and peg. Exits with 1 if a "must" figure is missed.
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
}

type Part = fn(&Bench) -> Result<Vec<Row>>;

const PARTS: [(&str, Part); 10] = [
    ("tree-sitter", Bench::against_tree_sitter),
    ("javac", Bench::against_javac),
    ("json", |_| json::rows()),
    ("macros", Bench::with_macros),
    ("threads", Bench::threads),
    ("memory", Bench::memory),
    ("start-up", Bench::start_up),
    ("extending", Bench::extending),
    ("expanding", Bench::expanding),
    ("scaling", Bench::scaling),
];

struct Bench {
    jdk: Jdk,
    release: Release,
    corpus: Corpus,
    scratch: tempfile::TempDir,
}

impl Bench {
    /// A folder that holds the corpus.
    fn sources(&self) -> Result<PathBuf> {
        let folder = self.scratch.path().join("sources");
        if !folder.exists() {
            self.corpus.write_to(&folder)?;
        }
        Ok(folder)
    }
}

/// Our figure beside another, and the bounds on their ratio.
struct Row {
    what: String,
    ours: f64,
    other: f64,
    unit: &'static str,
    /// The ratio that must be reached, and the one aimed at.
    goals: Option<(f64, f64)>,
    met: bool,
}

impl Row {
    fn new(what: &str, ours: f64, other: f64, unit: &'static str) -> Self {
        Self { what: what.into(), ours, other, unit, goals: None, met: true }
    }

    fn speeds(what: &str, ours: f64, other: f64) -> Self {
        Self::new(what, ours, other, "MB/s")
    }

    fn times(what: &str, ours: f64, other: f64) -> Self {
        Self::new(what, ours * 1e3, other * 1e3, "ms")
    }

    fn at_least(self, must: f64, aim: f64) -> Self {
        Self { goals: Some((must, aim)), met: self.ours / self.other >= must, ..self }
    }

    fn at_most(self, must: f64, aim: f64) -> Self {
        Self { goals: Some((must, aim)), met: self.ours / self.other <= must, ..self }
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits =
            |value: f64| format!("{value:.0$}", (2.0 - value.log10().floor()).clamp(0.0, 3.0) as usize);
        let short = |value: f64| {
            if value.fract() == 0.0 {
                format!("{value}")
            } else {
                digits(value).trim_end_matches('0').trim_end_matches('.').into()
            }
        };
        let ratio = |value: f64, write: &dyn Fn(f64) -> String| {
            if value < 0.5 { format!("1/{}", write(1.0 / value)) } else { write(value) + "x" }
        };
        let (must, aim) =
            self.goals.map(|(must, aim)| (ratio(must, &short), ratio(aim, &short))).unwrap_or_default();
        let Self { what, ours, other, unit, .. } = self;
        let (ratio, missed) = (ratio(ours / other, &digits), if self.met { "" } else { " MISSED" });
        write!(
            f,
            "| {what} | {} {unit} | {} {unit} | {ratio}{missed} | {must} | {aim} |",
            digits(*ours),
            digits(*other)
        )
    }
}

fn main() -> Result<ExitCode> {
    let (options, jdk) = (Options::parse(), Jdk::find()?);
    if let Some((program, arguments)) = options.peak_of.split_first() {
        println!("{}", sakhar_benches::run(std::process::Command::new(program).args(arguments))?);
        return Ok(ExitCode::SUCCESS);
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
