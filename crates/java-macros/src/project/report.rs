//! What a caller is told of a run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, Severity};

use super::Project;
use super::build::Item;
use super::library::Printed;
use super::output::MANIFEST;
use super::record::Record;
use crate::facts::Fact;

/// What came of expanding or checking.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Report {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) misconfigured: bool,
    pub(super) files: usize,
    pub(super) bytes: u64,
    pub(super) written: usize,
    pub(super) expanded: usize,
    /// By the name of the source, if the project keeps them.
    pub(super) mappings: BTreeMap<String, Printed>,
    /// Each output with its source, and the index of the other files that it depends on.
    pub(super) outputs: Vec<(PathBuf, PathBuf, usize)>,
    pub(super) shared_inputs: Vec<Vec<PathBuf>>,
    pub(super) inputs: Vec<PathBuf>,
    pub(super) manifest: PathBuf,
}

impl Report {
    /// The trace, if there is one, and then the errors and warnings, in the order of their files.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether there was no error.
    pub fn is_ok(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether an error lies in the set-up and not in the sources: a folder or a JDK that is missing.
    pub fn is_misconfigured(&self) -> bool {
        self.misconfigured
    }

    /// How many source files there were.
    pub fn files(&self) -> usize {
        self.files
    }

    /// How many bytes they have.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// How many output files were new or had changed.
    pub fn written(&self) -> usize {
        self.written
    }

    /// How many sources were expanded or copied, and not kept from the last build. Macro files and their
    /// helpers do not count.
    pub fn expanded(&self) -> usize {
        self.expanded
    }

    /// The files and folders in which a change can matter to the next build.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Writes rules in the syntax of Make: one for the manifest of the output folder, which depends on everything, and
    /// one for each output. Every input has an empty rule too, so that deleting it is no error.
    pub fn write_depfile(&self, path: &Path) -> Result<(), Diagnostic> {
        let word = |path: &Path| {
            let escaped = super::roots::key_of(path).replace('$', "$$");
            [" ", "#", ":"].iter().fold(escaped, |text, sign| text.replace(sign, &format!("\\{sign}")))
        };
        let rule = |target: &Path, inputs: &mut dyn Iterator<Item = &PathBuf>| {
            format!(
                "{}:{}\n",
                word(target),
                inputs.map(|input| format!(" \\\n  {}", word(input))).collect::<String>()
            )
        };
        let outputs = self.outputs.iter().map(|(output, source, set)| {
            rule(output, &mut [source].into_iter().chain(&self.shared_inputs[*set]))
        });
        let empty = self.inputs.iter().map(|input| rule(input, &mut [].iter()));
        let rules: String =
            [rule(&self.manifest, &mut self.inputs.iter())].into_iter().chain(outputs).chain(empty).collect();
        crate::files::write_if_changed(path, rules.as_bytes()).map(drop)
    }

    pub(super) fn note_inputs(&mut self, project: &Project, items: &[Item], record: &Record) {
        let path_of = |key: &String| {
            items
                .binary_search_by(|item| item.name.as_path().cmp(Path::new(key)))
                .ok()
                .map(|at| items[at].path.clone())
        };
        let path = |(fact, _): &(Fact, String)| match fact {
            Fact::Content(key) => path_of(key),
            Fact::File(path) => Some(path.clone()),
            _ => None,
        };
        self.shared_inputs = record.facts.iter().map(|set| set.iter().filter_map(path).collect()).collect();
        let mut folders: BTreeSet<&Path> = BTreeSet::new();
        for item in items {
            let entry = &record.files[&item.key];
            self.outputs.extend(
                entry.outputs.iter().filter_map(|(name, _)| {
                    Some((project.output.join(name), item.path.clone(), entry.facts?))
                }),
            );
            _ = item
                .path
                .ancestors()
                .skip(1)
                .take(item.name.iter().count())
                .all(|folder| folders.insert(folder));
        }
        let others = self
            .shared_inputs
            .iter()
            .flatten()
            .chain(&project.jvm.classpath)
            .cloned()
            .chain(project.source_folders());
        let others: BTreeSet<PathBuf> = others
            .chain(folders.into_iter().map(PathBuf::from))
            .filter(|it| !items.iter().any(|item| item.path.as_os_str() == it.as_os_str()))
            .collect();
        self.inputs = items.iter().map(|item| item.path.clone()).chain(others).collect();
        self.manifest = project.output.join(MANIFEST);
    }

    pub(super) fn refusing(message: String) -> Self {
        Self { diagnostics: vec![Diagnostic::error(message)], misconfigured: true, ..Self::default() }
    }

    /// Sorts the errors, and keeps one of those that many files ran into. Notes come first, as they came.
    pub(super) fn tidied(mut self) -> Self {
        let is_note = |it: &mut Diagnostic| it.severity() == Severity::Note;
        let notes: Vec<Diagnostic> = self.diagnostics.extract_if(.., is_note).collect();
        let key = |error: &Diagnostic| {
            (
                error.place().map(|place| (place.source().name().to_owned(), place.span().start)),
                error.message().to_owned(),
            )
        };
        self.diagnostics.sort_by_cached_key(key);
        self.diagnostics.dedup_by(|later, earlier| key(later) == key(earlier));
        if self.misconfigured {
            // A missing JDK is told once for each macro, not for each of its callers.
            let mut told = std::collections::HashSet::new();
            self.diagnostics.retain(|error| {
                !error.message().contains(crate::jvm::NEEDS_JDK) || told.insert(error.message().to_owned())
            });
        }
        self.diagnostics.splice(0..0, notes);
        self
    }
}
