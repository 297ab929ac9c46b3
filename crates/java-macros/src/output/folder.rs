//! The output folder, and the manifest in it that lists what sakhar has written there.
//!
//! Before the first file is written, the manifest is replaced by one that names every file that may be, and is
//! not `complete`. So a build that is killed leaves nothing that the next one does not know as its own.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use macro_engine::{Diagnostic, DiagnosticKind};
use serde::{Deserialize, Serialize};

use super::journal::Journal;
use super::rescue::move_aside;
use super::seen::{Seen, hash_of};
use crate::files::{
    TEMPORARY, holds, io_error, name_of, real_path, remove_with_folders, write_if_changed, write_whole,
};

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

/// What there is once the manifest says that a build is under way.
struct Announcement {
    /// The planned files that did not exist.
    new: BTreeSet<String>,
    journal: Journal,
}

pub(crate) struct OutputFolder {
    folder: PathBuf,
    real_folder: PathBuf,
    old: Manifest,
    /// The files that this build may write, in order.
    planned: Vec<String>,
    /// What interrupted builds have written, if that is known.
    journal: Option<BTreeSet<String>>,
    announced: OnceLock<Result<Announcement, Diagnostic>>,
    /// The files that macros have added in this build.
    added: Mutex<BTreeSet<String>>,
    /// One for each file that was moved out of the way.
    warnings: Mutex<Vec<Diagnostic>>,
    /// The folders in it that are known to be no way out of it.
    inner: Mutex<BTreeSet<PathBuf>>,
    /// Another build waits until this one is dropped.
    _lock: Option<File>,
}

impl OutputFolder {
    /// Waits for any other build of `folder`. Where a folder cannot be locked, a file in `cache` is.
    pub(crate) fn open(folder: &Path, cache: Option<&Path>) -> Result<Self, String> {
        fs::create_dir_all(folder).map_err(|error| io_error("make", folder, &error).message().to_owned())?;
        let locked = |file: io::Result<File>| file.ok().filter(|file| file.lock().is_ok());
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
        let (announced, added, warnings, inner) = Default::default();
        Ok(Self {
            folder: folder.into(),
            real_folder: real_path(folder),
            journal: if old.complete { Some(BTreeSet::new()) } else { Journal::read(folder) },
            old,
            planned: Vec::new(),
            announced,
            added,
            warnings,
            inner,
            _lock: lock,
        })
    }

    /// Says which files this build may write. It must come before the first is.
    pub(crate) fn plan(&mut self, names: Vec<String>) {
        self.planned = names;
        self.planned.sort();
        for name in self.in_the_way() {
            if self.old.files.get(&name).is_some_and(|hash| self.is_own(&name, hash)) {
                _ = remove_with_folders(&self.path(&name), &self.folder);
            }
            self.old.files.remove(&name);
        }
    }

    /// The outputs of earlier builds that cannot wait for the end of this one to be removed. A planned file needs one
    /// as a folder, or its folder as a file, or is the same file where case is ignored.
    fn in_the_way(&self) -> Vec<String> {
        let stale: Vec<&String> =
            self.old.files.keys().filter(|name| self.planned.binary_search(name).is_err()).collect();
        if stale.is_empty() {
            return Vec::new();
        }
        let planned: BTreeSet<String> = self.planned.iter().map(|name| name.to_lowercase()).collect();
        let clashes = |name: &&String| {
            let (name, as_folder) = (name.to_lowercase(), name.to_lowercase() + "/");
            as_folder.match_indices('/').any(|(end, _)| planned.contains(&name[..end]))
                || planned.range(as_folder.clone()..).next().is_some_and(|next| next.starts_with(&as_folder))
        };
        stale.into_iter().filter(clashes).cloned().collect()
    }

    /// Whether it is the output of a source, and not one that a macro adds.
    pub(crate) fn is_planned(&self, name: &str) -> bool {
        self.planned.binary_search_by(|it| it.as_str().cmp(name)).is_ok()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name_of(name))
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

    /// A file of somebody else's is not claimed until it is replaced.
    fn announce(&self) -> Result<Announcement, Diagnostic> {
        let is_empty = fs::read_dir(&self.folder).is_ok_and(|mut entries| entries.next().is_none());
        let is_new = |name: &&String| {
            !self.old.files.contains_key(*name) && (is_empty || self.path(name).symlink_metadata().is_err())
        };
        let (mut manifest, new) =
            (self.old.clone(), self.planned.iter().filter(is_new).cloned().collect::<BTreeSet<_>>());
        // What the user has changed since is no longer sakhar's.
        manifest
            .files
            .retain(|name, hash| self.planned.binary_search(name).is_ok() || self.is_own(name, hash));
        manifest.files.extend(new.iter().map(|name| (name.clone(), String::new())));
        let journal = Journal::open(&self.folder).map_err(|error| io_error("write", &self.folder, &error))?;
        self.store(&Manifest { complete: false, ..manifest }).map(|_| Announcement { new, journal })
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
        let is_absent = matches!(self.announced.get(), Some(Ok(it)) if it.new.contains(name));
        let (changes, hash) = (is_absent || !holds(path, bytes), hash_of(bytes));
        if changes {
            let Announcement { new, journal } =
                self.announced.get_or_init(|| self.announce()).as_ref().map_err(Diagnostic::clone)?;
            let listed = self.old.files.get(name);
            // Two sources may add the same file, which is an error of its own.
            let is_again = !self.is_planned(name)
                && !self.added.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into());
            let is_known =
                is_again || new.contains(name) || listed.is_some_and(|hash| self.is_own(name, hash));
            let refuse = |error: io::Error| io_error("write", path, &error);
            journal.add(&hash).map_err(refuse)?;
            if !is_known || write_whole(path, bytes).is_err() {
                self.clear_way(path, listed.is_some(), is_known)?;
                write_whole(path, bytes).map_err(refuse)?;
            }
        }
        Ok((Seen::written(path, hash), changes))
    }

    /// Moves aside what is not sakhar's and lies at `path`, or where one of its folders must be.
    fn clear_way(&self, path: &Path, is_listed: bool, is_known: bool) -> Result<(), Diagnostic> {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        let mut folders = path.ancestors().skip(1).take_while(|folder| *folder != self.folder);
        if let Some(file) = folders.find(|folder| folder.is_file()) {
            warnings.push(move_aside(file, "is in the way of a folder")?);
        } else if !is_known && path.symlink_metadata().is_ok() && fs::remove_dir(path).is_err() {
            let why =
                if is_listed { "was changed after sakhar wrote it" } else { "was not written by sakhar" };
            warnings.push(move_aside(path, why)?);
        }
        Ok(())
    }

    fn is_own(&self, name: &str, hash: &str) -> bool {
        let path = self.path(name);
        let is_written = |journal: &BTreeSet<String>| {
            fs::read(&path)
                .map(|bytes| hash_of(&bytes))
                .is_ok_and(|now| now == hash || journal.contains(&now))
        };
        name_of(name).components().all(|part| matches!(part, Component::Normal(_)))
            && self.is_inside(&path)
            && path.symlink_metadata().is_ok_and(|about| about.is_file())
            && self.journal.as_ref().is_none_or(is_written)
    }

    /// Makes `files` the list of outputs, and removes the others that are sakhar's, but for those that `stays`. It gives
    /// its errors, and the warnings about what was moved aside.
    pub(crate) fn finish(
        self,
        mut files: BTreeMap<String, String>,
        stays: impl Fn(&str) -> bool,
    ) -> [Vec<Diagnostic>; 2] {
        let mut errors = Vec::new();
        for (name, hash) in &self.old.files {
            if files.contains_key(name) || !self.is_own(name, hash) {
                continue;
            }
            let path = self.path(name);
            if stays(name)
                || remove_with_folders(&path, &self.folder)
                    .map_err(|error| errors.push(io_error("remove", &path, &error)))
                    .is_err()
            {
                files.insert(name.clone(), hash_of(&fs::read(&path).unwrap_or_default()));
            }
        }
        // A list that is not empty was read from the disk, and only `announce` can have replaced it since.
        let is_stored = self.announced.get().is_none()
            && (self.old.version, self.old.complete) == (VERSION, true)
            && !files.is_empty()
            && files == self.old.files;
        if !is_stored {
            errors.extend(self.store(&Manifest { version: VERSION, complete: true, files }).err());
        }
        if errors.is_empty() && !is_stored {
            Journal::remove(&self.folder);
        }
        if errors.is_empty() && !self.old.complete {
            let entries = walkdir::WalkDir::new(&self.folder).into_iter().flatten();
            let left = entries
                .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(TEMPORARY.as_bytes()));
            left.for_each(|entry| _ = fs::remove_file(entry.path()));
        }
        [errors, self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner)]
    }
}
