//! The files in the folders and jars of a class path.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use cafebabe::{FieldAccessFlags, MethodAccessFlags, ParseOptions};
use zip::ZipArchive;

use super::{Member, Statics};

/// No class file is longer.
const MOST_BYTES: u64 = 64 << 20;

/// It is listed when first needed. What cannot be read is left for javac to report.
#[derive(Default)]
pub(crate) struct ClassPath {
    entries: Vec<PathBuf>,
    /// Each class by its full name, with the index of its entry and its path there.
    classes: OnceLock<BTreeMap<String, (usize, String)>>,
}

fn open(jar: &Path) -> Option<ZipArchive<BufReader<File>>> {
    ZipArchive::new(BufReader::new(File::open(Some(jar).filter(|jar| jar.is_file())?).ok()?)).ok()
}

/// With `/` between the parts of each.
fn paths_in(entry: &Path) -> Vec<String> {
    if let Some(jar) = open(entry) {
        return jar.file_names().map(String::from).collect();
    }
    let files = walkdir::WalkDir::new(entry).follow_links(true).into_iter().flatten();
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
        Self { entries, classes: OnceLock::new() }
    }

    pub(super) fn classes(&self) -> &BTreeMap<String, (usize, String)> {
        self.classes.get_or_init(|| {
            let entries = self.entries.iter().enumerate().rev();
            let files =
                entries.flat_map(|(index, entry)| paths_in(entry).into_iter().map(move |path| (index, path)));
            files
                .filter_map(|(index, path)| Some((full_name(path.strip_suffix(".class")?), (index, path))))
                .collect()
        })
    }

    fn read(&self, entry: usize, path: &str) -> Option<Vec<u8>> {
        let Some(mut jar) = open(&self.entries[entry]) else {
            return fs::read(self.entries[entry].join(path)).ok();
        };
        let mut bytes = Vec::new();
        jar.by_name(path).ok()?.take(MOST_BYTES).read_to_end(&mut bytes).ok()?;
        Some(bytes)
    }

    /// Its nested classes are left out, since [`classes`](Self::classes) has them.
    pub(super) fn statics(&self, class: &str) -> Option<Statics> {
        let (entry, path) = self.classes().get(class)?;
        let bytes = self.read(*entry, path)?;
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
