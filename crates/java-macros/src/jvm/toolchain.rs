//! The JDK, the class path and the cache folder with which bodies are compiled.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cache::ClassCache;
use super::jdk::Jdk;
use super::options::JvmOptions;
use crate::files::hash_tree;

pub(super) struct Toolchain {
    pub(super) jdk: Jdk,
    /// The hash of all that goes into a class besides sources.
    pub(super) setting: blake3::Hash,
    pub(super) cache: PathBuf,
    pub(super) classes: Arc<ClassCache>,
    /// Holds `cache` when nothing is to be kept.
    _scratch: Option<tempfile::TempDir>,
}

impl Toolchain {
    /// The error ends a sentence that starts with "so".
    pub(super) fn new(options: &JvmOptions) -> Result<Self, String> {
        let jdk = Jdk::find(options.java_home.as_deref())
            .map_err(|why| format!("a JDK (17 or later) is needed, but {why}"))?;
        let mut hasher = blake3::Hasher::new_keyed(jdk.identity.as_bytes());
        for entry in &*options.classpath.entries() {
            // A worker that is kept has opened its jars by name.
            hasher.update(blake3::hash(entry.as_os_str().as_encoded_bytes()).as_bytes());
            let counts =
                |path: &Path| path == entry || path.extension().is_some_and(|extension| extension == "class");
            hash_tree(entry, &mut hasher, counts)
                .map_err(|error| format!("{} cannot be read: {error}", entry.display()))?;
        }
        let (cache, scratch) =
            match options.cache.clone().filter(|cache| std::fs::create_dir_all(cache).is_ok()) {
                Some(cache) => (cache, None),
                None => {
                    let scratch = tempfile::tempdir()
                        .map_err(|error| format!("there is no folder for its classes: {error}"))?;
                    (scratch.path().to_owned(), Some(scratch))
                }
            };
        let classes = Arc::new(ClassCache::new(&cache));
        Ok(Self { jdk, setting: hasher.finalize(), cache, classes, _scratch: scratch })
    }
}
