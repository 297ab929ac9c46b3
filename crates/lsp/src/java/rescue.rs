//! Gives jdtls the sources of a build that it has failed to import, as when there is no network or a plug-in is not
//! installed. It would report no error at all in those files.
//!
//! Once jdtls says that it is ready, it is asked for its Java projects. The source sets that are in none of them become
//! one project of sakhar's making, and the question is repeated until that has been imported too.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::eclipse::EclipseProject;
use super::setup;
use crate::protocol::{path_of, real_path};
use crate::transport::{Outbox, items};
use crate::workspace::SourceSets;

/// The id of the question.
pub(super) const QUESTION: &str = "projects";
const INTERVAL: Duration = Duration::from_millis(500);
const MOST_QUESTIONS: usize = 120;

#[derive(Default)]
pub(super) struct Rescue {
    project: Option<EclipseProject>,
    /// When to ask next.
    pub(super) due: Option<Instant>,
    questions: usize,
}

impl Rescue {
    /// Takes note of a `language/status` of jdtls.
    pub(super) fn note_status(&mut self, status: &Value, sets: &SourceSets) {
        if status["type"] == "ServiceReady"
            && self.questions == 0
            && sets.all.iter().any(|(set, _)| set.has_build_file())
        {
            self.due = Some(Instant::now());
        }
    }

    pub(super) fn ask_if_due(&mut self, java: &Outbox) {
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            self.questions += 1;
            java.request(
                QUESTION,
                "workspace/executeCommand",
                json!({ "command": "java.project.getAll", "arguments": [] }),
            );
        }
    }

    /// Takes the answer, and says whether the new project has now been imported.
    pub(super) fn take_answer(&mut self, answer: &Value, sets: &SourceSets, java: &Outbox) -> bool {
        let imported: Vec<PathBuf> =
            items(answer).iter().filter_map(|uri| Some(real_path(&path_of(uri.as_str()?)?))).collect();
        if self.project.is_none() {
            let built = sets.all.iter().map(|(set, _)| set).filter(|set| set.has_build_file());
            let lost = built.filter(|set| set.project.as_ref().is_some_and(|it| !imported.contains(it)));
            let folders: Vec<PathBuf> =
                lost.flat_map(|set| set.folders.clone()).filter(|it| it.is_dir()).collect();
            // The folders of classes are those of the last build, and would hide the sources.
            let jars: Vec<PathBuf> =
                setup::classpath(sets).into_iter().filter(|entry| entry.is_file()).collect();
            self.project =
                (!folders.is_empty()).then(|| EclipseProject::new("sources", &folders, &jars).ok()).flatten();
            let added = Vec::from_iter(self.project.iter().map(|it| it.root.clone()));
            added.first().inspect(|_| {
                java.notify("workspace/didChangeWorkspaceFolders", setup::folder_change(&added, &[]))
            });
        }
        let is_imported = self.project.as_ref().is_some_and(|it| imported.contains(&it.root));
        self.due = (self.project.is_some() && !is_imported && self.questions < MOST_QUESTIONS)
            .then(|| Instant::now() + INTERVAL);
        is_imported
    }
}
