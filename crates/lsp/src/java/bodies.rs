//! A project of its own for the Java in macro files.
//!
//! A body sees the macro API and its helper classes, which the user's program does not. So the Java server gets one
//! more workspace folder, an Eclipse project with copies of those, in which each open macro file has one Java file. It
//! lies outside the user's folders, where jdtls would take it for their only project.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use crate::protocol::real_path;

pub(super) struct BodiesProject {
    _folder: TempDir,
    pub(super) root: PathBuf,
    /// For the copy of a helper class, its source.
    originals: BTreeMap<PathBuf, PathBuf>,
    /// The files that have been written, and that the Java server has not been told of.
    pub(super) written: Vec<PathBuf>,
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

impl BodiesProject {
    pub(super) fn new(classpath: &[PathBuf]) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("sakhar-bodies-").tempdir()?;
        let (root, name) =
            (real_path(folder.path()), folder.path().file_name().unwrap_or_default().display().to_string());
        let mut project = Self { _folder: folder, root, originals: BTreeMap::new(), written: Vec::new() };
        let nature = "<natures><nature>org.eclipse.jdt.core.javanature</nature></natures>";
        project.write(
            ".project",
            &format!("<projectDescription><name>{name}</name>{nature}</projectDescription>"),
        )?;
        project.write(".settings/org.eclipse.core.resources.prefs", "encoding/<project>=UTF-8\n")?;
        project.set_classpath(classpath)?;
        for (path, text) in java_macros::drafts::api_sources() {
            project.write(Path::new("src").join(path), text)?;
        }
        project.written.clear();
        Ok(project)
    }

    fn write(&mut self, name: impl AsRef<Path>, text: &str) -> io::Result<PathBuf> {
        let path = self.root.join(name);
        if fs::read_to_string(&path).ok().as_deref() != Some(text) {
            fs::create_dir_all(path.parent().unwrap_or(&self.root)).and_then(|()| fs::write(&path, text))?;
            self.written.push(path.clone());
        }
        Ok(path)
    }

    pub(super) fn set_classpath(&mut self, classpath: &[PathBuf]) -> io::Result<()> {
        let own = [("src", "src"), ("con", "org.eclipse.jdt.launching.JRE_CONTAINER"), ("output", "classes")];
        let entry =
            |kind: &str, path: &str| format!("<classpathentry kind=\"{kind}\" path=\"{}\"/>", escaped(path));
        let libraries = classpath.iter().map(|path| entry("lib", &path.to_string_lossy()));
        let entries: String =
            own.into_iter().map(|(kind, path)| entry(kind, path)).chain(libraries).collect();
        self.write(".classpath", &format!("<classpath>{entries}</classpath>")).map(drop)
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
        let is_free =
            |name: &PathBuf| self.originals.get(&self.root.join(name)).is_none_or(|owner| owner == path);
        let name = names.find(is_free).unwrap_or_default();
        let own = self.write(name, "")?;
        self.originals.insert(own.clone(), path.into());
        Ok(own)
    }

    pub(super) fn add_helper(
        &mut self,
        name: &Path,
        original: Option<PathBuf>,
        text: &str,
    ) -> io::Result<()> {
        let copy = self.write(Path::new("src").join(name), text)?;
        self.originals.extend(original.map(|original| (copy, original)));
        Ok(())
    }

    /// The user's file that the file at `path` stands for.
    pub(super) fn original_of(&self, path: &Path) -> Option<&PathBuf> {
        self.originals.get(path)
    }
}
