//! Compares the memo strategies on Java sources, and prints tables and a plot.

use std::fmt::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use anyhow::Result;
use clap::Parser;
use java_grammar::{JavaParser, Release};
use peak_alloc::PeakAlloc;
use peg_core::{Coverage, Memo, MemoEntry, MemoKey, MemoStrategy};
use sakhar_benches::{Corpus, Jdk};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const STRATEGIES: &str =
    "auto none nested flat limited:1 limited:2 limited:4 limited:8 limited:10 limited:16";

/// Compares the memo strategies, as they are and with every rule memoised.
#[derive(Debug, Parser)]
struct Options {
    /// A folder or a zip file of Java sources [default: the src.zip of the JDK]
    sources: Option<PathBuf>,
    /// With every rule memoised, which is slow, use only every Nth file
    #[arg(long, value_name = "N", default_value = "25")]
    every: NonZeroUsize,
    /// Write a plot of the speeds to this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// How often a memo was asked, had the answer, and was given one.
type Counts = Arc<[AtomicU64; 3]>;

/// A strategy that is counted, and perhaps given every rule.
struct Studied {
    memo: Box<dyn Memo>,
    coverage: Coverage,
    counts: Counts,
}

impl Studied {
    fn count(&self, which: usize) {
        // Only this thread writes.
        self.counts[which].store(self.counts[which].load(Relaxed) + 1, Relaxed);
    }
}

impl Memo for Studied {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.count(0);
        self.memo.get(key).inspect(|_| self.count(1))
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        if self.memo.coverage() != Coverage::Nothing {
            self.count(2);
            self.memo.insert(key, entry);
        }
    }

    fn clear(&mut self) {
        self.memo.clear();
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}

struct Run<'a> {
    /// The seconds of each file with its name, slowest first.
    times: Vec<(f64, &'a str)>,
    gave_up: usize,
    peak_megabytes: f64,
    counts: [u64; 3],
}

impl<'a> Run<'a> {
    fn of(
        files: &[&'a (String, String)],
        release: Release,
        strategy: MemoStrategy,
        every_rule: bool,
    ) -> Self {
        let (memo, counts, mut times, mut gave_up) =
            (strategy.memo(), Counts::default(), Vec::with_capacity(files.len()), 0);
        let coverage = if every_rule { Coverage::Everything } else { memo.coverage() };
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        let mut parser =
            JavaParser::with_memo(release, Box::new(Studied { memo, coverage, counts: counts.clone() }));
        for (name, text) in files {
            let start = Instant::now();
            gave_up += usize::from(parser.parse(text).is_err());
            times.push((start.elapsed().as_secs_f64(), name.rsplit('/').next().unwrap_or(name)));
        }
        times.sort_by(|one, other| other.0.total_cmp(&one.0));
        let peak_megabytes = HEAP.peak_usage().saturating_sub(before) as f64 / 1e6;
        Self { times, gave_up, peak_megabytes, counts: [0, 1, 2].map(|which| counts[which].load(Relaxed)) }
    }

    fn seconds(&self) -> f64 {
        self.times.iter().map(|(seconds, _)| seconds).sum()
    }
}

fn main() -> Result<()> {
    let (options, jdk) = (Options::parse(), Jdk::find()?);
    let corpus = Corpus::load(options.sources.as_deref(), &jdk)?;
    let fields = (
        String::new(),
        format!("class Big {{\n{}}}\n", (0..65_000).map(|n| format!("    long f{n};\n")).collect::<String>()),
    );
    let mut series = Vec::new();
    for (title, every_rule) in [("Optimised", false), ("Every rule memoised", true)] {
        let files: Vec<_> =
            corpus.0.iter().step_by(if every_rule { options.every.get() } else { 1 }).collect();
        let megabytes = files.iter().map(|(_, text)| text.len()).sum::<usize>() as f64 / 1e6;
        println!("### {title}: {} files, {megabytes:.0} MB\n", files.len());
        println!(
            "| strategy | total s | ms a file | MB/s | peak heap MB | entries | hit rate | gave up | slowest files, ms | 65,000 fields, ms / MB |"
        );
        println!("|{}", "---|".repeat(10));
        let mut speeds = Vec::new();
        // With every rule memoised all the time, `auto` is `flat`.
        for name in STRATEGIES.split(' ').filter(|&name| !(every_rule && name == "auto")) {
            let [run, big] = [&files[..], &[&fields]]
                .map(|files| name.parse().map(|it| Run::of(files, jdk.release(), it, every_rule)));
            let (run, big) = (run?, big?);
            let slowest =
                run.times.iter().take(2).map(|(seconds, name)| {
                    format!("{} {:.0}", name.trim_end_matches(".java"), seconds * 1e3)
                });
            let ([asked, found, entries], seconds) = (run.counts, run.seconds());
            println!(
                "| `{name}` | {seconds:.1} | {:.2} | {:.1} | {:.0} | {entries} | {:.1}% | {} | {} | {:.0} / {:.0} |",
                seconds * 1e3 / files.len() as f64,
                megabytes / seconds,
                run.peak_megabytes,
                100.0 * found as f64 / asked.max(1) as f64,
                run.gave_up + big.gave_up,
                slowest.collect::<Vec<_>>().join(", "),
                big.seconds() * 1e3,
                big.peak_megabytes,
            );
            speeds.push((name, megabytes / seconds));
        }
        println!();
        series.push((title, speeds));
    }
    options.plot.map_or(Ok(()), |path| Ok(std::fs::write(path, plot(&series)?)?))
}

/// A bar for each strategy, all on one scale.
fn plot(series: &[(&str, Vec<(&str, f64)>)]) -> Result<String> {
    let fastest = series.iter().flat_map(|(_, speeds)| speeds).map(|(_, speed)| *speed).fold(0.0, f64::max);
    let (mut body, mut y) = (String::new(), 0);
    for ((title, speeds), colour) in series.iter().zip(["#2a6fb0", "#c8702a"]) {
        y += 30;
        writeln!(body, r#"<text x="10" y="{y}" font-weight="bold">{title}, MB/s</text>"#)?;
        for (name, speed) in speeds {
            y += 20;
            let width = 480.0 * speed / fastest;
            writeln!(body, r#"<text x="90" y="{y}" text-anchor="end">{name}</text>"#)?;
            writeln!(
                body,
                r#"<rect x="100" y="{}" width="{width:.1}" height="14" fill="{colour}"/>"#,
                y - 12
            )?;
            writeln!(body, r#"<text x="{:.0}" y="{y}">{speed:.1}</text>"#, 106.0 + width)?;
        }
    }
    let frame = format!(
        r#"xmlns="http://www.w3.org/2000/svg" width="640" height="{}" font-family="sans-serif" font-size="13""#,
        y + 15
    );
    Ok(format!("<svg {frame}>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"))
}
