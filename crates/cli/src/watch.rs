//! Builds again whenever an input changes.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use java_macros::Project;
use notify::{Event, RecursiveMode, Watcher};

use crate::arguments::BuildArguments;
use crate::builds::Tell;

/// An editor saves in several steps, so a build waits until nothing has happened for this long.
const QUIET: Duration = Duration::from_millis(60);

/// It ends only if the set-up is wrong from the start.
pub(crate) fn watch(build: &BuildArguments, project: &Project, tell: Tell<'_>) -> io::Result<()> {
    let (sender, events) = mpsc::channel::<notify::Result<Event>>();
    let mut watcher = notify::recommended_watcher(sender).map_err(io::Error::other)?;
    let (mut watched, mut inputs) = (BTreeSet::new(), BTreeSet::new());
    let own = [&build.output, &build.cache_dir].map(|folder| absolute(folder));
    loop {
        let report = build.expand(project, tell)?;
        if report.inputs().is_empty() && watched.is_empty() {
            return Ok(());
        }
        inputs.extend(report.inputs().iter().map(|input| absolute(input)));
        // An editor replaces a file, so it is watched through its folder.
        let folder_of = |input: &PathBuf| input.ancestors().find(|it| it.is_dir()).map(PathBuf::from);
        let mut has_more = false;
        for folder in inputs.iter().filter_map(folder_of).collect::<BTreeSet<_>>() {
            let is_folder_input = inputs.contains(&folder);
            let mode = if is_folder_input { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
            let is_covered =
                folder.ancestors().skip(1).any(|outer| inputs.contains(outer) && watched.contains(outer));
            if !is_covered && !watched.contains(&folder) {
                watcher.watch(&folder, mode).map_err(io::Error::other)?;
                has_more = watched.insert(folder);
            }
        }
        // What changed before its folder was watched has sent no event, which one more build makes up for.
        if has_more && report.is_ok() {
            continue;
        }
        let state = if report.is_ok() { "up to date" } else { "there are errors" };
        _ = writeln!(io::stderr(), "{state}; watching {} files", report.files());
        let counts = |path: &PathBuf| {
            !own.iter().any(|own| path.starts_with(own)) && path.ancestors().any(|it| inputs.contains(it))
        };
        let matters =
            |event: &Event| event.need_rescan() || !event.kind.is_access() && event.paths.iter().any(counts);
        if !events.iter().any(|event| event.as_ref().map_or(true, matters)) {
            return Ok(());
        }
        while events.recv_timeout(QUIET).is_ok() {}
        watched.retain(|folder: &PathBuf| folder.is_dir());
    }
}

fn absolute(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}
