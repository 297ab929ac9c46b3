//! The texts that the Java server holds: the shadow of every open file, and of every closed file that uses macros, since
//! it would read that from the disk otherwise.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::{Value, json};

use super::bodies::BodiesProject;
use crate::outline::package_of;
use crate::protocol::{difference, has_extension, path_of, range_of, real_path, uri_of};
use crate::shadow::Shadow;
use crate::transport::Outbox;
use crate::workspace::Workspace;

/// One document of the Java server's.
#[derive(Clone)]
pub(super) struct Mirrored {
    /// The real path of the source, and its path under its source folder.
    pub(super) path: PathBuf,
    pub(super) home: PathBuf,
    /// Its URI there.
    pub(super) uri: String,
    pub(super) shadow: Rc<Shadow>,
    /// The [`Mirror::clock`] when the source last changed, which is also the version there.
    pub(super) changed_at: u32,
}

pub(super) struct Mirror {
    java: Outbox,
    pub(super) bodies: BodiesProject,
    /// Whether the Java server takes a change to a part of a text.
    pub(super) is_incremental: bool,
    /// By the real path of the source.
    pub(super) documents: BTreeMap<PathBuf, Mirrored>,
    /// The closed files that are to be read again.
    pub(super) backlog: BTreeSet<PathBuf>,
    /// The files that have changed on the disk. The Java server may have read them again, so it gets their next text whole.
    pub(super) saved: BTreeSet<PathBuf>,
    /// Counts the changes.
    pub(super) clock: u32,
}

impl Mirror {
    pub(super) fn new(java: Outbox, bodies: BodiesProject) -> Self {
        Self {
            java,
            bodies,
            is_incremental: false,
            documents: BTreeMap::new(),
            backlog: BTreeSet::new(),
            saved: BTreeSet::new(),
            clock: 0,
        }
    }

    /// The document that the Java server calls `uri`.
    pub(super) fn at(&self, uri: &str) -> Option<&Mirrored> {
        let path = real_path(&path_of(uri)?);
        let macro_file = self.bodies.original_of(&path).filter(|it| has_extension(it, "javam"));
        self.documents.get(macro_file.unwrap_or(&path))
    }

    /// Sends the present shadow of the open file at `path`.
    pub(super) fn update_open(&mut self, workspace: &mut Workspace, path: &Path) {
        let Some(file) = workspace.files.get(path).filter(|it| it.home.is_absolute()) else { return };
        let (home, shadow) = (file.home.clone(), file.shadow.clone());
        let mut target = has_extension(&home, "java").then(|| home.clone());
        if has_extension(&home, "javam") {
            for (name, original, text) in workspace.reviser(&home, &shadow.source).helpers(&shadow.source) {
                _ = self.bodies.add_helper(&name, original, &text);
            }
            target = self.bodies.file_for(path, &package_of(shadow.source.text())).ok();
        }
        self.tell_written();
        if let Some(target) = target {
            self.put(Mirrored { path: path.into(), home, uri: uri_of(&target), shadow, changed_at: 0 });
        }
    }

    /// Tells the Java server what has been written to the project of the bodies.
    pub(super) fn tell_written(&mut self) {
        let change = |path: PathBuf| [1, 2].map(|kind| json!({ "uri": uri_of(&path), "type": kind }));
        let changes: Vec<Value> = self.bodies.project.written.drain(..).flat_map(change).collect();
        if !changes.is_empty() {
            self.java.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
        }
    }

    /// Reads the file at `home` from the disk, unless it is open.
    pub(super) fn update_closed(&mut self, workspace: &mut Workspace, home: &Path) {
        let path = real_path(home);
        if workspace.files.contains_key(&path) {
            return;
        }
        let source = has_extension(home, "java").then(|| workspace.read(home)).flatten();
        let shadow =
            source.map(|source| workspace.shadow_of(home, &source, None).0).filter(|it| !it.is_plain());
        match shadow.map(Rc::new) {
            Some(shadow) => {
                self.put(Mirrored { path, home: home.into(), uri: uri_of(home), shadow, changed_at: 0 })
            }
            None => self.close(&path),
        }
    }

    /// Closes and opens every document, since the Java server decides at the opening which project has it.
    pub(super) fn reopen(&mut self) {
        for document in Vec::from_iter(self.documents.values().cloned()) {
            self.close(&document.path);
            self.put(document);
        }
    }

    pub(super) fn close(&mut self, path: &Path) {
        if let Some(old) = self.documents.remove(path) {
            self.clock += 1;
            self.java.notify("textDocument/didClose", json!({ "textDocument": { "uri": old.uri } }));
        }
    }

    fn put(&mut self, mut new: Mirrored) {
        if self.documents.get(&new.path).is_some_and(|old| old.uri != new.uri) {
            self.close(&new.path);
        }
        let old = self.documents.get(&new.path);
        if let Some(old) = old.filter(|old| old.shadow.source.text() == new.shadow.source.text()) {
            // While a macro file is half typed, its callers keep the Java that they had.
            if new.shadow.is_unexpanded {
                return;
            } else if old.shadow.java.text() == new.shadow.java.text() {
                new.changed_at = old.changed_at;
                self.documents.insert(new.path.clone(), new);
                return;
            }
        }
        self.clock += 1;
        new.changed_at = self.clock;
        let (text, mut document) = (new.shadow.java.text(), json!({ "uri": new.uri, "version": self.clock }));
        match old.map(|old| &old.shadow.java) {
            Some(old) if old.text() == text => {}
            Some(old) => {
                let [removed, added] = difference(old.text(), text);
                // Whole lines, so that no change starts or ends inside a CR LF.
                let start = old.line_span(old.line_of(removed.start.saturating_sub(1))).start;
                let rest = &old.text()[removed.end..];
                let more = rest.len() - rest.trim_start_matches(['\r', '\n']).len();
                let change = match !self.saved.remove(&new.path) && self.is_incremental {
                    true => {
                        json!({ "range": range_of(old, start..removed.end + more), "text": text[start..added.end + more] })
                    }
                    false => json!({ "text": text }),
                };
                self.java.notify(
                    "textDocument/didChange",
                    json!({ "textDocument": document, "contentChanges": [change] }),
                );
            }
            None => {
                (document["languageId"], document["text"]) = ("java".into(), text.into());
                self.java.notify("textDocument/didOpen", json!({ "textDocument": document }));
            }
        }
        // The next keystroke needs the lines of both texts, and is not to wait for them.
        _ = [&new.shadow.source, &new.shadow.java].map(|text| text.line_of(0));
        self.documents.insert(new.path.clone(), new);
    }
}
