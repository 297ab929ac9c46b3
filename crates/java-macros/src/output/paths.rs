//! The files that a build has read and written, for the tools around it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::folder::MANIFEST;
use super::record::{BuildRecord, FactSetId};
use crate::facts::Fact;
use crate::files::key_of;
use crate::settings::Settings;
use crate::sources::roots::SourceFile;

#[derive(Clone, Debug, Default)]
pub(crate) struct Paths {
    pub(crate) outputs: Vec<Written>,
    /// For each set of facts, the files that it is about.
    shared: Vec<Vec<PathBuf>>,
    pub(crate) inputs: Vec<PathBuf>,
    manifest: PathBuf,
}

#[derive(Clone, Debug)]
pub(crate) struct Written {
    /// Its name in the output folder.
    pub(crate) key: String,
    pub(crate) source: PathBuf,
    facts: FactSetId,
}

impl Paths {
    pub(crate) fn of(settings: &Settings, items: &[SourceFile], record: &BuildRecord) -> Self {
        let path = |(fact, _): &(Fact, String)| match fact {
            Fact::Content(key) => {
                let found = items.binary_search_by(|item| (*item.name).cmp(Path::new(key)));
                found.ok().map(|at| items[at].path.clone())
            }
            Fact::File(path) => Some(path.clone()),
            _ => None,
        };
        let shared = record.facts.iter().map(|set| set.iter().filter_map(path).collect()).collect();
        let (mut outputs, mut folders) = (Vec::new(), BTreeSet::new());
        for item in items {
            let entry = &record.files[&item.key];
            let written = |(key, _): &(String, _)| {
                Some(Written { key: key.clone(), source: item.path.clone(), facts: entry.facts? })
            };
            outputs.extend(entry.outputs.iter().filter_map(written));
            let mut parents = item.path.ancestors().skip(1).take(item.key.split('/').count());
            _ = parents.all(|folder| folders.insert(folder.as_os_str()));
        }
        let declared =
            record.facts.iter().flatten().filter(|(fact, _)| matches!(fact, Fact::File(_))).filter_map(path);
        let others = declared.chain(settings.jvm.classpath.iter().cloned()).chain(settings.source_folders());
        let others: BTreeSet<PathBuf> = others.chain(folders.into_iter().map(PathBuf::from)).collect();
        let inputs = items.iter().map(|item| item.path.clone()).chain(others).collect();
        Self { outputs, shared, inputs, manifest: settings.output.join(MANIFEST) }
    }

    /// Every input has an empty rule too, so that deleting it is no error.
    pub(crate) fn depfile(&self) -> String {
        let word = |path: &Path| {
            let escaped = key_of(path).replace('$', "$$");
            [" ", "#", ":"].iter().fold(escaped, |text, sign| text.replace(sign, &format!("\\{sign}")))
        };
        let rule = |target: &Path, inputs: &mut dyn Iterator<Item = &PathBuf>| {
            format!(
                "{}:{}\n",
                word(target),
                inputs.map(|input| format!(" \\\n  {}", word(input))).collect::<String>()
            )
        };
        let outputs = self.outputs.iter().map(|Written { key, source, facts }| {
            rule(
                &self.manifest.with_file_name(key),
                &mut [source].into_iter().chain(&self.shared[facts.index()]),
            )
        });
        let empty = self.inputs.iter().map(|input| rule(input, &mut [].iter()));
        [rule(&self.manifest, &mut self.inputs.iter())].into_iter().chain(outputs).chain(empty).collect()
    }
}
