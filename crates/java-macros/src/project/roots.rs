//! The source folders, seen as one tree in which a `require` names files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use macro_engine::Diagnostic;
use peg_core::closest_name;

use crate::files::{is_macro_file, sources_under};
use crate::syntax::require::{Kind, Require};

/// A file by its path below a source folder.
pub(super) type Name = PathBuf;

#[derive(Default)]
pub(super) struct Roots {
    /// The path of each file. A module of Rust macros has the name of a macro file, and no path.
    files: BTreeMap<Name, Option<PathBuf>>,
}

/// The module `pkg.File` that the file `name` is.
pub(super) fn module_of(name: &Path) -> String {
    name.with_extension("").iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(".")
}

impl Roots {
    pub(super) fn new<'a>(
        folders: &[PathBuf],
        rust_modules: impl Iterator<Item = &'a String>,
    ) -> (Self, Vec<Diagnostic>) {
        let name_of = |module: &String| module.split('.').collect::<PathBuf>().with_extension("javam");
        let (mut files, mut errors) =
            (BTreeMap::from_iter(rust_modules.map(|module| (name_of(module), None))), Vec::new());
        for (folder, found) in
            folders.iter().flat_map(|folder| sources_under(folder).map(move |found| (folder, found)))
        {
            let Some(path) = found.map_err(|error| errors.push(error)).ok() else { continue };
            let name = path.strip_prefix(folder).unwrap_or(&path);
            match files.entry(name.to_owned()).or_insert_with(|| Some(path.clone())) {
                Some(first) if *first == path || first.canonicalize().ok() == path.canonicalize().ok() => {}
                first => {
                    let first = first
                        .as_ref()
                        .map_or("a module of Rust macros".into(), |first| first.display().to_string());
                    errors
                        .push(Diagnostic::error(format!("{} has the same name as {first}", path.display())));
                }
            }
        }
        (Self { files }, errors)
    }

    /// Every file that is on disk, with its path.
    pub(super) fn all(&self) -> impl Iterator<Item = (&Name, &PathBuf)> {
        self.files.iter().filter_map(|(name, path)| Some((name, path.as_ref()?)))
    }

    pub(super) fn rust_modules(&self) -> impl Iterator<Item = &Name> {
        self.files.iter().filter(|(_, path)| path.is_none()).map(|(name, _)| name)
    }

    pub(super) fn path(&self, name: &Path) -> Option<&Path> {
        self.files.get(name)?.as_deref()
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
