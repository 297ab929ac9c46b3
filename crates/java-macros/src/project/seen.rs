//! Tells whether a file still holds what it held.

use std::fs;
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

/// The size, the identity and the time of the last change of any kind, which a program cannot set back.
type Stamp = (u64, u64, u64);

/// The contents of a file. The hash decides; the stamp only spares reading it again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Seen {
    /// Empty if it could not be read.
    pub(super) hash: String,
    stamp: Option<Stamp>,
}

pub(super) fn hash_of(bytes: &[u8]) -> String {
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
    pub(super) fn now(path: &Path, before: Option<&Seen>, limit: usize) -> Self {
        let about = fs::metadata(path).ok().filter(|about| about.is_file() && about.len() <= limit as u64);
        let Some(stamp) = about.as_ref().map(stamp_of) else { return Self::default() };
        if let Some(before) = before.filter(|before| stamp.is_some() && before.stamp == stamp) {
            return before.clone();
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_nanos() as u64);
        let stamp = stamp.filter(|&(.., changed)| changed + TICK_NANOSECONDS < now);
        fs::read(path).map(|bytes| Self { hash: hash_of(&bytes), stamp }).unwrap_or_default()
    }

    /// For a file that has just been given `bytes`.
    pub(super) fn written(path: &Path, bytes: &[u8]) -> Self {
        Self { hash: hash_of(bytes), stamp: fs::metadata(path).ok().as_ref().and_then(stamp_of) }
    }
}
