//! A report for other programs. JSON and CSV have the same fields for a strategy.

use serde_json::{Map, Value, json};

use crate::report::{Outcome, Report};
use crate::statistics::Spread;

type Field = (&'static str, Value);

fn fields(outcome: &Outcome, next: Option<&str>) -> Vec<Field> {
    let (speed, ratio, slowest) = (outcome.speed(), outcome.ratio(), outcome.slowest());
    vec![
        ("strategy", outcome.name().into()),
        ("speed_median", speed.map(Spread::median).into()),
        ("speed_least", speed.map(Spread::least).into()),
        ("speed_greatest", speed.map(Spread::greatest).into()),
        ("ratio_median", ratio.map(Spread::median).into()),
        ("ratio_least", ratio.map(Spread::least).into()),
        ("ratio_greatest", ratio.map(Spread::greatest).into()),
        ("verdict", outcome.verdict().name().into()),
        ("against", next.into()),
        ("wins", outcome.wins.into()),
        ("questions", outcome.questions().into()),
        ("hits", outcome.hits().into()),
        ("entries", outcome.entries().into()),
        ("gave_up", outcome.gave_up().len().into()),
        ("syntax_errors", outcome.tally.syntax_errors.len().into()),
        ("slowest_file", slowest.map(|(name, _)| name).into()),
        ("slowest_seconds", slowest.map(|(_, time)| time.as_secs_f64()).into()),
    ]
}

impl Report {
    /// One JSON object and a line end. It also holds the speed of each strategy in each round.
    pub fn to_json(&self) -> String {
        let strategy = |(outcome, next): (&Outcome, Option<&str>)| {
            let lists = [
                ("speeds", outcome.timing.speeds.clone().into()),
                ("gave_up_on", outcome.gave_up().collect()),
            ];
            let fields = fields(outcome, next).into_iter().chain(lists);
            fields.map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>()
        };
        let report = json!({
            "files": self.extent.texts,
            "bytes": self.extent.bytes,
            "rounds": self.extent.rounds,
            "baseline": self.baseline,
            "wins_needed": self.wins_needed(),
            "left_out": self.syntax_errors().map(|(name, _)| name).collect::<Value>(),
            "strategies": self.rows().map(strategy).collect::<Value>(),
        });
        format!("{report:#}\n")
    }

    /// A line of titles, and a line for each strategy. Fields are quoted as in RFC 4180.
    pub fn to_csv(&self) -> String {
        let rows: Vec<_> = self.rows().map(|(outcome, next)| fields(outcome, next)).collect();
        let line = |row: &[Field], cell: fn(&Field) -> String| {
            row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
        };
        let titles = rows.first().map(|row| line(row, |(title, _)| (*title).into()));
        titles.into_iter().chain(rows.iter().map(|row| line(row, |(_, value)| csv_cell(value)))).collect()
    }
}

fn csv_cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) if text.contains([',', '"', '\n', '\r']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        Value::String(text) => text.clone(),
        number => number.to_string(),
    }
}
