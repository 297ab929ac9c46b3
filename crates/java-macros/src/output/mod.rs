//! What a build leaves on the disk: the output folder with its manifest, source maps, the record from which the
//! next build knows what it can keep, the list of what javac wrote, and the paths that build tools ask for.

pub(crate) mod class_folder;
pub(crate) mod depfile;
pub(crate) mod folder;
mod journal;
pub(crate) mod paths;
pub(crate) mod pruning;
pub(crate) mod record;
mod rescue;
pub(crate) mod seen;
pub(crate) mod source_map;
