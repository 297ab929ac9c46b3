//! Builds again whenever an input changes.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use java_macros::{Project, Report};
use notify::event::ModifyKind;
use notify::{ErrorKind, Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::arguments::BuildArguments;
use crate::builds::Tell;

/// An editor saves in several steps, so a build waits until nothing has happened for this long.
const QUIET: Duration = Duration::from_millis(60);
/// How often the JDK is looked at, since no file need change when a shim chooses another.
const JDK_INTERVAL: Duration = Duration::from_secs(2);

/// It ends only if the set-up is wrong from the start.
pub(crate) fn watch(build: &BuildArguments, project: &Project, tell: Tell<'_>) -> io::Result<()> {
    let mut lookout = Lookout::new([&build.output, &build.cache_dir].map(|folder| absolute(folder)));
    loop {
        let report = build.expand(project, tell)?;
        if report.inputs().is_empty() && lookout.inputs.is_empty() {
            return Ok(());
        }
        lookout.add(report.inputs());
        // What changed before its folder was watched has sent no event, which one more build makes up for.
        if lookout.aim(false)? && report.is_ok() {
            continue;
        }
        let state = if report.is_ok() { "up to date" } else { "there are errors" };
        _ = writeln!(io::stderr(), "{state}; watching {} files", report.files());
        let is_replaced = lookout.wait(&report);
        lookout.aim(is_replaced)?;
    }
}

struct Lookout {
    channel: (Sender<notify::Result<Event>>, Receiver<notify::Result<Event>>),
    watcher: Option<RecommendedWatcher>,
    /// Each with whether all that lies under it is watched too.
    folders: BTreeMap<PathBuf, bool>,
    inputs: BTreeSet<PathBuf>,
    /// The folders above the inputs, and the links on the way to them. Replacing one replaces the inputs behind it.
    approaches: BTreeSet<PathBuf>,
    /// What the build writes.
    own: [PathBuf; 2],
}

impl Lookout {
    fn new(own: [PathBuf; 2]) -> Self {
        let (folders, inputs, approaches) = Default::default();
        Self { channel: mpsc::channel(), watcher: None, folders, inputs, approaches, own }
    }

    fn add(&mut self, inputs: &[PathBuf]) {
        let steps: BTreeSet<&Path> = inputs.iter().flat_map(|input| input.ancestors()).collect();
        let links = steps.into_iter().filter(|step| step.is_symlink());
        let links = links
            .filter_map(|link| Some(absolute(Path::new(".").join(link).parent()?).join(link.file_name()?)));
        self.approaches.extend(links);
        self.inputs.extend(inputs.iter().map(|input| absolute(input)));
        let above: BTreeSet<&Path> = self.inputs.iter().flat_map(|input| input.ancestors().skip(1)).collect();
        self.approaches.extend(above.into_iter().map(PathBuf::from));
    }

    /// Watches the folders that are needed now, and says whether those are others than before. A watch stays with a
    /// folder that is moved away, so all are made `anew` after that.
    fn aim(&mut self, anew: bool) -> io::Result<bool> {
        // An editor replaces a file, so it is watched through its folder.
        let parents = self.inputs.iter().chain(&self.approaches).filter_map(|path| path.parent());
        let mut folders = BTreeMap::<PathBuf, bool>::new();
        for folder in parents.chain(self.inputs.iter().map(PathBuf::as_path)).collect::<BTreeSet<_>>() {
            let is_covered = folder.ancestors().any(|outer| folders.get(outer) == Some(&true));
            if !is_covered && folder.is_dir() {
                folders.insert(folder.into(), self.inputs.contains(folder));
            }
        }
        let differs = folders != self.folders;
        if anew || differs {
            let mut watcher =
                notify::recommended_watcher(self.channel.0.clone()).map_err(io::Error::other)?;
            for (folder, &is_deep) in &folders {
                let mode = if is_deep { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
                // A folder may have gone meanwhile, and one above the project may be closed to this user.
                if let Err(error) = watcher.watch(folder, mode)
                    && (matches!(error.kind, ErrorKind::MaxFilesWatch) || is_deep && folder.is_dir())
                {
                    return Err(io::Error::other(error));
                }
            }
            (self.watcher, self.folders) = (Some(watcher), folders);
        }
        Ok(differs)
    }

    /// `None` if `event` does not matter, and else whether it has replaced a watched folder.
    fn judge(&self, event: &notify::Result<Event>) -> Option<bool> {
        let Some(event) = event.as_ref().ok().filter(|event| !event.need_rescan()) else { return Some(true) };
        let is_move = matches!(
            event.kind,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
        );
        let mut paths = event.paths.iter().filter(|path| !self.own.iter().any(|own| path.starts_with(own)));
        if is_move
            && paths.clone().any(|path| self.approaches.contains(path) || self.folders.contains_key(path))
        {
            return Some(true);
        }
        (!event.kind.is_access() && paths.any(|path| path.ancestors().any(|it| self.inputs.contains(it))))
            .then_some(false)
    }

    /// The next event that matters, unless `time` passes first.
    fn next(&self, time: Duration) -> Option<bool> {
        let end = Instant::now() + time;
        std::iter::from_fn(|| self.channel.1.recv_timeout(end.checked_duration_since(Instant::now())?).ok())
            .find_map(|event| self.judge(&event))
    }

    /// Returns once there is cause for a build, and says whether a watched folder was replaced.
    fn wait(&self, last: &Report) -> bool {
        let first = loop {
            if let Some(is_replaced) =
                self.next(JDK_INTERVAL).or_else(|| last.jdk_has_changed().then_some(false))
            {
                break is_replaced;
            }
        };
        std::iter::from_fn(|| self.next(QUIET)).fold(first, |any, is_replaced| any | is_replaced)
    }
}

fn absolute(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}
