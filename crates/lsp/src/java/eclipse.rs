//! An Eclipse project in a temporary folder, which jdtls imports when that is one of its workspace folders. It lies
//! outside the user's folders, where jdtls would take it for their only project.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use crate::protocol::{real_path, uri_of};

pub(super) struct EclipseProject {
    _folder: TempDir,
    pub(super) root: PathBuf,
    source_folders: Vec<String>,
    /// The files that have been written, and that the Java server has not been told of.
    pub(super) written: Vec<PathBuf>,
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

impl EclipseProject {
    /// Its sources are those in the `linked` folders, or else those that are written to its own `src`.
    pub(super) fn new(name: &str, linked: &[PathBuf], classpath: &[PathBuf]) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix(&format!("sakhar-{name}-")).tempdir()?;
        let (root, name) =
            (real_path(folder.path()), folder.path().file_name().unwrap_or_default().display().to_string());
        let names: Vec<String> = (0..linked.len()).map(|index| format!("src{index}")).collect();
        let link = |(name, path): (&String, &PathBuf)| {
            format!(
                "<link><name>{name}</name><type>2</type><locationURI>{}</locationURI></link>",
                escaped(&uri_of(path))
            )
        };
        let links: String = names.iter().zip(linked).map(link).collect();
        let source_folders = if linked.is_empty() { vec!["src".into()] } else { names };
        let mut project = Self { _folder: folder, root, source_folders, written: Vec::new() };
        let description = format!(
            "<projectDescription><name>{name}</name><linkedResources>{links}</linkedResources>\
             <natures><nature>org.eclipse.jdt.core.javanature</nature></natures></projectDescription>"
        );
        project.write(".project", &description)?;
        project.write(".settings/org.eclipse.core.resources.prefs", "encoding/<project>=UTF-8\n")?;
        project.set_classpath(classpath)?;
        Ok(project)
    }

    pub(super) fn write(&mut self, name: impl AsRef<Path>, text: &str) -> io::Result<PathBuf> {
        let path = self.root.join(name);
        if fs::read_to_string(&path).ok().as_deref() != Some(text) {
            fs::create_dir_all(path.parent().unwrap_or(&self.root)).and_then(|()| fs::write(&path, text))?;
            self.written.push(path.clone());
        }
        Ok(path)
    }

    pub(super) fn set_classpath(&mut self, classpath: &[PathBuf]) -> io::Result<()> {
        let entry =
            |kind: &str, path: &str| format!("<classpathentry kind=\"{kind}\" path=\"{}\"/>", escaped(path));
        let sources = self.source_folders.iter().map(|name| entry("src", name));
        let fixed = [entry("con", "org.eclipse.jdt.launching.JRE_CONTAINER"), entry("output", "classes")];
        let entries: String = sources
            .chain(fixed)
            .chain(classpath.iter().map(|path| entry("lib", &path.to_string_lossy())))
            .collect();
        self.write(".classpath", &format!("<classpath>{entries}</classpath>")).map(drop)
    }
}
