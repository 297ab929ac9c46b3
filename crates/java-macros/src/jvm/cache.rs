//! Compiled classes on disk, under a hash of all that went into them.

use std::fs;
use std::path::{Path, PathBuf};

use super::wire::{MessageReader, MessageWriter};
use crate::files::write_if_changed;

/// An entry of another version is not found, and so is made again.
const VERSION: u8 = 1;

/// A class's binary name and its bytes.
pub(crate) type ClassFile = (String, Vec<u8>);

fn path(cache: &Path, key: blake3::Hash) -> PathBuf {
    cache.join("classes").join(&key.to_hex()[..32])
}

/// The classes that were stored under `key`, unless the entry is missing or damaged.
pub(crate) fn load(cache: &Path, key: blake3::Hash) -> Option<Vec<ClassFile>> {
    let bytes = fs::read(path(cache, key)).ok()?;
    let (seal, mut entry) = bytes.split_first_chunk::<32>()?;
    if blake3::keyed_hash(key.as_bytes(), entry) != *seal {
        return None;
    }
    let mut entry = MessageReader::receive(&mut entry).ok().filter(|entry| entry.tag == VERSION)?;
    entry.list(|class| Ok((class.text()?, class.bytes()?))).ok()
}

/// A cache that cannot be written only costs time, so a failure is not reported.
pub(crate) fn store(cache: &Path, key: blake3::Hash, classes: &[ClassFile]) {
    let mut entry = MessageWriter::new(VERSION);
    entry.number(classes.len());
    classes.iter().for_each(|(name, bytes)| _ = entry.text(name).bytes(bytes));
    let entry = entry.finish();
    _ = write_if_changed(
        &path(cache, key),
        &[blake3::keyed_hash(key.as_bytes(), entry).as_bytes(), entry].concat(),
    );
}
