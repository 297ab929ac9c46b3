//! A project of its own for the Java in macro files.
//!
//! A body sees the macro API and its helper classes, which the user's program does not. So the Java server gets one
//! more project with copies of those, in which each open macro file has one Java file.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use super::eclipse::EclipseProject;

pub(super) struct BodiesProject {
    pub(super) project: EclipseProject,
    /// For the copy of a helper class or the Java of a macro file, its source.
    originals: BTreeMap<PathBuf, PathBuf>,
}

impl BodiesProject {
    pub(super) fn new(classpath: &[PathBuf]) -> io::Result<Self> {
        let mut project = EclipseProject::new("bodies", &[], classpath)?;
        for (path, text) in java_macros::revisions::api_sources() {
            project.write(Path::new("src").join(path), text)?;
        }
        project.written.clear();
        Ok(Self { project, originals: BTreeMap::new() })
    }

    pub(super) fn has(&self, path: &Path) -> bool {
        path.starts_with(&self.project.root)
    }

    /// The path of the Java for the macro file at `path`, in `package`. It is empty on the disk.
    pub(super) fn file_for(&mut self, path: &Path, package: &Path) -> io::Result<PathBuf> {
        let stem = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(|c: char| !c.is_alphanumeric(), "_");
        let mut names =
            (0..).map(|count| Path::new("src").join(package).join(format!("Macro${stem}${count}$.java")));
        let is_free = |name: &PathBuf| {
            self.originals.get(&self.project.root.join(name)).is_none_or(|owner| owner == path)
        };
        let name = names.find(is_free).unwrap_or_default();
        let own = self.project.write(name, "")?;
        self.originals.insert(own.clone(), path.into());
        Ok(own)
    }

    pub(super) fn add_helper(
        &mut self,
        name: &Path,
        original: Option<PathBuf>,
        text: &str,
    ) -> io::Result<()> {
        let copy = self.project.write(Path::new("src").join(name), text)?;
        self.originals.extend(original.map(|original| (copy, original)));
        Ok(())
    }

    /// The user's file that the file at `path` stands for.
    pub(super) fn original_of(&self, path: &Path) -> Option<&PathBuf> {
        self.originals.get(path)
    }
}
