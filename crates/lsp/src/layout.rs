//! Finds the source folders and the class path of the projects in a folder, without running any build tool.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use java_macros::SettingsFile;
use java_macros::macro_engine::Diagnostic;
use walkdir::{DirEntry, WalkDir};

use crate::outline::{is_letter, package_of};
use crate::protocol::{has_extension, real_path};

/// An editor may be opened on a home folder, so the search is bounded.
const MOST_ENTRIES: usize = 200_000;
const MOST_DEPTH: usize = 8;
const BUILD_FILES: [&str; 5] =
    ["pom.xml", "build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];
/// Where the plug-ins for Gradle and Maven leave the settings of a source set: the parts before and after its name.
const RECORDS: [[&str; 2]; 2] = [["build/tmp/sakhar", ""], ["target/sakhar", "cache"]];
/// The class path of a source set that has never been built.
const USUAL_JARS: [&str; 3] = ["lib/*", "libs/*", "target/dependency/*"];

/// Sources that are expanded together.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceSet {
    /// The folders of its own files.
    pub(crate) folders: Vec<PathBuf>,
    /// Its `source` also has the folders of other sets whose macros it may require.
    pub(crate) settings: SettingsFile,
    /// The folder of its project, unless it was worked out from a file's package.
    pub(crate) project: Option<PathBuf>,
}

impl SourceSet {
    pub(crate) fn new(mut settings: SettingsFile, project: Option<&Path>) -> Self {
        settings.source.iter_mut().for_each(|folder| *folder = real_path(folder));
        Self { folders: settings.source.clone(), settings, project: project.map(Path::to_owned) }
    }

    /// Whether the Java server learns of it from Maven or Gradle.
    pub(crate) fn has_build_file(&self) -> bool {
        let has_one = |folder: &Path| BUILD_FILES.iter().any(|name| folder.join(name).is_file());
        // Gradle's subprojects need no file of their own.
        let has_settings = |folder: &Path| BUILD_FILES[3..].iter().any(|name| folder.join(name).is_file());
        self.project.as_deref().is_some_and(|it| has_one(it) || it.ancestors().any(has_settings))
    }

    /// The folders in which a settings file of its may appear.
    pub(crate) fn settings_folders(&self) -> Vec<PathBuf> {
        let own = self
            .project
            .iter()
            .flat_map(|it| set_names(it).into_iter().flat_map(|set| record_folders(it, &set)));
        own.chain(self.project.clone()).filter(|folder| folder.is_dir()).collect()
    }
}

fn with_source(folder: PathBuf) -> SettingsFile {
    let mut settings = SettingsFile::default();
    settings.source.push(folder);
    settings
}

fn record_folders(project: &Path, set: &str) -> [PathBuf; 2] {
    RECORDS.map(|[before, after]| project.join(before).join(set).join(after))
}

fn set_names(project: &Path) -> BTreeSet<String> {
    let folders = RECORDS.iter().map(|[before, _]| *before).chain(["src"]);
    let entries =
        folders.flat_map(|folder| fs::read_dir(project.join(folder)).into_iter().flatten().flatten());
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

/// The source sets of the project in `folder`. There are none if it is no project.
pub(crate) fn sets_of(folder: &Path, errors: &mut Vec<Diagnostic>) -> Vec<SourceSet> {
    let mut read = |folder: &Path| {
        let path = Some(folder.join(SettingsFile::NAME)).filter(|path| path.is_file())?;
        SettingsFile::read(&path).map_err(|error| errors.push(error)).ok()
    };
    let own = read(folder);
    let mut sets: Vec<(String, SourceSet)> = Vec::new();
    for name in set_names(folder).into_iter().filter(|_| own.as_ref().is_none_or(|it| it.source.is_empty())) {
        let sources = folder.join("src").join(&name).join("java");
        let usual = || {
            // `src/app/java` may as well be a package.
            (sources.is_dir()
                && ["main", "test"].iter().any(|set| folder.join("src").join(set).join("java").is_dir()))
            .then_some(())?;
            let mut settings = with_source(sources.clone());
            settings.classpath.extend(USUAL_JARS.map(|jars| folder.join(jars)));
            Some(settings)
        };
        // A record has whole paths, which lead elsewhere once the project has been moved or copied.
        let is_own = |record: &SettingsFile| {
            record.source.iter().any(|it| real_path(it).starts_with(real_path(folder)))
        };
        if let Some(found) =
            record_folders(folder, &name).iter().filter_map(|it| read(it)).find(is_own).or_else(usual)
        {
            sets.push((name, SourceSet::new(own.clone().unwrap_or_default().or(found), Some(folder))));
        }
    }
    if sets.is_empty() {
        return Vec::from_iter(
            own.map(|it| SourceSet::new(it.or(with_source(folder.join("src"))), Some(folder))),
        );
    }
    let main =
        sets.iter().find(|(name, _)| name == "main").map(|(_, set)| set.folders.clone()).unwrap_or_default();
    let with_main = |(name, mut set): (String, SourceSet)| {
        set.settings.source.extend(main.iter().filter(|_| name != "main").cloned());
        set
    };
    sets.into_iter().map(with_main).collect()
}

/// Whether `entry` may be a package, or a file in one.
fn is_named_like_java(entry: &DirEntry) -> bool {
    entry.depth() == 0
        || !entry.file_type().is_dir()
        || entry.file_name().to_string_lossy().chars().all(is_letter)
}

/// The files under the source folder `folder` that have `extension`.
pub(crate) fn sources_in(folder: &Path, extension: &str) -> impl Iterator<Item = PathBuf> {
    let entries = WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_named_like_java);
    entries
        .take(MOST_ENTRIES)
        .flatten()
        .map(DirEntry::into_path)
        .filter(move |path| has_extension(path, extension))
}

/// Whether `entry` is the user's own, and not what a tool has made or fetched.
fn is_written(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_output = || {
        ["node_modules", "target", "build"].contains(&&*name)
            || entry.path().join(".sakhar-manifest").exists()
    };
    entry.depth() == 0 || !(name.starts_with('.') || entry.file_type().is_dir() && is_output())
}

/// The grammar files under `root`.
pub(crate) fn grammars_in(root: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = WalkDir::new(root).into_iter().filter_entry(is_written).take(MOST_ENTRIES).flatten();
    entries.map(DirEntry::into_path).filter(|path| has_extension(path, "peg"))
}

/// The folder in which the package of the file at `path` starts, if `text` declares one that its folders agree with.
pub(crate) fn package_root(path: &Path, text: &str) -> Option<PathBuf> {
    let (folder, package) = (path.parent()?, package_of(text));
    let steps =
        Some(package.components().count()).filter(|&steps| steps > 0 && folder.ends_with(&package))?;
    folder.ancestors().nth(steps).map(Path::to_owned)
}

/// The set of the files under `folder`, which is in no project. Nothing may lead to a walk of the whole file system.
pub(crate) fn loose_set(folder: Option<&Path>) -> SourceSet {
    let folder = folder.filter(|folder| folder.is_absolute() && folder.parent().is_some());
    SourceSet::new(folder.map(|folder| with_source(folder.into())).unwrap_or_default(), None)
}

/// The source sets of all projects under `root`. With `loose`, Java files outside those make sets too.
pub(crate) fn sets_under(root: &Path, loose: bool, errors: &mut Vec<Diagnostic>) -> Vec<SourceSet> {
    let (mut sets, mut unnamed) = (Vec::<SourceSet>::new(), BTreeSet::new());
    let has = |sets: &[SourceSet], path: &Path| {
        sets.iter().flat_map(|set| &set.folders).any(|it| it != root && path.starts_with(it))
    };
    let walk = WalkDir::new(root).max_depth(MOST_DEPTH).sort_by_file_name();
    let (mut entries, mut left) = (walk.into_iter().filter_entry(is_written), MOST_ENTRIES);
    while let Some(entry) = entries.next().filter(|_| left > 0 && root.parent().is_some()) {
        left -= 1;
        let Ok(entry) = entry else { continue };
        let (path, is_known) = (entry.path(), has(&sets, entry.path()));
        let is_in_project = || sets.iter().flat_map(|set| &set.project).any(|it| path.starts_with(it));
        if entry.file_type().is_dir() {
            match is_known {
                true => entries.skip_current_dir(),
                false => sets.extend(sets_of(entry.path(), errors)),
            }
        } else if loose && !is_known && has_extension(path, "java") && path.is_file() && !is_in_project() {
            match package_root(path, &String::from_utf8_lossy(&fs::read(path).unwrap_or_default())) {
                Some(folder) if sets.iter().any(|set| set.folders.contains(&folder)) => {}
                Some(folder) => sets.push(loose_set(Some(&folder))),
                None => unnamed.extend(path.parent().map(Path::to_owned)),
            }
        }
    }
    // A file with no package may only be new.
    for folder in unnamed {
        sets.extend((!has(&sets, &folder)).then(|| loose_set(Some(&folder))));
    }
    share_macros(&mut sets);
    sets
}

/// Lets the modules of a build require each other's macros. They come after a set's own, and before its class path,
/// whose copies are only as new as the last build.
fn share_macros(sets: &mut [SourceSet]) {
    let built = sets.iter().filter(|set| set.has_build_file()).flat_map(|set| &set.folders);
    let has_macros =
        |folder: &&PathBuf| folder.ends_with("main/java") && sources_in(folder, "javam").next().is_some();
    let shared: Vec<PathBuf> = built.filter(has_macros).cloned().collect();
    for set in sets.iter_mut().filter(|set| set.has_build_file()) {
        let new: Vec<PathBuf> =
            shared.iter().filter(|it| !set.settings.source.contains(it)).cloned().collect();
        set.settings.source.extend(new);
    }
}
