//! Says which files of a source folder count, and lists them.

use std::path::{Path, PathBuf};

use macro_engine::Diagnostic;
use walkdir::{DirEntry, WalkDir};

use crate::files::{io_error, is_source_file};

/// What editors, operating systems, version control and sakhar itself leave among the sources.
fn is_litter(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    let [starts, ends] = [<[u8]>::starts_with, <[u8]>::ends_with]
        .map(|has| move |parts: &[&str]| parts.iter().any(|part| has(name, part.as_bytes())));
    let is = |names: &[&str]| names.iter().any(|it| it.as_bytes() == name);
    entry.depth() > 0
        && (starts(&["._", ".#", ".sakhar-tmp-"])
            || is(&[".git", ".hg", ".svn", ".jj"])
            || !entry.file_type().is_dir()
                && (is(&[
                    ".DS_Store",
                    "Thumbs.db",
                    ".gitignore",
                    ".gitattributes",
                    ".gitkeep",
                    ".sakhar-manifest",
                ]) || ends(&["~", ".orig", ".rej", ".class"])
                    || starts(&["."]) && ends(&[".swp", ".swo", ".swx"])
                    || starts(&["#"]) && ends(&["#"])))
}

/// All that lies under `folder`, but for litter, in a fixed order. Links are followed, except round a loop.
fn entries_under(folder: &Path) -> impl Iterator<Item = walkdir::Result<DirEntry>> {
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by(|one, other| one.path().as_os_str().cmp(other.path().as_os_str()));
    walk.into_iter().filter_entry(|entry| !is_litter(entry))
}

/// The sources under `folder`, and the other regular files, which are called resources.
pub(crate) fn files_under(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Diagnostic>> {
    entries_under(folder).filter_map(|entry| match entry {
        Ok(entry) => {
            let kind = entry.file_type();
            (kind.is_file() || !kind.is_dir() && is_source_file(entry.path())).then(|| Ok(entry.into_path()))
        }
        Err(error) => {
            let (path, cause) = (error.path()?, error.io_error()?);
            // A link to nowhere matters only if it should have been a source, which Emacs's lock is not.
            let is_lock = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".#"));
            let matters = error.depth() == 0 || is_source_file(path) && !is_lock || !path.is_symlink();
            matters.then(|| Err(io_error("read", path, cause)))
        }
    })
}

/// The `.java` and `.javam` files under `folder`.
pub(crate) fn sources_under(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Diagnostic>> {
    files_under(folder).filter(|found| found.as_ref().map_or(true, |path| is_source_file(path)))
}

/// `folder` and the folders under it, also those that are empty.
pub(crate) fn folders_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    entries_under(folder).flatten().filter(|entry| entry.file_type().is_dir()).map(DirEntry::into_path)
}
