//! The name of a source, which is the same whichever source folder or jar holds the file.

use std::borrow::Borrow;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::files::key_of;

/// The path of a file below its source folder, such as `app/Main.java`. It is not a path that can be opened.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct SourceName(PathBuf);

impl SourceName {
    pub(crate) fn new(below_folder: impl Into<PathBuf>) -> Self {
        Self(below_folder.into())
    }

    /// A name that stands for all the classes in `folder`.
    pub(crate) fn all_in(folder: &Path) -> Self {
        Self(folder.join("*"))
    }
}

impl Deref for SourceName {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Borrow<Path> for SourceName {
    fn borrow(&self) -> &Path {
        &self.0
    }
}

/// The module `pkg.File` that the file `name` is.
pub(crate) fn module_of(name: &Path) -> String {
    key_of(&name.with_extension("")).replace('/', ".")
}
