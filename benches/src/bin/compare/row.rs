//! One line of the table.

use std::fmt;

/// Our figure beside another, and the bounds on their ratio.
pub(crate) struct Row {
    what: String,
    ours: f64,
    other: f64,
    unit: &'static str,
    /// The ratio that must be reached, and the one aimed at.
    goals: Option<(f64, f64)>,
    pub(crate) met: bool,
}

impl Row {
    pub(crate) fn new(what: &str, ours: f64, other: f64, unit: &'static str) -> Self {
        Self { what: what.into(), ours, other, unit, goals: None, met: true }
    }

    pub(crate) fn speeds(what: &str, ours: f64, other: f64) -> Self {
        Self::new(what, ours, other, "MB/s")
    }

    pub(crate) fn times(what: &str, ours: f64, other: f64) -> Self {
        Self::new(what, ours * 1e3, other * 1e3, "ms")
    }

    pub(crate) fn at_least(self, must: f64, aim: f64) -> Self {
        Self { goals: Some((must, aim)), met: self.ours / self.other >= must, ..self }
    }

    pub(crate) fn at_most(self, must: f64, aim: f64) -> Self {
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
