//! What every part of the comparison runs on.

use std::path::PathBuf;

use anyhow::Result;
use java_grammar::Release;
use sakhar_benches::{Corpus, Jdk};

pub(crate) struct Bench {
    pub(crate) jdk: Jdk,
    pub(crate) release: Release,
    pub(crate) corpus: Corpus,
    pub(crate) scratch: tempfile::TempDir,
}

impl Bench {
    /// The MB/s of a pass over the corpus that takes `seconds`.
    pub(crate) fn speed(&self, seconds: f64) -> f64 {
        self.corpus.megabytes() / seconds
    }

    /// A folder that holds the corpus.
    pub(crate) fn sources(&self) -> Result<PathBuf> {
        let folder = self.scratch.path().join("sources");
        if !folder.exists() {
            self.corpus.write_to(&folder)?;
        }
        Ok(folder)
    }
}
