//! Takes note of what the editor and the disk report. Nothing is checked here.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::{Value, json};

use super::state::{PAUSE, Session};
use crate::handshake;
use crate::params::MessageParams;
use crate::protocol::{has_extension, path_of};
use crate::transport::{Code, items};
use crate::watching::is_read;

impl Session {
    /// A notification that is malformed is ignored, as the protocol says.
    pub(super) fn note(&mut self, method: &str, params: Value) {
        let (workspace, fields) = (&mut self.workspace, MessageParams(&params));
        match method {
            "initialized" => self
                .registration
                .take()
                .into_iter()
                .for_each(|it| self.editor.request("watch", "client/registerCapability", it)),
            "textDocument/didOpen" => {
                let path = workspace.open(fields);
                path.iter().zip(&mut self.java).for_each(|(path, java)| java.opened(path));
                self.note_edit(path);
            }
            "textDocument/didChange" => {
                let path = workspace.change(fields);
                self.note_edit(path);
            }
            "textDocument/didClose" => {
                let Some((uri, home)) =
                    fields.uri().and_then(|uri| Some((uri, workspace.file_at(uri)?.home.clone())))
                else {
                    return;
                };
                let path = workspace.close(uri);
                if let Some(path) = path.as_ref().filter(|path| !workspace.files.contains_key(*path)) {
                    self.found.remove(path);
                    self.java.iter_mut().for_each(|java| java.closed(path, home.clone()));
                }
                self.editor
                    .notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
                self.note_edit(path);
            }
            "workspace/didChangeWatchedFiles" => {
                let is_own = |change: &&Value| {
                    change["uri"]
                        .as_str()
                        .and_then(path_of)
                        .is_some_and(|it| is_read(&it) || it.extension().is_none())
                };
                let (own, others): (Vec<&Value>, Vec<&Value>) =
                    items(&params["changes"]).iter().partition(is_own);
                for change in own {
                    change["uri"]
                        .as_str()
                        .and_then(path_of)
                        .into_iter()
                        .for_each(|path| self.note_disk(path, change["type"] == 1));
                }
                if let Some(java) = self.java.as_mut().filter(|_| !others.is_empty()) {
                    java.pass_on(method, json!({ "changes": others }));
                }
            }
            "workspace/didChangeWorkspaceFolders" => {
                let [added, removed] =
                    ["added", "removed"].map(|name| handshake::folders(&params["event"][name]));
                workspace.sets.roots.retain(|root| !removed.contains(root) && !added.contains(root));
                workspace.sets.roots.extend(added.iter().cloned());
                self.java.iter_mut().for_each(|java| java.change_folders(&added, &removed));
                self.find_sets();
            }
            "workspace/didChangeConfiguration" => self
                .java
                .iter_mut()
                .for_each(|java| java.configure(workspace, Some(params["settings"].clone()))),
            "$/cancelRequest" => {
                if self.java.as_mut().is_some_and(|java| java.cancel(&params["id"])) {
                    self.editor
                        .respond(params["id"].clone(), Err(Code::RequestCancelled.saying("cancelled")));
                }
            }
            _ => {
                if let Some(path) =
                    fields.uri().filter(|_| method == "textDocument/didSave").and_then(path_of)
                {
                    self.note_disk(path, false);
                    self.refresh();
                }
                _ = self.java.as_mut().map(|java| java.pass_on(method, params));
            }
        }
    }

    pub(super) fn note_edit(&mut self, path: Option<PathBuf>) {
        self.edited_macros.extend(path.filter(|it| has_extension(it, "javam") || has_extension(it, "peg")));
        (self.is_keystroke, self.last_edit) = (self.last_edit.elapsed() >= PAUSE, Instant::now());
    }

    pub(super) fn note_disk(&mut self, path: PathBuf, is_new: bool) {
        if !path.starts_with(&self.workspace.sets.options.cache_dir)
            && !path.iter().any(|part| part == ".git")
        {
            *self.changed.entry(path).or_default() |= is_new;
            self.last_edit = Instant::now();
        }
    }
}
