//! Finds the files to search.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ignore::{WalkBuilder, WalkState};
use macro_engine::{Diagnostic, DiagnosticKind};

use crate::arguments::SearchArguments;
use crate::diagnostics::Console;

/// The files that the paths name, each once, and in each folder by their paths. A folder gives no hidden file, no
/// link, and nothing that a `.gitignore` or an `.ignore` excludes. If it gives none, it has said why.
pub(super) fn files(search: &SearchArguments, console: &mut Console<'_>) -> Option<Vec<PathBuf>> {
    console.require_paths(&search.paths)?;
    let mut files = Vec::new();
    for path in &search.paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let mut found = Vec::new();
        for entry in under(path, search, console.common.jobs.map_or(0, usize::from)) {
            match entry {
                Ok(file) => found.push(file),
                Err(error) => {
                    console.show(&[Diagnostic::error(error.to_string()).with_kind(DiagnosticKind::File)])
                }
            }
        }
        found.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
        files.append(&mut found);
    }
    // A file that is named twice must not be rewritten twice.
    if search.paths.len() > 1 {
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    }
    Some(files)
}

fn under(folder: &Path, search: &SearchArguments, threads: usize) -> Vec<Result<PathBuf, ignore::Error>> {
    let is_source = |path: &Path| match &search.grammar {
        Some(_) => path.extension().is_none_or(|it| it != "peg"),
        None => path.extension().is_some_and(|it| it == "java" || it == "javam"),
    };
    let found = Mutex::new(Vec::new());
    WalkBuilder::new(folder).require_git(false).threads(threads).build_parallel().run(|| {
        Box::new(|entry| {
            let is_wanted =
                |it: &ignore::DirEntry| it.file_type().is_some_and(|it| it.is_file()) && is_source(it.path());
            if entry.as_ref().map_or(true, is_wanted) {
                let path = entry.map(|it| it.path().strip_prefix(".").unwrap_or(it.path()).to_owned());
                found.lock().unwrap_or_else(PoisonError::into_inner).push(path);
            }
            WalkState::Continue
        })
    });
    found.into_inner().unwrap_or_else(PoisonError::into_inner)
}
