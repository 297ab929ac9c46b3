//! The files in the folders and jars of a class path.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::jars::Jar;

/// It is listed when first needed. What cannot be read is left for javac to report.
#[derive(Default)]
pub(crate) struct ClassPath {
    entries: Vec<PathBuf>,
    listing: OnceLock<Listing>,
}

/// A file in one of the folders or jars of a [`ClassPath`].
#[derive(Clone)]
pub(crate) struct ClassPathFile {
    /// The index of that folder or jar.
    entry: usize,
    /// With `/` between its parts.
    pub(crate) path: String,
}

#[derive(Default)]
struct Listing {
    /// By full name. javac takes a source from the class path where it finds no class.
    classes: BTreeMap<String, ClassPathFile>,
    sources: Vec<ClassPathFile>,
    modules: Vec<ClassPathFile>,
}

/// With `/` between the parts of each.
fn paths_in(entry: &Path) -> Vec<String> {
    if let Some(jar) = Jar::open(entry) {
        let mut paths: Vec<String> = jar.names().map(String::from).collect();
        paths.sort();
        return paths;
    }
    let files = walkdir::WalkDir::new(entry).follow_links(true).sort_by_file_name().into_iter().flatten();
    let path = |file: walkdir::DirEntry| {
        let parts = file.path().strip_prefix(entry).ok()?.iter().map(|part| part.to_str());
        Some(parts.collect::<Option<Vec<_>>>()?.join("/"))
    };
    files.filter_map(path).collect()
}

pub(super) fn full_name(internal: &str) -> String {
    internal.replace(['/', '$'], ".")
}

impl ClassPath {
    pub(crate) fn new(entries: Vec<PathBuf>) -> Self {
        Self { entries, listing: OnceLock::new() }
    }

    fn listing(&self) -> &Listing {
        self.listing.get_or_init(|| {
            let mut listing = Listing::default();
            for (index, entry) in self.entries.iter().enumerate() {
                for path in paths_in(entry) {
                    if let Some((class, "class" | "java")) = path.rsplit_once('.') {
                        listing
                            .classes
                            .entry(full_name(class))
                            .or_insert(ClassPathFile { entry: index, path: path.clone() });
                    }
                    if path.ends_with("module-info.class") {
                        listing.modules.push(ClassPathFile { entry: index, path: path.clone() });
                    }
                    listing.sources.extend(
                        (path.ends_with(".java") || path.ends_with(".javam"))
                            .then_some(ClassPathFile { entry: index, path }),
                    );
                }
            }
            listing
        })
    }

    pub(crate) fn classes(&self) -> &BTreeMap<String, ClassPathFile> {
        &self.listing().classes
    }

    /// Its `.java` and `.javam` files, in the order of its entries.
    pub(crate) fn sources(&self) -> &[ClassPathFile] {
        &self.listing().sources
    }

    /// The descriptors of its modules.
    pub(super) fn modules(&self) -> &[ClassPathFile] {
        &self.listing().modules
    }

    /// What to call a file in messages.
    pub(crate) fn path_of(&self, ClassPathFile { entry, path }: &ClassPathFile) -> PathBuf {
        self.entries[*entry].join(path)
    }

    pub(crate) fn read(&self, ClassPathFile { entry, path }: &ClassPathFile) -> Option<Vec<u8>> {
        let entry = &self.entries[*entry];
        Jar::open(entry).map_or_else(|| fs::read(entry.join(path)).ok(), |mut jar| jar.read(path))
    }
}
