//! Runs javac's parser and sakhar's over the same sources, and over mutants of them, and lists where they
//! disagree.

mod spans;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, ExitCode, Stdio};

use anyhow::{Context, Result};
use clap::Parser;
use java_grammar::{JavaParser, Release};
use peg_core::LineColumn;
use sakhar_benches::{Corpus, Jdk};

/// Lists where sakhar and the parser of javac (of JAVA_HOME, else PATH) disagree.
#[derive(Debug, Parser)]
struct Options {
    /// A folder or a zip file of sources [default: the JDK's src.zip]
    sources: Option<PathBuf>,
    /// The release to parse them as [default: the JDK's]
    #[arg(long)]
    release: Option<Release>,
    /// How many mutants to try: files with a token dropped, doubled, swapped or replaced
    #[arg(long, default_value_t = 20_000)]
    mutants: usize,
    /// The seed of the mutants
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Use only every Nth file
    #[arg(long, value_name = "N", default_value_t = std::num::NonZeroUsize::MIN)]
    every: std::num::NonZeroUsize,
}

/// Of the mutants that javac refuses, sakhar must refuse this share.
const REQUIRED_SHARE: f64 = 0.995;
/// Longer files are not mutated: they take longer and show nothing more.
const LONGEST_MUTATED: usize = 30_000;
/// What may replace a token, besides the other tokens of its file.
const REPLACEMENTS: &str = "var yield record sealed non-sealed permits when _ default enum goto void this super new \
    final static class instanceof case -> :: ... @ ? : < > & = ++ - . , ; ( ) [ ] { } 0 08 2147483648 1e999 'c' \"s\"";

struct Judge {
    java: Child,
    answers: BufReader<ChildStdout>,
    release: Release,
}

impl Judge {
    fn start(jdk: &Jdk, release: Release) -> Result<Self> {
        let mut java =
            jdk.program("Judge.java", &["-Xss64m"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        Ok(Self { answers: BufReader::new(java.stdout.take().context("no pipe")?), java, release })
    }

    /// The spans of `text` if javac accepts it, or else its first error.
    fn judge(&mut self, text: &str, with_spans: bool) -> Result<Result<BTreeSet<String>, String>> {
        let request = [
            &[self.release.number(), with_spans.into()][..],
            &(text.len() as u32).to_be_bytes(),
            text.as_bytes(),
        ];
        self.java.stdin.as_mut().context("no pipe")?.write_all(&request.concat())?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        Ok(match answer.strip_prefix("accepted") {
            Some(spans) => Ok(spans.split_whitespace().map(String::from).collect()),
            None => Err(answer.strip_prefix("refused ").context("javac's side ended")?.trim().into()),
        })
    }
}

fn main() -> Result<ExitCode> {
    let (options, jdk) = (Options::parse(), Jdk::find()?);
    let (corpus, release) =
        (Corpus::load(options.sources.as_deref(), &jdk)?, options.release.unwrap_or(jdk.release()));
    let (mut judge, mut parser) = (Judge::start(&jdk, release)?, JavaParser::new(release));
    let (mut counts, mut seeds) = (BTreeMap::<&str, usize>::new(), Vec::new());
    let mut count = |what: &'static str, by: usize| *counts.entry(what).or_default() += by;

    for (name, text) in corpus.0.iter().step_by(options.every.get()) {
        count("files", 1);
        match (judge.judge(text, true)?, parser.parse(text)) {
            (Ok(theirs), Ok(tree)) => {
                count("spans", theirs.len());
                let tokens = spans::tokens(tree.root());
                for span in theirs.symmetric_difference(&spans::spans(tree.root(), &tokens, jdk.version)) {
                    let start = span.split(':').nth(1).and_then(|start| start.parse().ok()).unwrap_or(0);
                    let side = if theirs.contains(span) { "javac" } else { "sakhar" };
                    println!("{name}:{}: only {side} has {span}", LineColumn::of(text, start));
                    count("spans that differ", 1);
                }
                seeds.extend(
                    (text.len() <= LONGEST_MUTATED && tokens.len() > 1).then_some((name, text, tokens)),
                );
            }
            (Err(_), Err(_)) => count("files that both refuse", 1),
            (Ok(_), Err(error)) => {
                println!("{name}:{error} (javac accepts it)");
                count("files that differ", 1);
            }
            (Err(error), Ok(_)) => {
                println!("{name}:{error} (sakhar accepts it)");
                count("files that differ", 1);
            }
        }
    }

    // A file is picked by one of its tokens, so that each token is as likely as any other.
    let totals: Vec<usize> = seeds
        .iter()
        .scan(0, |total, (.., tokens)| Some(std::mem::replace(total, *total + tokens.len())))
        .collect();
    let (total, mut random) = (
        seeds.iter().map(|(.., tokens)| tokens.len()).sum::<usize>(),
        fastrand::Rng::with_seed(options.seed),
    );
    for _ in (0..options.mutants).filter(|_| total > 0) {
        let pick = random.usize(..total);
        let (name, text, tokens) = &seeds[totals.partition_point(|&before| before <= pick) - 1];
        let (mutant, at) = mutate(text, tokens, &mut random);
        let place = LineColumn::of(&mutant, at);
        let line = mutant.lines().nth(place.line - 1).unwrap_or("").trim();
        match (judge.judge(&mutant, false)?, parser.parse(&mutant)) {
            (Ok(_), Ok(_)) => count("mutants that both accept", 1),
            (Err(_), Err(_)) => count("mutants that both refuse", 1),
            (Ok(_), Err(_)) => {
                println!("only sakhar refuses a mutant of {name}:{place}: {line}");
                count("mutants that only sakhar refuses", 1);
            }
            (Err(error), Ok(_)) => {
                println!("only javac refuses a mutant of {name}:{place} ({error}): {line}");
                count("mutants that only javac refuses", 1);
            }
        }
    }

    println!("\njavac {}, release {release}", jdk.version);
    counts.iter().for_each(|(what, count)| println!("{count:>10} {what}"));
    let get = |what: &str| counts.get(what).copied().unwrap_or(0);
    let (caught, missed) = (get("mutants that both refuse"), get("mutants that only javac refuses"));
    let share = if missed == 0 { 1.0 } else { caught as f64 / (caught + missed) as f64 };
    println!("{:>9.2}% of the mutants that javac refuses are refused", 100.0 * share);
    let agrees = get("files that differ") + get("spans that differ") == 0 && share >= REQUIRED_SHARE;
    Ok(if agrees { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// `text` with one token dropped, doubled, swapped with the next or replaced, and where that token is.
fn mutate(text: &str, tokens: &[Range<usize>], random: &mut fastrand::Rng) -> (String, usize) {
    let index = random.usize(..tokens.len() - 1);
    let (span, next) = (tokens[index].clone(), tokens[index + 1].clone());
    let (token, other) = (&text[span.clone()], &text[tokens[random.usize(..tokens.len())].clone()]);
    let stock: Vec<&str> = REPLACEMENTS.split_whitespace().collect();
    let (new, end) = match random.usize(..8) {
        0 | 1 => (String::new(), span.end),
        2 | 3 => (format!("{token} {token}"), span.end),
        4 | 5 => (format!("{} {token}", &text[next.clone()]), next.end),
        6 => (other.into(), span.end),
        _ => (stock[random.usize(..stock.len())].into(), span.end),
    };
    (format!("{} {new} {}", &text[..span.start], &text[end..]), span.start)
}
