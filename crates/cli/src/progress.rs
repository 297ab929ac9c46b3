//! Shows how far a long run has got, on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use java_macros::Project;

/// A run that is over by then shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

/// When the current run began to report, and its bar.
#[derive(Clone, Default)]
pub(crate) struct ProgressDisplay(Arc<Mutex<(Option<Instant>, Option<ProgressBar>)>>);

impl ProgressDisplay {
    /// `project`, reporting here.
    pub(crate) fn of(&self, project: Project) -> Project {
        let progress = self.clone();
        if io::stderr().is_terminal() {
            project.on_progress(move |done, total| progress.set(done, total, "files"))
        } else {
            project
        }
    }

    /// A callback for a study, reporting here.
    pub(crate) fn of_parses(&self) -> impl Fn(usize, usize) + use<> {
        let progress = io::stderr().is_terminal().then(|| self.clone());
        move |done, total| progress.iter().for_each(|progress| progress.set(done, total, "parses"))
    }

    fn set(&self, done: usize, total: usize, unit: &str) {
        let (started, bar) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if started.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            let style = || {
                ProgressStyle::with_template(&format!("{{wide_bar}} {{pos}}/{{len}} {unit}"))
                    .unwrap_or(ProgressStyle::default_bar())
            };
            let bar = bar.get_or_insert_with(|| ProgressBar::new(total as u64).with_style(style()));
            if bar.length() != Some(total as u64) {
                bar.set_length(total as u64);
            }
            bar.set_position(done as u64);
        }
    }

    pub(crate) fn clear(&self) {
        let (_, bar) = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
