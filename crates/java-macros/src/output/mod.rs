//! What a build leaves on the disk: the output folder with its manifest, source maps, the record from which the
//! next build knows what it can keep, and the lists of paths that build tools ask for.

pub(crate) mod folder;
pub(crate) mod paths;
pub(crate) mod record;
pub(crate) mod seen;
pub(crate) mod source_map;
