//! The files that a build has read and written, for the tools around it.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::folder::MANIFEST;
use super::record::{BuildRecord, FactSetId};
use crate::facts::Fact;
use crate::files::name_of;
use crate::jvm::Jdk;
use crate::settings::Settings;
use crate::sources::roots::SourceFile;

#[derive(Clone, Debug, Default)]
pub(crate) struct Paths {
    pub(crate) outputs: Vec<Written>,
    /// For each set of facts, the files that it is about.
    pub(super) shared: Vec<Vec<PathBuf>>,
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) declared: Vec<PathBuf>,
    /// The inputs in which every file counts, however deep: those of the class path, and those that bodies declare.
    pub(super) trees: BTreeSet<PathBuf>,
    pub(super) source_folders: Vec<PathBuf>,
    /// The output folder and the cache.
    pub(super) own_folders: Vec<PathBuf>,
    pub(super) manifest: PathBuf,
    /// The JDK that ran bodies, after the home that was asked for.
    pub(crate) jdk: Option<(Option<PathBuf>, Jdk)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Written {
    /// Its name in the output folder.
    pub(crate) key: String,
    pub(crate) source: PathBuf,
    pub(super) facts: FactSetId,
}

impl Paths {
    pub(crate) fn of(
        settings: &Settings,
        items: &[SourceFile],
        record: &BuildRecord,
        jdk: Option<Jdk>,
    ) -> Self {
        let path = |(fact, _): &(Fact, String)| match fact {
            Fact::Content(key) => {
                let found = items.binary_search_by(|item| (*item.name).cmp(&name_of(key)));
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
        let (classpath, source_folders) = (&settings.jvm.classpath, settings.source_folders());
        let declared = Vec::from_iter(declared.collect::<BTreeSet<PathBuf>>());
        let trees: BTreeSet<PathBuf> = declared.iter().chain(&*classpath.entries()).cloned().collect();
        let mut others = trees.clone();
        others.extend(settings.file.clone());
        others.extend(classpath.wildcard_folders().chain(jdk.iter().flat_map(Jdk::files)));
        others.extend(folders.into_iter().map(PathBuf::from).chain(source_folders.iter().cloned()));
        Self {
            outputs,
            shared,
            declared,
            inputs: items.iter().map(|item| item.path.clone()).chain(others).collect(),
            trees,
            source_folders,
            own_folders: [settings.output.clone()].into_iter().chain(settings.jvm.cache.clone()).collect(),
            manifest: settings.output.join(MANIFEST),
            jdk: jdk.map(|jdk| (settings.jvm.java_home.clone(), jdk)),
        }
    }
}
