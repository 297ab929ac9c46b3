//! The source sets of the workspace, each with its macros loaded.

use std::path::{Path, PathBuf};

use java_macros::macro_engine::{Diagnostic, Source};
use java_macros::revisions::Reviser;
use java_macros::{Project, SettingsFile};

use crate::layout::{SourceSet, loose_set, package_root, sets_of, sets_under};
use crate::protocol::{has_extension, real_path};

/// What holds for every source set.
#[derive(Debug)]
pub(crate) struct Options {
    pub(crate) project: Project,
    /// They count before those that are found.
    pub(crate) settings: SettingsFile,
    pub(crate) cache_dir: PathBuf,
    pub(crate) runs_bodies: bool,
    pub(crate) java_server: Option<String>,
}

pub(crate) struct SourceSets {
    pub(crate) options: Options,
    /// The workspace folders, as the editor spells them.
    pub(crate) roots: Vec<PathBuf>,
    pub(crate) all: Vec<(SourceSet, Reviser)>,
    /// Whether the options name the source folders, so that one set has all files.
    is_given: bool,
    /// What is wrong with the settings files, and has not been told.
    pub(crate) errors: Vec<Diagnostic>,
    /// The sets from this index on are new to the session.
    pub(crate) first_new: usize,
}

impl SourceSets {
    /// Relative paths in `options` start from the first of `roots`.
    pub(crate) fn new(mut options: Options, roots: Vec<PathBuf>) -> Self {
        let base = roots.first().cloned().or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        (options.settings, options.cache_dir) =
            (options.settings.starting_from(&base), base.join(options.cache_dir));
        let mut sets =
            Self { options, roots, all: Vec::new(), is_given: false, errors: Vec::new(), first_new: 0 };
        sets.find();
        sets
    }

    /// Looks for the sets anew.
    pub(crate) fn find(&mut self) {
        (self.all, self.first_new) = (Vec::new(), 0);
        let of_project = Reviser::new(self.options.project.clone()).source_folders().to_vec();
        self.is_given = !(of_project.is_empty() && self.options.settings.source.is_empty());
        let mut found = Vec::new();
        if self.is_given {
            let first =
                self.roots.first().and_then(|root| sets_of(root, &mut self.errors).into_iter().next());
            let mut settings = first.map(|set| set.settings).unwrap_or_default();
            settings.source.clone_from(&self.options.settings.source);
            let mut set = SourceSet::new(settings, self.roots.first().map(|root| real_path(root)).as_deref());
            set.folders.extend(of_project.iter().map(|folder| real_path(folder)));
            found.push(set);
        }
        for root in self.roots.iter().filter(|_| !self.is_given) {
            found.extend(sets_under(&real_path(root), self.options.java_server.is_some(), &mut self.errors));
        }
        for set in found {
            self.add(set);
        }
    }

    fn add(&mut self, set: SourceSet) -> usize {
        if let Some(known) = self.all.iter().position(|(other, _)| other.folders == set.folders) {
            return known;
        }
        let Options { project, settings, cache_dir, runs_bodies, .. } = &self.options;
        let mut settings = settings.clone().or(set.settings.clone());
        settings.source.clone_from(&set.settings.source);
        let project = if settings.lombok {
            java_macros_std::in_place_of_lombok(project.clone())
        } else {
            project.clone()
        };
        let project =
            settings.apply(project).cache_dir(Some(cache_dir.clone())).allow_jvm(*runs_bodies).keep_jvm();
        self.all.push((set, Reviser::new(project)));
        self.all.len() - 1
    }

    /// The path by which a source folder reaches the file at `path`, or else its real path.
    pub(crate) fn home_of(&self, path: &Path) -> PathBuf {
        let spellings = path
            .ancestors()
            .filter_map(|start| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?)));
        spellings
            .into_iter()
            .find(|it| self.has(it))
            .map_or_else(|| real_path(path), |home| home.components().collect())
    }

    fn containing(&self, home: &Path) -> Option<usize> {
        let depth = |(set, _): &(SourceSet, Reviser)| {
            let folders =
                set.folders.iter().filter(|folder| set.project.is_some() && home.starts_with(folder));
            folders.map(|folder| folder.as_os_str().len()).max()
        };
        self.all
            .iter()
            .enumerate()
            .filter_map(|(index, it)| Some((depth(it)?, index)))
            .max()
            .map(|(_, index)| index)
    }

    /// The index of the set that has the file `source` at `home`. The set is added if it is new.
    pub(crate) fn index_of(&mut self, home: &Path, source: &Source) -> usize {
        if let Some(index) = self.is_given.then_some(0).or_else(|| self.containing(home)) {
            return index;
        }
        // A file whose package is missing or half typed stays with the files around it.
        let folders = self.all.iter().flat_map(|(set, _)| &set.folders);
        let is_around =
            |it: &&PathBuf| home.starts_with(it) && !self.roots.iter().any(|root| real_path(root) == **it);
        let around = || folders.filter(is_around).max_by_key(|it| it.as_os_str().len()).cloned();
        let loose = loose_set(package_root(home, source.text()).or_else(around).as_deref().or(home.parent()));
        if let Some(known) = self.all.iter().position(|(set, _)| set.folders == loose.folders) {
            return known;
        }
        // The file may be of a project outside the workspace folders.
        let around = home.ancestors().skip(1).filter(|folder| folder.is_absolute()).find_map(|folder| {
            let sets = sets_of(folder, &mut self.errors);
            sets.into_iter().find(|set| set.folders.iter().any(|own| home.starts_with(own)))
        });
        self.add(around.unwrap_or(loose))
    }

    /// Whether `path` lies in a source folder.
    pub(crate) fn has(&self, path: &Path) -> bool {
        self.all.iter().flat_map(|(set, _)| &set.folders).any(|folder| path.starts_with(folder))
    }

    /// Whether a change of the file at `path` can matter to the set at `index`.
    pub(crate) fn reads(&self, index: usize, path: &Path) -> bool {
        let (set, reviser) = &self.all[index];
        // A macro file outside the source folders may be reached through a link, or on the class path.
        let is_stray = || has_extension(path, "javam") && !self.has(path);
        set.folders.iter().chain(reviser.source_folders()).any(|folder| path.starts_with(folder))
            || is_stray()
    }
}
