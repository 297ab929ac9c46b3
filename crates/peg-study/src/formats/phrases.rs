//! The words and figures that the table and the plot share.

use crate::counting::MOST_GIVEN_UP;
use crate::report::{Outcome, Report};
use crate::statistics::Verdict;

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// With three significant digits, or more if they stand before the point.
pub(super) fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

/// A name without the characters that would steer a terminal, or that XML forbids.
pub(super) fn printable(name: &str) -> String {
    name.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

pub(super) fn heading(report: &Report) -> String {
    let extent = &report.extent;
    format!("{}, {} bytes, {}", plural(extent.texts, "file"), extent.bytes, plural(extent.rounds, "round"))
}

pub(super) fn verdict(outcome: &Outcome, next: Option<&str>) -> String {
    let next = next.unwrap_or_default();
    match outcome.verdict() {
        Verdict::Faster => format!("faster than {next}"),
        Verdict::Slower => format!("slower than {next}"),
        Verdict::Noise => format!("noise against {next}"),
        Verdict::TooFewRounds => "too few rounds".into(),
        Verdict::Last => String::new(),
        Verdict::NotComparable => {
            let count = outcome.gave_up().len();
            let more = if count == MOST_GIVEN_UP { " or more" } else { "" };
            format!("not comparable: gave up on {}{more}", plural(count, "file"))
        }
    }
}
