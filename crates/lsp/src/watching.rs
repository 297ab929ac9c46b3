//! Watches the disk. Many editors do not do that for a server, or report only what they have written themselves.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::thread;

use java_macros::SettingsFile;
use notify::{Event, EventKind, RecursiveMode, Watcher};

use crate::protocol::has_extension;

/// The extensions of the files that the server reads.
pub(crate) const EXTENSIONS: [&str; 3] = ["java", "javam", "peg"];

pub(crate) fn is_settings(path: &Path) -> bool {
    path.ends_with(SettingsFile::NAME)
}

pub(crate) fn is_read(path: &Path) -> bool {
    EXTENSIONS.iter().any(|extension| has_extension(path, extension)) || is_settings(path)
}

/// Watches until it is dropped.
pub(crate) struct DiskWatcher {
    orders: Sender<(PathBuf, bool)>,
    watched: BTreeSet<(PathBuf, bool)>,
}

impl DiskWatcher {
    /// `tell` gets each path that has changed, and whether it is new.
    pub(crate) fn new(tell: impl Fn(PathBuf, bool) + Send + 'static) -> Self {
        let (orders, folders) = mpsc::channel::<(PathBuf, bool)>();
        let handle = move |event: notify::Result<Event>| {
            let Some(Event { kind, paths, .. }) = event.ok().filter(|it| !it.kind.is_access()) else {
                return;
            };
            let is_moved = matches!(kind, EventKind::Modify(notify::event::ModifyKind::Name(_)));
            // A whole folder that comes or goes gives one event.
            let counts = |path: &PathBuf| {
                is_read(path) || path.extension().is_none() && (is_moved || !kind.is_modify())
            };
            paths.into_iter().filter(counts).for_each(|path| tell(path, kind.is_create() || is_moved));
        };
        // To watch a tree is to walk it. If the system has no watches left, the editor's notifications must do.
        thread::spawn(move || {
            let Ok(mut watcher) = notify::recommended_watcher(handle) else { return };
            for (folder, is_deep) in folders {
                _ = watcher.watch(
                    &folder,
                    if is_deep { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive },
                );
            }
        });
        Self { orders, watched: BTreeSet::new() }
    }

    /// Watches the files in `folder`, and if `is_deep` all that lies below it, unless that is the user's home.
    pub(crate) fn add(&mut self, folder: &Path, is_deep: bool) {
        let is_deep = is_deep && !std::env::home_dir().is_some_and(|home| home.starts_with(folder));
        let is_covered = self.watched.iter().any(|(other, is_deep)| *is_deep && folder.starts_with(other));
        if !is_covered && folder.is_dir() && self.watched.insert((folder.into(), is_deep)) {
            _ = self.orders.send((folder.into(), is_deep));
        }
    }
}
