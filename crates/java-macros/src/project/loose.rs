//! Finds the macros for files that are named by their paths, as `check` and an editor name them, and not found by
//! a build in the source folders.
//!
//! If the project names no source folder, the folder of a file is worked out from its package: `x/app/Main.java`
//! in the package `app` requires its macros from `x`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, Source};

use crate::files::real_path;
use crate::host::language;
use crate::library::{Library, Purpose};
use crate::settings::Settings;
use crate::sources::head::{Head, prelude_of};
use crate::sources::hints::MacroHints;
use crate::sources::name::SourceName;
use crate::sources::roots::Roots;
use crate::syntax::require::Prelude;

/// Groups `files` by the source folders that their `require`s refer to, and names each within those.
pub(super) fn by_source_folders(
    settings: &Settings,
    files: Vec<(&Path, Source)>,
    errors: &mut Vec<Diagnostic>,
) -> BTreeMap<Vec<PathBuf>, Vec<(SourceName, Source, Prelude)>> {
    let mut groups = BTreeMap::<Vec<PathBuf>, Vec<(SourceName, Source, Prelude)>>::new();
    let Some((java, mut engine)) = files.first().map(|_| (language(settings.release), settings.engine()))
    else {
        return groups;
    };
    for (path, source) in files {
        let Ok(prelude) = prelude_of(&mut engine, &java, &source).map_err(|error| errors.push(error)) else {
            continue;
        };
        let folder = prelude.package.iter().fold(path.parent().unwrap_or(path).to_owned(), |folder, _| {
            match folder.parent() {
                Some(parent) if folder.file_name().is_some() => parent.to_owned(),
                _ => folder.join(".."),
            }
        });
        // A file that does not lie in the folders of its package must not lead to a walk of the whole file system.
        let is_root = |folder: &Path| real_path(&Path::new(".").join(folder)).parent().is_none();
        let folders = match &settings.sources[..] {
            [] if prelude.requires.is_empty()
                && settings.common_requires.iter().all(|(word, _)| !word.is_empty()) =>
            {
                Vec::new()
            }
            [] if is_root(&folder) => Vec::new(),
            [] if folder.as_os_str().is_empty() => vec![PathBuf::from(".")],
            [] => vec![folder],
            given => given.to_vec(),
        };
        let name = PathBuf::from_iter(&prelude.package).join(path.file_name().unwrap_or_default());
        groups.entry(folders).or_default().push((SourceName::new(name), source, prelude));
    }
    groups
}

/// The macros of the source folders, of the class path, and of `more` folders.
pub(super) fn macro_hints(settings: &Settings, more: impl Iterator<Item = PathBuf>) -> MacroHints {
    let folders: Vec<PathBuf> =
        settings.source_folders().into_iter().chain(more).filter(|it| it.is_dir()).collect();
    MacroHints::of(&Roots::new(&folders, settings).0, settings)
}

/// The heads of `files`, and a library with the macros that they require.
pub(super) fn library_for<'s>(
    settings: &'s Settings,
    folders: &[PathBuf],
    files: Vec<(SourceName, Source, Prelude)>,
    purpose: Purpose,
    errors: &mut Vec<Diagnostic>,
) -> (Library<'s>, Vec<(SourceName, Head)>) {
    let mut library = Library::new(Cow::Borrowed(settings), Roots::new(folders, settings).0);
    let read = |(name, source, prelude): (SourceName, Source, Prelude)| {
        let head = Head::special(prelude, &library.roots, &name, source);
        head.map(|head| (name, head)).map_err(|error| errors.push(error)).ok()
    };
    let heads: Vec<(SourceName, Head)> = files.into_iter().filter_map(read).collect();
    let starts = heads.iter().flat_map(|(_, head)| head.required_macro_files()).cloned().collect();
    library.load(&mut settings.engine(), starts, purpose);
    errors.append(&mut library.errors);
    (library, heads)
}
