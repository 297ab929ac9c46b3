//! A report for a terminal: the speeds, the counts, and how to read them.

use std::fmt;

use super::phrases::{figure, heading, plural, printable, verdict};
use crate::report::{Outcome, Report};
use crate::statistics::{MARGIN, Spread, rounds_needed};

/// A round that is shorter measures mostly the caches and the clock.
const SHORTEST_ROUND_SECONDS: f64 = 0.01;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", heading(self))?;
        let ratio = self.baseline.as_ref().map_or("ratio".into(), |name| format!("ratio to {name}"));
        let titles =
            ["strategy", "MB/s", "least", "greatest", &ratio, "least", "greatest", "wins", "verdict"];
        columns(f, titles, self.rows().map(|(outcome, next)| speeds(outcome, next)))?;
        writeln!(f)?;
        let titles = ["strategy", "questions", "hits", "hit rate", "entries", "slowest ms", "slowest file"];
        columns(f, titles, self.outcomes.iter().map(counts))?;
        let notes = notes(self);
        if !notes.is_empty() {
            writeln!(f, "\n{}", notes.join("\n"))?;
        }
        Ok(())
    }
}

fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "-".into())
}

fn speeds(outcome: &Outcome, next: Option<&str>) -> [String; 9] {
    let cells = |spread: Option<Spread>| {
        [Spread::median, Spread::least, Spread::greatest].map(|part| or_dash(spread.map(part).map(figure)))
    };
    let ([speed, least, greatest], [ratio, low, high]) = (cells(outcome.speed()), cells(outcome.ratio()));
    let wins = or_dash(outcome.wins.map(|wins| wins.to_string()));
    [outcome.name().into(), speed, least, greatest, ratio, low, high, wins, verdict(outcome, next)]
}

fn counts(outcome: &Outcome) -> [String; 7] {
    let (questions, hits) = (outcome.questions(), outcome.hits());
    [
        outcome.name().into(),
        questions.to_string(),
        hits.to_string(),
        or_dash((questions > 0).then(|| format!("{:.1}%", 100.0 * hits as f64 / questions as f64))),
        outcome.entries().to_string(),
        or_dash(outcome.slowest().map(|(_, time)| figure(time.as_secs_f64() * 1e3))),
        or_dash(outcome.slowest().map(|(name, _)| name.into())),
    ]
}

fn notes(report: &Report) -> Vec<String> {
    let (extent, timed, mut notes) = (&report.extent, report.timed(), Vec::new());
    if timed > 1 {
        notes.push(match report.wins_needed() {
            Some(needed) => format!(
                "A win is a round more than {:.0}% faster than the next strategy. \"Faster\" takes {needed} wins of {}.",
                100.0 * MARGIN,
                extent.rounds
            ),
            None => format!("A verdict on {timed} strategies takes at least {} rounds.", rounds_needed(timed)),
        });
    }
    let fastest = report.outcomes.first().and_then(Outcome::speed);
    if fastest.is_some_and(|speed| extent.bytes as f64 / 1e6 / speed.median() < SHORTEST_ROUND_SECONDS) {
        notes.push("The rounds are very short, so these speeds may not hold for more text.".into());
    }
    if !extent.syntax_errors.is_empty() {
        notes.push(format!("Left out for syntax errors: {}.", plural(extent.syntax_errors.len(), "file")));
    }
    notes
}

/// The first and the last column hold words, and those between them hold figures.
fn columns<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    titles: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> fmt::Result {
    let rows = rows.map(|row| row.map(|cell| printable(&cell)));
    let rows: Vec<[String; N]> = [titles.map(printable)].into_iter().chain(rows).collect();
    let length = |cell: &String| cell.chars().count();
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| length(&row[at])).max().unwrap_or(0));
    for row in &rows {
        let padded = row.iter().zip(widths).enumerate().map(|(at, (cell, width))| {
            let padding = " ".repeat(width - length(cell));
            if at == 0 || at == N - 1 { format!("{cell}{padding}") } else { padding + cell }
        });
        writeln!(f, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
