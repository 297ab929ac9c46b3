//! The class path as the user gave it, and the jars and folders that this comes to.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use percent_encoding::percent_decode_str;
use zip::ZipArchive;

use crate::files::{path_from_bytes, real_path};

/// No class file is longer.
const MOST_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct GivenClassPath {
    given: Vec<PathBuf>,
    /// Shared between clones, so that all the stages of a build see the same.
    entries: Arc<Mutex<Option<Arc<[PathBuf]>>>>,
}

impl GivenClassPath {
    pub(crate) fn extend(&mut self, entries: impl IntoIterator<Item = PathBuf>) {
        self.given.extend(entries);
        self.entries = Arc::default();
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// The folders whose jars are all named by a `*`.
    pub(crate) fn wildcard_folders(&self) -> impl Iterator<Item = PathBuf> {
        self.given.iter().filter_map(|entry| wildcard_folder(entry))
    }

    /// Makes the next call of [`entries`](Self::entries) look at the disk again.
    pub(crate) fn refresh(&self) {
        *self.entries.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }

    /// What a JVM would search, in its order: a jar is followed by those that its manifest names.
    pub(crate) fn entries(&self) -> Arc<[PathBuf]> {
        let resolve = || {
            let listed = |entry: &PathBuf| {
                wildcard_folder(entry).map_or_else(|| vec![entry.clone()], |it| jars_in(&it))
            };
            let mut work: Vec<PathBuf> = self.given.iter().flat_map(listed).rev().collect();
            let (mut entries, mut seen) = (Vec::new(), BTreeSet::new());
            while let Some(entry) = work.pop() {
                if seen.insert(real_path(&entry)) {
                    work.extend(named_by(&entry).into_iter().rev());
                    entries.push(entry);
                }
            }
            entries.into()
        };
        self.entries.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(resolve).clone()
    }
}

fn wildcard_folder(entry: &Path) -> Option<PathBuf> {
    let folder = entry.parent().filter(|_| entry.ends_with("*"))?;
    Some(if folder == "" { ".".into() } else { folder.into() })
}

fn jars_in(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|file| file.path());
    let mut jars: Vec<PathBuf> =
        files.filter(|file| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("jar"))).collect();
    jars.sort();
    jars
}

/// The entries in the `Class-Path` of `jar`. They are URLs, relative to where the jar really is.
fn named_by(jar: &Path) -> Vec<PathBuf> {
    let Some(urls) = Jar::open(jar).and_then(|mut jar| jar.attribute("Class-Path")) else {
        return Vec::new();
    };
    let jar = if jar.is_symlink() { real_path(jar) } else { jar.into() };
    let path = |url: &str| {
        let url = url.strip_prefix("file://").or_else(|| url.strip_prefix("file:")).unwrap_or(url);
        let has_scheme = url.split('/').next().is_some_and(|start| start.contains(':'));
        (!has_scheme).then(|| jar.with_file_name(path_from_bytes(percent_decode_str(url).collect())))
    };
    urls.split_whitespace().filter_map(path).collect()
}

pub(super) struct Jar(ZipArchive<BufReader<File>>);

impl Jar {
    pub(super) fn open(path: &Path) -> Option<Self> {
        ZipArchive::new(BufReader::new(File::open(Some(path).filter(|it| it.is_file())?).ok()?))
            .ok()
            .map(Self)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.file_names()
    }

    pub(super) fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        self.0.by_name(name).ok()?.take(MOST_BYTES).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }

    /// An attribute in the main section of its manifest.
    pub(super) fn attribute(&mut self, name: &str) -> Option<String> {
        // A long line goes on after a space in the next one, even in the middle of a character.
        let text: String = self.read("META-INF/MANIFEST.MF")?.into_iter().map(char::from).collect();
        let text = text.replace("\r\n", "\n").replace('\r', "\n").replace("\n ", "");
        let mut attributes =
            text.lines().take_while(|line| !line.is_empty()).filter_map(|line| line.split_once(": "));
        let (_, value) = attributes.find(|(own, _)| own.eq_ignore_ascii_case(name))?;
        String::from_utf8(value.trim_ascii().chars().map(|c| c as u8).collect()).ok()
    }
}
