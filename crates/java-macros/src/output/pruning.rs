//! Keeps the cache from growing without end.
//!
//! Beside the record of each output folder lies a list of the compiled classes that its last build used. Only names
//! that sakhar makes are removed, since the cache may be a folder that holds other things.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::record::BuildRecord;
use crate::files::{key_of, name_of, real_path, write_whole};
use crate::jvm::CLASSES;
use crate::settings::Settings;

/// The folder of the files that hold long command lines.
pub(crate) const ARGUMENTS: &str = "arguments";
const OLD: Duration = Duration::from_secs(30 * 24 * 60 * 60);
/// So many entries that no build uses stay, so that undoing an edit compiles nothing.
const SPARE: usize = 8;

/// The entries of `folder` that are named by a hash of `digits` digits after `prefix`, each with its age.
fn hashed_in(folder: &Path, prefix: &str, digits: usize) -> Vec<(PathBuf, Duration)> {
    let entry = |entry: fs::DirEntry| {
        let name = entry.file_name();
        let hash = name.to_str()?.strip_prefix(prefix)?;
        let age =
            SystemTime::now().duration_since(entry.metadata().ok()?.modified().ok()?).unwrap_or_default();
        (hash.len() == digits && hash.bytes().all(|c| c.is_ascii_hexdigit())).then(|| (entry.path(), age))
    };
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(entry).collect()
}

/// `used` names the compiled classes of the build that has just stored its record.
pub(crate) fn prune(settings: &Settings, used: &BTreeSet<String>) {
    let Some((cache, record)) = settings.jvm.cache.as_ref().zip(BuildRecord::path(settings)) else { return };
    let own = (key_of(&real_path(&settings.output)), used);
    _ = write_whole(&record.with_extension("uses"), &serde_json::to_vec(&own).unwrap_or_default());
    let mut in_use = BTreeSet::new();
    for (record, age) in hashed_in(record.parent().unwrap_or(cache), "", 32) {
        let list = record.with_extension("uses");
        let uses: Option<(String, Vec<String>)> =
            fs::read(&list).ok().and_then(|json| serde_json::from_slice(&json).ok());
        if age > OLD || uses.as_ref().is_some_and(|(output, _)| !name_of(output).exists()) {
            _ = fs::remove_file(record).and(fs::remove_file(list));
        } else {
            in_use.extend(
                uses.into_iter().flat_map(|(_, entries)| entries).map(|name| cache.join(CLASSES).join(name)),
            );
        }
    }
    let mut unused = hashed_in(&cache.join(CLASSES), "", 32);
    unused.retain(|(path, _)| !in_use.contains(path));
    unused.sort_by_key(|(_, age)| Reverse(*age));
    let surplus = unused.len().saturating_sub(SPARE);
    for (_, (path, _)) in unused.iter().enumerate().filter(|(index, (_, age))| *index < surplus || *age > OLD)
    {
        _ = fs::remove_file(path);
    }
    let others = [hashed_in(cache, "worker-", 16), hashed_in(&cache.join(ARGUMENTS), "", 32)].concat();
    for (path, _) in others.iter().filter(|(_, age)| *age > OLD) {
        _ = fs::remove_dir_all(path).or_else(|_| fs::remove_file(path));
    }
}
