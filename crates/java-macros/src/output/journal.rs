//! The hashes of what has been written since the manifest was last complete. After a kill, they tell sakhar's own
//! files from those that somebody has edited.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::files::TEMPORARY;

pub(super) struct Journal(File);

fn path_in(folder: &Path) -> PathBuf {
    folder.join(format!("{TEMPORARY}journal"))
}

impl Journal {
    /// `None` if there is no journal, as after an interrupted build of a sakhar that kept none.
    pub(super) fn read(folder: &Path) -> Option<BTreeSet<String>> {
        let bytes = fs::read(path_in(folder)).ok()?;
        Some(String::from_utf8_lossy(&bytes).lines().map(String::from).collect())
    }

    pub(super) fn open(folder: &Path) -> io::Result<Self> {
        // A link that somebody has put in its place must not be written through.
        if path_in(folder).is_symlink() {
            Self::remove(folder);
        }
        File::options().create(true).append(true).open(path_in(folder)).map(Self)
    }

    /// The line break comes first, since a kill may have cut the last line short.
    pub(super) fn add(&self, hash: &str) -> io::Result<()> {
        (&self.0).write_all(format!("\n{hash}").as_bytes())
    }

    pub(super) fn remove(folder: &Path) {
        _ = fs::remove_file(path_in(folder));
    }
}
