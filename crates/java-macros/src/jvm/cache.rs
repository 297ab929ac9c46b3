//! Compiled classes on disk, under a hash of all that went into them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::wire::{MessageReader, MessageWriter};
use crate::files::write_if_changed;

/// An entry of another version is not found, and so is made again.
const VERSION: u8 = 1;

/// A class's binary name and its bytes.
pub(crate) type ClassFile = (String, Vec<u8>);

/// The folder of the entries, in the cache.
pub(crate) const CLASSES: &str = "classes";

pub(super) struct ClassCache {
    folder: PathBuf,
    asked_for: Mutex<BTreeSet<String>>,
}

impl ClassCache {
    pub(super) fn new(cache: &Path) -> Self {
        Self { folder: cache.join(CLASSES), asked_for: Mutex::default() }
    }

    fn path(&self, key: blake3::Hash) -> PathBuf {
        let name = &key.to_hex()[..32];
        self.asked_for.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into());
        self.folder.join(name)
    }

    /// The names of the entries that this build has used.
    pub(super) fn asked_for(&self) -> BTreeSet<String> {
        self.asked_for.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The classes that were stored under `key`, unless the entry is missing or damaged.
    pub(super) fn load(&self, key: blake3::Hash) -> Option<Vec<ClassFile>> {
        let bytes = fs::read(self.path(key)).ok()?;
        let (seal, mut entry) = bytes.split_first_chunk::<32>()?;
        if blake3::keyed_hash(key.as_bytes(), entry) != *seal {
            return None;
        }
        let mut entry = MessageReader::receive(&mut entry).ok().filter(|entry| entry.tag == VERSION)?;
        entry.list(|class| Ok((class.text()?, class.bytes()?))).ok()
    }

    /// A cache that cannot be written only costs time, so a failure is not reported.
    pub(super) fn store(&self, key: blake3::Hash, classes: &[ClassFile]) {
        let mut entry = MessageWriter::new(VERSION);
        entry.number(classes.len());
        classes.iter().for_each(|(name, bytes)| _ = entry.text(name).bytes(bytes));
        let entry = entry.finish();
        _ = write_if_changed(
            &self.path(key),
            &[blake3::keyed_hash(key.as_bytes(), entry).as_bytes(), entry].concat(),
        );
    }
}
