//! The source folders, seen as one tree in which a `require` names files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use macro_engine::{Diagnostic, Source};
use peg_core::closest_name;

use super::Project;
use crate::Charset;
use crate::files::{decode, is_macro_file, sources_under};
use crate::names::{ClassPath, Location};
use crate::syntax::require::{Kind, Require};

/// A file by its path below a source folder.
pub(super) type Name = PathBuf;

#[derive(Default)]
pub(super) struct Roots {
    files: BTreeMap<Name, Home>,
    pub(super) classpath: Arc<ClassPath>,
}

enum Home {
    Folder(PathBuf),
    /// It is read only if it is required, and is never output.
    ClassPath(Location),
    /// A module of Rust macros has the name of a macro file.
    Rust,
}

impl Home {
    /// The error for a `later` file of the same name, unless the two are one.
    fn clash_with(&self, later: &Self) -> Option<Diagnostic> {
        let Self::Folder(path) = later else { return None };
        let first = match self {
            Self::Folder(first) if first.canonicalize().ok() == path.canonicalize().ok() => return None,
            Self::Folder(first) => first.display().to_string(),
            _ => "a module of Rust macros".into(),
        };
        Some(Diagnostic::error(format!("{} has the same name as {first}", path.display())))
    }
}

/// `name` with `/` between its parts, on every system.
pub(super) fn key_of(name: &Path) -> String {
    name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The module `pkg.File` that the file `name` is.
pub(super) fn module_of(name: &Path) -> String {
    name.with_extension("").iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(".")
}

impl Roots {
    pub(super) fn new(folders: &[PathBuf], project: &Project) -> (Self, Vec<Diagnostic>) {
        let name_of = |module: &String| module.split('.').collect::<PathBuf>().with_extension("javam");
        let rust_modules = project.rust_macros.keys().map(|module| (name_of(module), Home::Rust));
        let (mut files, mut errors) = (Vec::from_iter(rust_modules), Vec::new());
        for (folder, found) in
            folders.iter().flat_map(|folder| sources_under(folder).map(move |found| (folder, found)))
        {
            let Some(path) = found.map_err(|error| errors.push(error)).ok() else { continue };
            files.push((path.strip_prefix(folder).unwrap_or(&path).to_owned(), Home::Folder(path)));
        }
        // Paths are slow to compare, and each folder's come in order, so this beats inserting them one by one.
        files.sort_by(|(one, _), (other, _)| one.cmp(other));
        files.dedup_by(|(name, later), (first_name, first)| {
            let is_twin = name == first_name;
            errors.extend(is_twin.then(|| first.clash_with(later)).flatten());
            is_twin
        });
        let mut files = BTreeMap::from_iter(files);
        let classpath = Arc::new(ClassPath::new(project.jvm.classpath.clone()));
        for location in classpath.sources() {
            files.entry(location.1.split('/').collect()).or_insert_with(|| Home::ClassPath(location.clone()));
        }
        (Self { files, classpath }, errors)
    }

    /// Every file of the source folders, with its path.
    pub(super) fn all(&self) -> impl Iterator<Item = (&Name, &PathBuf)> {
        self.files
            .iter()
            .filter_map(|(name, home)| if let Home::Folder(path) = home { Some((name, path)) } else { None })
    }

    pub(super) fn rust_modules(&self) -> impl Iterator<Item = &Name> {
        self.files.iter().filter(|(_, home)| matches!(home, Home::Rust)).map(|(name, _)| name)
    }

    pub(super) fn path(&self, name: &Path) -> Option<&Path> {
        if let Home::Folder(path) = self.files.get(name)? { Some(path) } else { None }
    }

    /// `None` for a module of Rust macros. A library is in UTF-8, whatever its users' sources are in.
    pub(super) fn read(&self, name: &Path, project: &Project) -> Option<Result<Source, Diagnostic>> {
        let location = match self.files.get(name)? {
            Home::Folder(path) => return Some(project.read(path)),
            Home::ClassPath(location) => location,
            Home::Rust => return None,
        };
        let path = self.classpath.path_of(location);
        let bytes = self
            .classpath
            .read(location)
            .ok_or_else(|| Diagnostic::error(format!("cannot read {}", path.display())));
        Some(bytes.and_then(|bytes| {
            Ok(Source::new(path.display().to_string(), decode(&path, &bytes, &Charset::default())?))
        }))
    }

    /// The files that `require` names, other than `from`, in which it stands.
    pub(super) fn resolve(&self, require: &Require, from: &Path) -> Result<Vec<Name>, Diagnostic> {
        let (folder, wants_macros) = (PathBuf::from_iter(&require.package), require.kind == Kind::Macro);
        let extension = if wants_macros { "javam" } else { "java" };
        let siblings = || {
            let below = self
                .files
                .range(folder.clone()..)
                .map(|(name, _)| name)
                .take_while(|name| name.starts_with(&folder));
            below.filter(|name| name.parent() == Some(&folder) && is_macro_file(name) == wants_macros)
        };
        let refuse = |message: String| Err(Diagnostic::error(message).at(require.place.clone()));
        let Some(file) = &require.file else {
            return match siblings().next() {
                Some(_) => Ok(siblings()
                    .filter(|name| *name != from && !name.ends_with("package-info.java"))
                    .cloned()
                    .collect()),
                None => refuse(format!("no source folder has a .{extension} file in `{}`", folder.display())),
            };
        };
        let name = folder.join(format!("{file}.{extension}"));
        if self.files.contains_key(&name) {
            return Ok(vec![name]);
        }
        if !wants_macros && self.classpath.classes().contains_key(&module_of(&name)) {
            return Ok(Vec::new());
        }
        let has_other_kind =
            self.files.contains_key(&name.with_extension(if wants_macros { "java" } else { "javam" }));
        let advice = match closest_name(file, siblings().filter_map(|name| name.file_stem()?.to_str())) {
            _ if has_other_kind && wants_macros => "; a class is required without the word `macro`".into(),
            _ if has_other_kind => "; a macro is required with `require macro`".into(),
            Some(near) => format!("; did you mean `{near}`?"),
            None if wants_macros => String::new(),
            None => "; a class that is already compiled is imported with `import`".into(),
        };
        refuse(format!("no source folder has `{}`{advice}", name.display()))
    }
}
