//! The files in the folders and jars of a class path.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use cafebabe::{FieldAccessFlags, MethodAccessFlags, ParseOptions};
use zip::ZipArchive;

use super::members::{Member, Statics};

/// No class file is longer.
const MOST_BYTES: u64 = 64 << 20;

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
}

fn open(jar: &Path) -> Option<ZipArchive<BufReader<File>>> {
    ZipArchive::new(BufReader::new(File::open(Some(jar).filter(|jar| jar.is_file())?).ok()?)).ok()
}

/// With `/` between the parts of each.
fn paths_in(entry: &Path) -> Vec<String> {
    if let Some(jar) = open(entry) {
        let mut paths: Vec<String> = jar.file_names().map(String::from).collect();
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

fn full_name(internal: &str) -> String {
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

    /// What to call a file in messages.
    pub(crate) fn path_of(&self, ClassPathFile { entry, path }: &ClassPathFile) -> PathBuf {
        self.entries[*entry].join(path)
    }

    pub(crate) fn read(&self, ClassPathFile { entry, path }: &ClassPathFile) -> Option<Vec<u8>> {
        let entry = *entry;
        let Some(mut jar) = open(&self.entries[entry]) else {
            return fs::read(self.entries[entry].join(path)).ok();
        };
        let mut bytes = Vec::new();
        jar.by_name(path).ok()?.take(MOST_BYTES).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }

    /// Its nested classes are left out, since [`classes`](Self::classes) has them.
    pub(super) fn statics(&self, class: &str) -> Option<Statics> {
        let bytes = self.read(self.classes().get(class)?)?;
        let class =
            cafebabe::parse_class_with_options(&bytes, ParseOptions::default().parse_bytecode(false)).ok()?;
        let fields = class.fields.iter().filter_map(|field| {
            let has = |flag| field.access_flags.contains(flag);
            let kind = if has(FieldAccessFlags::ENUM) { Member::EnumConstant } else { Member::Field };
            (has(FieldAccessFlags::STATIC) && !has(FieldAccessFlags::PRIVATE))
                .then(|| (field.name.to_string(), kind))
        });
        let methods = class.methods.iter().filter_map(|method| {
            let has = |flag| method.access_flags.contains(flag);
            (has(MethodAccessFlags::STATIC) && !has(MethodAccessFlags::PRIVATE))
                .then(|| (method.name.to_string(), Member::Method))
        });
        let supertypes = class.super_class.iter().chain(&class.interfaces).map(|name| full_name(name));
        Some(Statics { members: fields.chain(methods).collect(), supertypes: supertypes.collect() })
    }
}
