//! Keeps what is not sakhar's when an output must take its place.

use std::fs;
use std::path::Path;

use macro_engine::{Diagnostic, DiagnosticKind};

use crate::files::{holds, io_error};

/// Renames the file or folder at `path` to a name beside it that ends in `.orig`, and gives the warning that says
/// so. `why` goes on from the path in that sentence.
pub(super) fn move_aside(path: &Path, why: &str) -> Result<Diagnostic, Diagnostic> {
    let bytes = Some(path).filter(|path| path.is_file()).and_then(|path| fs::read(path).ok());
    let mut copy = path.with_added_extension("orig");
    for number in 2.. {
        if copy.symlink_metadata().is_err() || bytes.as_ref().is_some_and(|bytes| holds(&copy, bytes)) {
            break;
        }
        copy = path.with_added_extension(format!("{number}.orig"));
    }
    fs::rename(path, &copy).map_err(|error| io_error("keep a copy of", path, &error))?;
    let message = format!("{} {why}, so it is kept as {}", path.display(), copy.display());
    let note = "each build replaces what is in the output folder; a change that is to last belongs in a source folder";
    Ok(Diagnostic::warning(message).with_kind(DiagnosticKind::File).with_note(note))
}
