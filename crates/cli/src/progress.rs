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
            project.on_progress(move |done, total| progress.set(done, total))
        } else {
            project
        }
    }

    fn set(&self, done: usize, total: usize) {
        let (started, bar) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if started.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            let style = || {
                ProgressStyle::with_template("{wide_bar} {pos}/{len} files")
                    .unwrap_or(ProgressStyle::default_bar())
            };
            bar.get_or_insert_with(|| ProgressBar::new(total as u64).with_style(style()))
                .set_position(done as u64);
        }
    }

    pub(crate) fn clear(&self) {
        let (_, bar) = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
