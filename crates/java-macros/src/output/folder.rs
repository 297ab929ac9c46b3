//! The output folder, and the manifest in it that lists what sakhar has written there.
//!
//! Before the first file is written, the manifest is replaced by one that names every file that may be, and is
//! not `complete`. So a build that is killed leaves nothing that the next one does not know as its own.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use macro_engine::{Diagnostic, DiagnosticKind};
use serde::{Deserialize, Serialize};

use super::seen::{Seen, hash_of};
use crate::files::{TEMPORARY, holds, io_error, real_path, write_if_changed, write_whole};

pub(crate) const MANIFEST: &str = ".sakhar-manifest";
const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
struct Manifest {
    version: u32,
    /// The hashes are those of what was written last.
    complete: bool,
    files: BTreeMap<String, String>,
}

/// All that the manifests of every version share.
#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

pub(crate) struct OutputFolder {
    folder: PathBuf,
    real_folder: PathBuf,
    old: Manifest,
    /// The files that this build may write, in order.
    planned: Vec<String>,
    announced: OnceLock<Result<BTreeSet<String>, Diagnostic>>,
    /// The folders in it that are known to be no way out of it.
    inner: Mutex<BTreeSet<PathBuf>>,
    /// Another build waits until this one is dropped.
    _lock: Option<File>,
}

impl OutputFolder {
    /// Waits for any other build of `folder`. Where a folder cannot be locked, a file in `cache` is.
    pub(crate) fn open(folder: &Path, cache: Option<&Path>) -> Result<Self, String> {
        fs::create_dir_all(folder).map_err(|error| io_error("make", folder, &error).message().to_owned())?;
        let locked = |file: std::io::Result<File>| file.ok().filter(|file| file.lock().is_ok());
        let in_cache = || {
            cache.and_then(|cache| {
                locked(fs::create_dir_all(cache).and_then(|()| File::create(cache.join("lock"))))
            })
        };
        let lock = locked(File::open(folder)).or_else(in_cache);
        let bytes = fs::read(folder.join(MANIFEST)).unwrap_or_default();
        let old = serde_json::from_slice(&bytes).unwrap_or_else(|_| {
            let version = serde_json::from_slice(&bytes).map_or(VERSION, |Versioned { version }| version);
            Manifest { version: version.max(VERSION), complete: true, files: BTreeMap::new() }
        });
        if old.version > VERSION {
            return Err(format!(
                "{} was written by a later sakhar; use that, or delete the folder",
                folder.display()
            ));
        }
        let (announced, inner) = Default::default();
        Ok(Self {
            folder: folder.into(),
            real_folder: real_path(folder),
            old,
            planned: Vec::new(),
            announced,
            inner,
            _lock: lock,
        })
    }

    /// Says which files this build may write. It must come before the first is.
    pub(crate) fn plan(&mut self, names: Vec<String>) {
        self.planned = names;
        self.planned.sort();
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Whether the last build ended, and wrote `name` with this hash.
    pub(crate) fn lists(&self, name: &str, hash: &str) -> bool {
        self.old.complete && self.old.files.get(name).is_some_and(|old| old == hash)
    }

    pub(crate) fn is_settled(&self, count: usize) -> bool {
        self.old.complete && self.old.files.len() == count
    }

    fn store(&self, manifest: &Manifest) -> Result<bool, Diagnostic> {
        write_if_changed(&self.path(MANIFEST), &serde_json::to_vec_pretty(manifest).unwrap_or_default())
    }

    /// Gives the names that it has claimed. A file of somebody else's is not one until it is replaced.
    fn announce(&self) -> Result<BTreeSet<String>, Diagnostic> {
        let is_empty = fs::read_dir(&self.folder).is_ok_and(|mut entries| entries.next().is_none());
        let is_new = |name: &&String| {
            !self.old.files.contains_key(*name) && (is_empty || self.path(name).symlink_metadata().is_err())
        };
        let (mut manifest, new) =
            (self.old.clone(), self.planned.iter().filter(is_new).cloned().collect::<BTreeSet<_>>());
        // What the user has changed since is no longer sakhar's, which the hashes will not show from here on.
        manifest
            .files
            .retain(|name, hash| self.planned.binary_search(name).is_ok() || self.is_own(name, hash));
        manifest.files.extend(new.iter().map(|name| (name.clone(), String::new())));
        self.store(&Manifest { complete: false, ..manifest }).map(|_| new)
    }

    /// Whether `path` lies in the folder, also when links are followed.
    fn is_inside(&self, path: &Path) -> bool {
        let (parent, mut inner) =
            (path.parent().unwrap_or(path), self.inner.lock().unwrap_or_else(PoisonError::into_inner));
        inner.contains(parent)
            || real_path(parent).starts_with(&self.real_folder) && inner.insert(parent.into())
    }

    /// Also says whether the file has changed.
    pub(crate) fn write(&self, name: &str, path: &Path, bytes: &[u8]) -> Result<(Seen, bool), Diagnostic> {
        if !self.is_inside(path) {
            return Err(Diagnostic::error(format!(
                "cannot write {}: a link leads out of the output folder",
                path.display()
            ))
            .with_kind(DiagnosticKind::File));
        }
        let is_absent = matches!(self.announced.get(), Some(Ok(new)) if new.contains(name));
        let changes = is_absent || !holds(path, bytes);
        if changes {
            self.announced.get_or_init(|| self.announce()).as_ref().map_err(Diagnostic::clone)?;
            write_whole(path, bytes).map_err(|error| io_error("write", path, &error))?;
        }
        Ok((Seen::written(path, bytes), changes))
    }

    fn is_own(&self, name: &str, hash: &str) -> bool {
        let path = self.path(name);
        Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
            && self.is_inside(&path)
            && path.symlink_metadata().is_ok_and(|about| about.is_file())
            && (!self.old.complete || fs::read(&path).is_ok_and(|bytes| hash_of(&bytes) == hash))
    }

    /// Makes `files` the list of outputs, and removes the others that are sakhar's, but for those that `stays`.
    pub(crate) fn finish(
        self,
        mut files: BTreeMap<String, String>,
        stays: impl Fn(&str) -> bool,
    ) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for (name, hash) in &self.old.files {
            if files.contains_key(name) || !self.is_own(name, hash) {
                continue;
            }
            let path = self.path(name);
            if stays(name)
                || fs::remove_file(&path)
                    .map_err(|error| errors.push(io_error("remove", &path, &error)))
                    .is_err()
            {
                files.insert(name.clone(), hash_of(&fs::read(&path).unwrap_or_default()));
            }
            _ = path
                .ancestors()
                .skip(1)
                .take_while(|parent| *parent != self.folder)
                .try_for_each(fs::remove_dir);
        }
        if !self.old.complete {
            let entries = walkdir::WalkDir::new(&self.folder).into_iter().flatten();
            let left = entries
                .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(TEMPORARY.as_bytes()));
            left.for_each(|entry| _ = fs::remove_file(entry.path()));
        }
        // A list that is not empty was read from the disk, and only `announce` can have replaced it since.
        let is_stored = self.announced.get().is_none()
            && (self.old.version, self.old.complete) == (VERSION, true)
            && !files.is_empty()
            && files == self.old.files;
        if !is_stored {
            errors.extend(self.store(&Manifest { version: VERSION, complete: true, files }).err());
        }
        errors
    }
}
