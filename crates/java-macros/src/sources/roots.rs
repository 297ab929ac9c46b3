//! The source folders, seen as one tree in which a `require` names files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use macro_engine::{Diagnostic, DiagnosticKind, Source};
use peg_core::closest_name;

use super::name::{SourceName, module_of};
use crate::charset::Charset;
use crate::classes::{ClassPath, ClassPathFile};
use crate::files::{decode, is_macro_file, is_source_file, key_of, real_path};
use crate::folders::files_under;
use crate::settings::Settings;
use crate::syntax::detect::has_word;
use crate::syntax::require::{Require, RequireKind};

pub(crate) type SourceNames = Arc<[SourceName]>;

/// A source or a resource of the project.
pub(crate) struct SourceFile {
    /// Its place in the order of the names.
    pub(crate) rank: usize,
    pub(crate) name: SourceName,
    /// Its name as text, under which the record and the manifest list it.
    pub(crate) key: String,
    pub(crate) path: PathBuf,
}

/// Every file that a `require` can name: in the source folders, on the class path, or defined in Rust.
#[derive(Default)]
pub(crate) struct Roots {
    files: BTreeMap<SourceName, SourceHome>,
    /// The other files of the source folders. Of two with one name, the first folder's counts.
    resources: BTreeMap<SourceName, PathBuf>,
    /// What `*` stands for, by folder and by whether it asks for macro files. Many files can ask the same.
    packages: Mutex<BTreeMap<(PathBuf, bool), SourceNames>>,
    pub(crate) classpath: Arc<ClassPath>,
    /// What files with some word require without saying so.
    common: Vec<(String, Require)>,
}

enum SourceHome {
    Folder(PathBuf),
    /// It is read only if it is required, and is never output.
    ClassPath(ClassPathFile),
    /// A module of Rust macros has the name of a macro file.
    Rust,
    /// A module of a library in the program: its text, unless it is in Rust. It too is read only if it is required.
    Library(Option<&'static str>),
}

impl SourceHome {
    /// The error for a `later` file of the same name, unless the two are one.
    fn clash_with(&self, later: &Self) -> Option<Diagnostic> {
        let Self::Folder(path) = later else { return None };
        let first = match self {
            Self::Folder(first) if first.canonicalize().ok() == path.canonicalize().ok() => return None,
            Self::Folder(first) => first.display().to_string(),
            _ => "a module of Rust macros".into(),
        };
        Some(
            Diagnostic::error(format!("{} has the same name as {first}", path.display()))
                .with_kind(DiagnosticKind::File),
        )
    }
}

impl Roots {
    pub(crate) fn new(folders: &[PathBuf], settings: &Settings) -> (Self, Vec<Diagnostic>) {
        let name_of =
            |module: &String| SourceName::new(PathBuf::from_iter(module.split('.')).with_extension("javam"));
        let rust_modules = settings.rust_macros.keys().map(|module| (name_of(module), SourceHome::Rust));
        let (mut files, mut errors) = (Vec::from_iter(rust_modules), Vec::new());
        let mut resources = BTreeMap::new();
        for folder in folders {
            let cache = settings.jvm.cache.as_deref().map(real_path);
            let cache = cache.as_ref().and_then(|cache| cache.strip_prefix(real_path(folder)).ok());
            // What sakhar writes itself is no resource.
            let is_own = |name: &Path| {
                cache.is_some_and(|cache| cache != "" && name.starts_with(cache))
                    || settings.source_maps
                        && key_of(name).strip_suffix(".map").is_some_and(|it| is_source_file(it.as_ref()))
            };
            for path in files_under(folder).filter_map(|found| found.map_err(|error| errors.push(error)).ok())
            {
                let name = SourceName::new(path.strip_prefix(folder).unwrap_or(&path));
                if is_source_file(&name) {
                    files.push((name, SourceHome::Folder(path)));
                } else if !is_own(&name) {
                    resources.entry(name).or_insert(path);
                }
            }
        }
        // Paths are slow to compare, and each folder's come in order, so this beats inserting them one by one.
        files.sort_by(|(one, _), (other, _)| one.cmp(other));
        files.dedup_by(|(name, later), (first_name, first)| {
            let is_twin = name == first_name;
            errors.extend(is_twin.then(|| first.clash_with(later)).flatten());
            is_twin
        });
        let mut files = BTreeMap::from_iter(files);
        let classpath = Arc::new(ClassPath::new(settings.jvm.classpath.entries().to_vec()));
        for location in classpath.sources() {
            files
                .entry(SourceName::new(PathBuf::from_iter(location.path.split('/'))))
                .or_insert_with(|| SourceHome::ClassPath(location.clone()));
        }
        let libraries = &settings.libraries;
        let in_rust = libraries.rust_macros.keys().map(|module| (module, None));
        for (module, text) in
            in_rust.chain(libraries.files.iter().map(|(module, text)| (module, Some(*text))))
        {
            files.entry(name_of(module)).or_insert(SourceHome::Library(text));
        }
        let mut roots = Self { files, resources, packages: Mutex::default(), classpath, common: Vec::new() };
        for (word, target) in &settings.common_requires {
            let unread = || {
                Diagnostic::error("expected `pkg.*`, `pkg.File`, `pkg.File:Name` or `pkg.File:*`")
                    .with_kind(DiagnosticKind::Require)
            };
            match Require::of_macro(target)
                .ok_or_else(unread)
                .and_then(|require| roots.resolve(&require).map(|_| require))
            {
                Ok(require) => roots.common.push((word.clone(), require)),
                Err(error) => errors.push(error.in_context(&format!("in `--require {target}`"))),
            }
        }
        (roots, errors)
    }

    /// What the `.java` file `text` requires without saying so. One that macros need gets no macros of the source folders,
    /// which might need it in turn.
    pub(crate) fn common_requires(&self, text: &str, is_helper: bool) -> Vec<Require> {
        let is_outside = |require: &Require| {
            self.resolve(require).is_ok_and(|files| files.iter().all(|it| self.path(it).is_none()))
        };
        let wanted = self
            .common
            .iter()
            .filter(|(word, require)| has_word(text, word) && (!is_helper || is_outside(require)));
        wanted.map(|(_, require)| require.clone()).collect()
    }

    /// Every source of the source folders, with its path.
    pub(crate) fn all(&self) -> impl Iterator<Item = (&SourceName, &PathBuf)> {
        self.files.iter().filter_map(|(name, home)| {
            if let SourceHome::Folder(path) = home { Some((name, path)) } else { None }
        })
    }

    /// The sources and the resources of the source folders, in the order of their names.
    pub(crate) fn listed(&self) -> Vec<SourceFile> {
        let mut all: Vec<_> = self.all().chain(&self.resources).collect();
        if !self.resources.is_empty() {
            all.sort();
        }
        let items = all.into_iter().enumerate().map(|(rank, (name, path))| SourceFile {
            rank,
            name: name.clone(),
            key: key_of(name),
            path: path.clone(),
        });
        items.collect()
    }

    /// Every file that a `require` can name.
    pub(crate) fn names(&self) -> impl Iterator<Item = &SourceName> {
        self.files.keys()
    }

    pub(crate) fn rust_modules(&self) -> impl Iterator<Item = &SourceName> {
        self.files.iter().filter(|(_, home)| matches!(home, SourceHome::Rust)).map(|(name, _)| name)
    }

    pub(crate) fn path(&self, name: &Path) -> Option<&Path> {
        if let SourceHome::Folder(path) = self.files.get(name)? { Some(path) } else { None }
    }

    /// `None` for a module of Rust macros. A library is in UTF-8, whatever its users' sources are in.
    pub(crate) fn read(&self, name: &Path, settings: &Settings) -> Option<Result<Source, Diagnostic>> {
        let location = match self.files.get(name)? {
            SourceHome::Folder(path) => return Some(settings.read(path)),
            SourceHome::ClassPath(location) => location,
            SourceHome::Library(text) => {
                return text.map(|text| Ok(Source::new(format!("<built in>/{}", key_of(name)), text)));
            }
            SourceHome::Rust => return None,
        };
        let path = self.classpath.path_of(location);
        let bytes = self.classpath.read(location).ok_or_else(|| {
            Diagnostic::error(format!("cannot read {}", path.display())).with_kind(DiagnosticKind::File)
        });
        Some(bytes.and_then(|bytes| {
            Ok(Source::new(path.display().to_string(), decode(&path, &bytes, &Charset::default())?))
        }))
    }

    /// The files that `require` names, in order. With `*`, the file in which it stands can be among them.
    pub(crate) fn resolve(&self, require: &Require) -> Result<SourceNames, Diagnostic> {
        let (folder, wants_macros) =
            (PathBuf::from_iter(&require.package), require.kind == RequireKind::Macro);
        let extension = if wants_macros { "javam" } else { "java" };
        let siblings = || {
            let below = self
                .files
                .range(SourceName::new(&folder)..)
                .map(|(name, _)| name)
                .take_while(|name| name.starts_with(&folder));
            below.filter(|name| name.parent() == Some(&folder) && is_macro_file(name) == wants_macros)
        };
        let refuse = |message: String| {
            Err(Diagnostic::error(message).with_kind(DiagnosticKind::Require).at(require.place.clone()))
        };
        let Some(file) = &require.file else {
            let mut packages = self.packages.lock().unwrap_or_else(PoisonError::into_inner);
            let key = (folder.clone(), wants_macros);
            if !packages.contains_key(&key) && siblings().next().is_none() {
                return refuse(format!("no source folder has a .{extension} file in `{}`", folder.display()));
            }
            let list = || siblings().filter(|name| !name.ends_with("package-info.java")).cloned().collect();
            return Ok(packages.entry(key).or_insert_with(list).clone());
        };
        let name = SourceName::new(folder.join(format!("{file}.{extension}")));
        if self.files.contains_key(&name) {
            return Ok([name].into());
        }
        if !wants_macros && self.classpath.classes().contains_key(&module_of(&name)) {
            return Ok([].into());
        }
        let has_other_kind =
            self.files.contains_key(&*name.with_extension(if wants_macros { "java" } else { "javam" }));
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
