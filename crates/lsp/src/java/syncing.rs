//! Keeps the Java server's texts and settings in step with the editor and the disk.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::{Value, json};

use super::places::{mirrored, to_java};
use super::setup;
use super::state::{JavaServer, PAUSE};
use crate::layout::sources_in;
use crate::params::MessageParams;
use crate::protocol::{real_path, uri_of};
use crate::workspace::Workspace;

impl JavaServer {
    /// Sends the shadow of the file at `path`, which is open.
    pub(crate) fn update(&mut self, workspace: &mut Workspace, path: &Path) {
        if self.is_ready() {
            let clock = self.mirror.clock;
            self.mirror.update_open(workspace, path);
            self.note_change(clock, Some(path));
            // It says nothing new if its text has not changed, but the source may have.
            if let Some((problems, now)) = self.problems.get_mut(path).zip(self.mirror.documents.get(path))
                && problems.shadow.java.text() == now.shadow.java.text()
            {
                problems.shadow = now.shadow.clone();
            }
        }
    }

    pub(super) fn note_change(&mut self, clock: u32, path: Option<&Path>) {
        if self.mirror.clock != clock {
            let only = path
                .filter(|&path| self.recheck.as_ref().is_none_or(|(_, only)| only.as_deref() == Some(path)));
            self.recheck = Some((Instant::now() + PAUSE, only.map(Path::to_owned)));
            self.second_check = None;
        }
    }

    /// The file at `path` has been opened. If the Java server holds it already, it has no reason of its own to check it.
    pub(crate) fn opened(&mut self, path: &Path) {
        self.recheck =
            self.mirror.documents.contains_key(path).then(|| (Instant::now(), None)).or(self.recheck.take());
    }

    /// The editor has closed the file at `path`, whose path under its source folder is `home`.
    pub(crate) fn closed(&mut self, path: &Path, home: PathBuf) {
        self.problems.remove(path);
        self.mirror.backlog.insert(home);
    }

    /// Plans to read the closed files under `folder` again.
    pub(crate) fn rescan(&mut self, folder: &Path) {
        let held =
            self.mirror.documents.values().map(|it| it.home.clone()).filter(|home| home.starts_with(folder));
        let files: Vec<PathBuf> = sources_in(folder, "java").chain(held).collect();
        self.mirror.backlog.extend(files);
    }

    /// The file or the folder at `home` has changed on the disk.
    pub(crate) fn changed(&mut self, home: &Path, is_new: bool) {
        self.rescan(home);
        let kind = if !home.exists() {
            3
        } else if is_new {
            1
        } else {
            2
        };
        let path = real_path(home);
        // jdtls closes a file that has been deleted.
        if kind == 3 {
            self.mirror.close(&path);
        }
        self.mirror.saved.extend(self.mirror.documents.contains_key(&path).then_some(path));
        self.notify(
            "workspace/didChangeWatchedFiles",
            json!({ "changes": [{ "uri": uri_of(home), "type": kind }] }),
        );
        self.recheck = Some((Instant::now() + PAUSE, None));
    }

    /// Tells the Java server of new source sets, or of the editor's new `settings`.
    pub(crate) fn configure(&mut self, workspace: &Workspace, settings: Option<Value>) {
        let is_told = settings.is_some();
        self.settings[0] = settings.unwrap_or_else(|| self.settings[0].take());
        let mut all = self.settings[0].clone();
        setup::add_settings(&mut all, &workspace.sets);
        if std::mem::replace(&mut self.settings[1], all.clone()) != all || is_told {
            self.notify("workspace/didChangeConfiguration", json!({ "settings": all }));
        }
        _ = self.mirror.bodies.project.set_classpath(&setup::classpath(&workspace.sets));
    }

    pub(crate) fn change_folders(&mut self, added: &[PathBuf], removed: &[PathBuf]) {
        self.notify("workspace/didChangeWorkspaceFolders", setup::folder_change(added, removed));
    }

    /// Passes on a notification of the editor's that this server has no use for.
    pub(crate) fn pass_on(&mut self, method: &str, mut params: Value) {
        let document = MessageParams(&params).uri().and_then(|uri| mirrored(&self.mirror, uri));
        // On a save, jdtls puts the text on the disk in the place of the shadow.
        if method.ends_with("Save") && document.is_none_or(|it| !it.shadow.is_plain()) {
            return;
        }
        to_java(&self.mirror, &mut params, None);
        self.notify(method, params);
    }

    pub(super) fn catch_up(&mut self, workspace: &mut Workspace) -> bool {
        let (Some(home), clock) = (self.mirror.backlog.pop_first(), self.mirror.clock) else { return false };
        self.mirror.update_closed(workspace, &home);
        self.note_change(clock, None);
        true
    }
}
