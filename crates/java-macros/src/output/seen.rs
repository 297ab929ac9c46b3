//! Tells whether a file still holds what it held.

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

/// The size, the identity and the time of the last change of any kind, which a program cannot set back.
type Stamp = (u64, u64, u64);

/// The contents of a file. The hash decides; the stamp only spares reading it again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Seen {
    /// Empty if it could not be read.
    pub(crate) hash: String,
    stamp: Option<Stamp>,
}

pub(crate) fn hash_of(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..32].into()
}

#[cfg(unix)]
fn stamp_of(about: &fs::Metadata) -> Option<Stamp> {
    use std::os::unix::fs::MetadataExt;

    let nanoseconds =
        u64::try_from(about.ctime()).ok()?.checked_mul(1_000_000_000)? + about.ctime_nsec() as u64;
    // A file system that counts in seconds would miss a quick second change.
    (about.ctime_nsec() > 0).then_some((about.len(), about.ino(), nanoseconds))
}

#[cfg(not(unix))]
fn stamp_of(_: &fs::Metadata) -> Option<Stamp> {
    None
}

/// File times move in ticks that are shorter than this.
const TICK_NANOSECONDS: u64 = 20_000_000;

impl Seen {
    /// What `path` holds now. `before` is what it was last seen to hold.
    pub(crate) fn now(path: &Path, before: Option<&Seen>, limit: usize) -> Self {
        Self::look(path, before, limit, true)
    }

    /// For a file that is about to be read anyway: its stamp alone, if that will show a change. It still needs
    /// to be [completed](Self::complete).
    pub(crate) fn before_reading(path: &Path, limit: usize) -> Self {
        Self::look(path, None, limit, false)
    }

    /// `read` is the hash of what has been read since. Without it, the file is read now.
    pub(crate) fn complete(&mut self, path: &Path, read: Option<&String>, limit: usize) {
        if self.hash.is_empty() && self.stamp.is_some() {
            let unchanged = || Some(Self::now(path, None, limit)).filter(|now| now.stamp == self.stamp);
            *self =
                read.map(|hash| Self { hash: hash.clone(), ..*self }).or_else(unchanged).unwrap_or_default();
        }
    }

    fn look(path: &Path, before: Option<&Seen>, limit: usize, needs_hash: bool) -> Self {
        let about = fs::metadata(path).ok().filter(|about| about.is_file() && about.len() <= limit as u64);
        let Some(stamp) = about.as_ref().map(stamp_of) else { return Self::default() };
        if let Some(before) = before.filter(|before| stamp.is_some() && before.stamp == stamp) {
            return before.clone();
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_nanos() as u64);
        let stamp = stamp.filter(|&(.., changed)| changed + TICK_NANOSECONDS < now);
        if stamp.is_some() && !needs_hash {
            return Self { hash: String::new(), stamp };
        }
        fs::read(path).map(|bytes| Self { hash: hash_of(&bytes), stamp }).unwrap_or_default()
    }

    /// For a file that has just been given the bytes of `hash`.
    pub(crate) fn written(path: &Path, hash: String) -> Self {
        Self { hash, stamp: fs::metadata(path).ok().as_ref().and_then(stamp_of) }
    }
}

/// Whether anything at or under `path` may have been changed, made or removed after `start`.
pub(crate) fn has_changed_since(path: &Path, start: SystemTime) -> bool {
    let is_recent = |about: fs::Metadata| match stamp_of(&about) {
        Some((.., changed)) => UNIX_EPOCH + Duration::from_nanos(changed + TICK_NANOSECONDS) >= start,
        // The coarsest file systems count in steps of two seconds.
        None => about.modified().is_ok_and(|time| time + Duration::from_secs(2) >= start),
    };
    // A file that is gone has left its trace in a folder.
    let nearest = Path::new(".").join(path).ancestors().find_map(|path| path.symlink_metadata().ok());
    let below = walkdir::WalkDir::new(path).follow_links(true).into_iter().flatten();
    nearest.into_iter().chain(below.filter_map(|entry| entry.metadata().ok())).any(is_recent)
}
