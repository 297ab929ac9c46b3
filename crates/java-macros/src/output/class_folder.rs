//! The folder that a project is compiled into. javac removes nothing, so the cache lists what earlier runs wrote.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::seen::hash_of;
use crate::files::{key_of, name_of, real_path, remove_with_folders, write_if_changed};
use crate::settings::Settings;

pub(crate) struct ClassFolder<'a> {
    folder: &'a Path,
    list: Option<PathBuf>,
    /// The names of the files, with their hashes.
    old: BTreeMap<String, String>,
}

impl<'a> ClassFolder<'a> {
    /// Two projects that share a folder have a list each.
    pub(crate) fn open(settings: &Settings, folder: &'a Path) -> Self {
        let name = hash_of(format!("{:?}", [&settings.output, folder].map(real_path)).as_bytes());
        let list = settings.jvm.cache.as_ref().map(|cache| cache.join("compiled").join(name));
        let old = list.iter().find_map(|list| serde_json::from_slice(&fs::read(list).ok()?).ok());
        Self { folder, list, old: old.unwrap_or_default() }
    }

    fn hash(&self, name: &str) -> Option<String> {
        fs::read(self.folder.join(name_of(name))).ok().map(|bytes| hash_of(&bytes))
    }

    /// Removes what earlier runs wrote, unless somebody has changed it.
    pub(crate) fn remove_old(&mut self) {
        for (name, hash) in std::mem::take(&mut self.old) {
            let is_inside = name_of(&name).components().all(|part| matches!(part, Component::Normal(_)));
            if is_inside && self.hash(&name) == Some(hash) {
                _ = remove_with_folders(&self.folder.join(name_of(&name)), self.folder);
            }
        }
    }

    /// Lists those of `written` that lie in the folder. If the run `is_whole`, they are all that stays.
    pub(crate) fn finish(mut self, written: &[PathBuf], is_whole: bool) {
        let names = written.iter().filter_map(|path| path.strip_prefix(self.folder).ok()).map(key_of);
        let mut files: BTreeMap<String, String> =
            names.filter_map(|name| self.hash(&name).map(|hash| (name, hash))).collect();
        self.old.retain(|name, _| !files.contains_key(name));
        if is_whole {
            self.remove_old();
        }
        files.append(&mut self.old);
        if let Some(list) = &self.list {
            _ = write_if_changed(list, &serde_json::to_vec(&files).unwrap_or_default());
        }
    }
}
