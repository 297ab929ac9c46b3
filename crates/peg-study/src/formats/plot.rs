//! A report as a picture. Each strategy has a bar for its median speed, a line from its least speed to its greatest,
//! and a dot for each round. The scale starts at zero.

use super::phrases::{figure, heading, printable, verdict};
use crate::report::{Outcome, Report};
use crate::statistics::Spread;

// In pixels.
const PADDING: usize = 12;
const TOP: usize = 52;
const ROW: usize = 26;
const BARS: usize = 420;
const CHARACTER: usize = 8;

const LEGEND: &str = "MB/s. Bar: median. Line: least to greatest. Dots: rounds.";

impl Report {
    /// A plot of the speeds with their spread, as an SVG document.
    pub fn to_svg(&self) -> String {
        let label = |(outcome, next): (&Outcome, Option<&str>)| {
            let speed = outcome.speed().map(|speed| figure(speed.median()));
            let parts = speed.into_iter().chain([verdict(outcome, next)]).filter(|part| !part.is_empty());
            parts.collect::<Vec<_>>().join(", ")
        };
        let labels: Vec<String> = self.rows().map(label).collect();
        let left = 2 * PADDING + widest(self.outcomes.iter().map(Outcome::name));
        let width = left + BARS + 2 * PADDING + widest(labels.iter().map(String::as_str));
        let height = TOP + ROW * labels.len() + PADDING;
        let fastest =
            self.outcomes.iter().filter_map(Outcome::speed).map(Spread::greatest).fold(0.0, f64::max);
        let x = |speed: f64| left as f64 + BARS as f64 * speed / fastest;

        let mut lines = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
            ),
            r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
            format!(r#"<text x="{PADDING}" y="22" font-weight="bold">{}</text>"#, heading(self)),
            format!(r#"<text x="{PADDING}" y="40" fill="dimgray">{LEGEND}</text>"#),
        ];
        for (row, (outcome, label)) in self.outcomes.iter().zip(&labels).enumerate() {
            let y = TOP + ROW * row + ROW / 2;
            let text = |x: usize, anchor: &str, text: &str| {
                format!(r#"<text x="{x}" y="{}" text-anchor="{anchor}">{}</text>"#, y + 4, escaped(text))
            };
            lines.push(text(left - PADDING, "end", outcome.name()));
            let Some(speed) = outcome.speed() else {
                lines.push(text(left, "start", label));
                continue;
            };
            let (length, from, to) = (x(speed.median()) - x(0.0), x(speed.least()), x(speed.greatest()));
            lines.push(format!(
                r#"<rect x="{left}" y="{}" width="{length:.1}" height="18" fill="lightsteelblue"/>"#,
                y - 9
            ));
            lines.push(format!(
                r#"<path d="M{from:.1} {}v10m0 -5H{to:.1}m0 -5v10" stroke="black" fill="none"/>"#,
                y - 5
            ));
            let dot =
                |&speed: &f64| format!(r#"<circle cx="{:.1}" cy="{y}" r="2.5" opacity="0.4"/>"#, x(speed));
            lines.extend(outcome.timing.speeds.iter().map(dot));
            lines.push(text(left + BARS + PADDING, "start", label));
        }
        lines.join("\n") + "\n</svg>\n"
    }
}

/// An estimate, since the viewer chooses the font.
fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    CHARACTER * texts.map(|text| text.chars().count()).max().unwrap_or(0)
}

/// For the content of an element. No name goes into an attribute.
fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
