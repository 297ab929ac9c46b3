//! The files that the editor has open, and the project as it is with their unsaved text.

use std::collections::BTreeMap;
use std::path::PathBuf;

use java_macros::macro_engine::Source;
use java_macros::peg_core::Grammar;
use java_macros::{ParsedFile, Project};

/// A file as the editor holds it, which may differ from the disk.
pub(crate) struct OpenFile {
    pub(crate) path: PathBuf,
    pub(crate) source: Source,
    pub(crate) version: Option<i64>,
    /// The last version of it that parsed, which still knows its macros.
    pub(crate) parsed: Option<ParsedFile>,
}

impl OpenFile {
    /// The parse of its present text.
    pub(crate) fn current(&self) -> Option<&ParsedFile> {
        self.parsed.as_ref().filter(|parsed| parsed.document().tree().text() == self.source.text())
    }
}

pub(crate) struct Workspace {
    pub(crate) project: Project,
    pub(crate) runs_bodies: bool,
    /// Where the grammar is written, for the editor to show a rule.
    pub(crate) scratch: PathBuf,
    /// Java with no macros.
    pub(crate) grammar: Grammar,
    /// By URI.
    pub(crate) files: BTreeMap<String, OpenFile>,
}

impl Workspace {
    pub(crate) fn with_unsaved(&self) -> Project {
        let project = self.project.clone().allow_jvm(self.runs_bodies);
        self.files.values().fold(project, |project, file| project.unsaved(&file.path, file.source.text()))
    }
}
