//! Brings the Java server and the diagnostics up to date with what has changed.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};

use super::state::{BODIES_NOT_RUN, Session, warn_once};
use crate::diagnostics;
use crate::grammars::Grammars;
use crate::java::JavaServer;
use crate::protocol::{has_extension, real_path};
use crate::watching::is_settings;

impl Session {
    /// Finds the source sets anew, and with them the macros of every file.
    pub(super) fn find_sets(&mut self) {
        self.workspace.sets.find();
        self.workspace.stale.extend(self.workspace.files.keys().cloned());
    }

    pub(super) fn take_in_new_sets(&mut self) {
        let sets = &mut self.workspace.sets;
        for error in sets.errors.drain(..).map(|error| error.to_string()) {
            warn_once(&self.editor, &mut self.told, &error);
        }
        let first = std::mem::replace(&mut sets.first_new, sets.all.len());
        for (set, _) in &sets.all[first..] {
            set.folders.iter().for_each(|folder| self.watcher.add(folder, true));
            set.settings_folders().iter().for_each(|folder| self.watcher.add(folder, false));
            self.java.iter_mut().for_each(|java| set.folders.iter().for_each(|folder| java.rescan(folder)));
        }
        sets.roots.iter().for_each(|root| self.watcher.add(root, false));
        if let Some(java) = self.java.as_mut().filter(|_| first < self.workspace.sets.all.len()) {
            java.configure(&self.workspace, None);
        }
    }

    /// Follows up all that has changed, on the disk too.
    pub(super) fn settle(&mut self) {
        let changed = std::mem::take(&mut self.changed);
        if changed.iter().any(|(path, is_new)| {
            is_settings(path)
                || *is_new
                    && has_extension(path, "javam")
                    && !self.workspace.files.contains_key(&real_path(path))
        }) {
            self.find_sets();
        }
        let mut sets = BTreeSet::new();
        for path in std::mem::take(&mut self.edited_macros) {
            let readers = self.workspace.forget(&path);
            // With bodies to run, the closed files wait until the macro file is saved.
            sets.extend(readers.into_iter().filter(|_| !self.workspace.sets.options.runs_bodies));
        }
        for (path, is_new) in changed {
            let home = self.workspace.sets.home_of(&path);
            let readers = self.workspace.forget(&home);
            sets.extend(
                readers
                    .into_iter()
                    .filter(|_| !has_extension(&home, "java") || self.workspace.sets.options.runs_bodies),
            );
            if has_extension(&home, "peg") {
                self.workspace.grammar_files.iter_mut().for_each(|known| _ = known.insert(real_path(&home)));
            } else if !has_extension(&home, "javam") && self.workspace.sets.has(&home) {
                self.java.iter_mut().for_each(|java| java.changed(&home, is_new));
            }
        }
        for folder in sets.into_iter().flat_map(|index| &self.workspace.sets.all[index].0.folders) {
            self.java.iter_mut().for_each(|java| java.rescan(folder));
        }
        self.refresh();
    }

    /// Sends the Java server a sketch, if all that has changed is one long file, and says whether it has.
    pub(super) fn sketch(&mut self) -> bool {
        let is_all = self.changed.is_empty() && self.edited_macros.is_empty();
        let java = self.java.as_mut().filter(|java| is_all && java.is_ready());
        let sketched = java.and_then(|java| Some((java, self.workspace.sketch()?)));
        self.is_sketched = sketched.map(|(java, path)| java.update(&mut self.workspace, &path)).is_some();
        self.is_sketched
    }

    /// Expands the open files that are stale, and sends them to the Java server.
    pub(super) fn refresh(&mut self) {
        let paths = self.workspace.refresh();
        self.is_sketched = false;
        if let Some(java) = &mut self.java {
            paths.iter().for_each(|path| java.update(&mut self.workspace, path));
        }
        self.unchecked.extend(paths);
        self.take_in_new_sets();
    }

    pub(super) fn check(&mut self) {
        for path in Vec::from_iter(self.unchecked.extract_if(.., |path| !self.workspace.stale.contains(path)))
        {
            let Some(file) = self.workspace.files.get(&path) else { continue };
            if self.java.is_some()
                && file.revision.as_ref().is_some_and(|revision| !revision.not_run.is_empty())
            {
                warn_once(&self.editor, &mut self.told, BODIES_NOT_RUN);
            }
            let found = match file.is_grammar() {
                true => {
                    let found = Grammars::of(&self.workspace).diagnostics(&path);
                    found.iter().filter_map(|it| diagnostics::convert(&self.workspace, it, file)).collect()
                }
                false => diagnostics::check(
                    &mut self.workspace,
                    &path,
                    self.java.as_ref().is_some_and(JavaServer::is_ready),
                ),
            };
            self.found.insert(path.clone(), found.iter().map(|it| json!(it)).collect());
            self.publish(&path);
        }
    }

    pub(super) fn publish(&self, path: &Path) {
        let Some(file) = self.workspace.files.get(path) else { return };
        let of_java = self.java.iter().flat_map(|java| java.problems(&self.workspace, path));
        let all: Vec<Value> = self.found.get(path).into_iter().flatten().cloned().chain(of_java).collect();
        let buffers = self
            .workspace
            .buffers
            .iter()
            .filter(|(_, it)| it.path == path && it.source.text() == file.source.text());
        for (uri, buffer) in buffers {
            let mut params = json!({ "uri": uri, "diagnostics": all });
            buffer.version.inspect(|&version| params["version"] = version.into());
            self.editor.notify("textDocument/publishDiagnostics", params);
        }
    }
}
