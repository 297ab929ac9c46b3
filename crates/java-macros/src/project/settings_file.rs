//! `sakhar.toml`, in which a project states its options once for the command and for editors.
//!
//! An editor reads this file as soon as a folder is opened, so it must never be able to name a program to run.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use java_grammar::Release;
use macro_engine::{Diagnostic, DiagnosticKind};
use serde::{Deserialize, Deserializer, de};

use super::builder::Project;
use crate::charset::Charset;
use crate::files::write_if_changed;

/// The options that say what a project consists of. Each field has the name and the meaning of an option of the
/// command.
///
/// ```
/// # use java_macros::{Project, SettingsFile};
/// # use std::fs;
/// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("java")?;
/// fs::write("sakhar.toml", "source = ['java']\nrelease = 17")?;
/// fs::write("java/A.java", "class A {}")?;
///
/// let settings = SettingsFile::read(SettingsFile::NAME.as_ref())?;
/// assert_eq!(settings.apply(Project::new()).expand().files(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SettingsFile {
    /// The source folders.
    pub source: Vec<PathBuf>,
    /// The entries of the class path.
    pub classpath: Vec<PathBuf>,
    /// The macros that every `.java` file gets.
    pub require: Vec<String>,
    /// Whether files that use Lombok are expanded. The standard macros are a crate of their own, so
    /// [`apply`](Self::apply) leaves it to its caller to call their `in_place_of_lombok`.
    pub lombok: bool,
    /// The release of Java.
    #[serde(deserialize_with = "parsed")]
    pub release: Option<Release>,
    /// The charset of the sources.
    #[serde(deserialize_with = "parsed")]
    pub charset: Option<Charset>,
    #[serde(skip)]
    path: Option<PathBuf>,
}

/// Reads a string or a number as the command reads an argument.
fn parsed<'d, D: Deserializer<'d>, T: FromStr<Err: Display>>(from: D) -> Result<Option<T>, D::Error> {
    let value = toml::Value::deserialize(from)?;
    value
        .as_str()
        .map_or_else(|| value.to_string(), String::from)
        .parse()
        .map(Some)
        .map_err(de::Error::custom)
}

impl SettingsFile {
    /// The name under which the command and the language server look for it.
    pub const NAME: &str = "sakhar.toml";

    /// Reads the file at `path`. The paths in it start from its folder.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let source = Charset::default().read(path)?;
        let read: Self = toml::from_str(source.text()).map_err(|error| {
            let place = source.place(error.span().unwrap_or_default());
            Diagnostic::error(error.message().trim_end()).with_kind(DiagnosticKind::Usage).at(place)
        })?;
        Ok(Self { path: Some(path.into()), ..read.starting_from(path.parent().unwrap_or(Path::new(""))) })
    }

    /// These settings, with `folder` before each relative path.
    #[doc(hidden)]
    #[must_use]
    pub fn starting_from(mut self, folder: &Path) -> Self {
        self.source.iter_mut().chain(&mut self.classpath).for_each(|path| *path = folder.join(&*path));
        self
    }

    /// These settings, and those of `other` for each option that these do not have.
    #[doc(hidden)]
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        fn either<T>(first: Vec<T>, second: Vec<T>) -> Vec<T> {
            if first.is_empty() { second } else { first }
        }
        Self {
            source: either(self.source, other.source),
            classpath: either(self.classpath, other.classpath),
            require: either(self.require, other.require),
            lombok: self.lombok || other.lombok,
            release: self.release.or(other.release),
            charset: self.charset.or(other.charset),
            path: self.path.or(other.path),
        }
    }

    /// Gives `project` these options. The file counts among the [inputs](crate::Report::inputs) of its builds.
    pub fn apply(&self, project: Project) -> Project {
        let project = self.source.iter().fold(project, Project::source);
        let project = self.require.iter().fold(project, |project, target| project.require(target));
        let project = self.release.into_iter().fold(project, Project::release);
        let mut project = self.charset.iter().cloned().fold(project, Project::charset);
        project.settings.jvm.classpath.extend(self.classpath.iter().cloned());
        project.settings.file.clone_from(&self.path);
        project
    }

    /// Writes the settings to `path`, with the paths as they are.
    #[doc(hidden)]
    pub fn write(&self, path: &Path) -> Result<(), Diagnostic> {
        let texts =
            |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|it| it.display().to_string())).into();
        let mut table = toml::Table::from_iter([
            ("source".into(), texts(&self.source)),
            ("classpath".into(), texts(&self.classpath)),
            ("require".into(), self.require.clone().into()),
            ("lombok".into(), self.lombok.into()),
        ]);
        table.extend(self.release.map(|release| ("release".into(), release.to_string().into())));
        table.extend(self.charset.as_ref().map(|charset| ("charset".into(), charset.to_string().into())));
        write_if_changed(path, table.to_string().as_bytes()).map(drop)
    }
}
