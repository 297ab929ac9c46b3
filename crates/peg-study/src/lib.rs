//! Compares memo strategies on a grammar and some texts, and says which differences are real.
//!
//! ```
//! use peg_study::Study;
//! use peg_study::peg_core::{Grammar, MemoStrategy};
//!
//! let grammar = Grammar::new(r#"item ::= "(" item ")" "!" | "(" item ")" | "x""#)?;
//! let report = Study::new(&grammar)
//!     .text("nested", "((((x))))")
//!     .strategy(MemoStrategy::None)
//!     .strategy(MemoStrategy::Flat)
//!     .run()?;
//! println!("{report}");
//! assert_eq!(report.outcomes().len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - A [`Study`] holds the texts and the strategies. [`Study::memo`] adds a memo of your own.
//! - Its [`Report`] displays as a table, and can be written as JSON, CSV or SVG.
//! - Each strategy has an [`Outcome`], with its counts, the [`Spread`] of its speed, and a [`Verdict`].

// The stages, in order. Each uses only those before it.

// Why a study gave no report.
mod error;

// Medians, and the test that tells a difference from noise.
mod statistics;

// The texts, and how each is to be parsed.
mod workload;

// The pass that counts, and is not timed.
mod counting;

// The rounds that are timed, and count nothing.
mod timing;

// The measurements, ranked and judged.
mod report;

// A report as a table, as data and as a plot.
mod formats;

// The builder that runs all of the above.
mod study;

pub use peg_core;

pub use crate::error::{StudyError, StudyErrorKind};
pub use crate::report::{Outcome, Report};
pub use crate::statistics::{Spread, Verdict};
pub use crate::study::Study;
