//! `sakhar init`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::diagnostics::Console;

const SOURCES: [([&str; 3], &str); 2] = [
    (["src", "app", "Macros.javam"], include_str!("../starter/Macros.javam")),
    (["src", "app", "Main.java"], include_str!("../starter/Main.java")),
];

/// It changes no file that is there.
pub(crate) fn init(folder: &Path, console: &mut Console<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut files: Vec<_> =
        SOURCES.iter().map(|(parts, text)| (folder.join(PathBuf::from_iter(parts)), *text)).collect();
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        console.refuse(format!(
            "{} exists already; name a new folder, as in `sakhar init shop`",
            path.display()
        ));
        return Ok(());
    }
    files.extend(
        Some((folder.join(".gitignore"), "/generated/\n/.sakhar/\n"))
            .filter(|(path, _)| path.symlink_metadata().is_err()),
    );
    for (path, text) in &files {
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| File::create_new(path)?.write_all(text.as_bytes()));
        written.map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))?;
    }
    files.iter().try_for_each(|(path, _)| writeln!(out, "wrote {}", path.display()))?;
    writeln!(out, "In that folder, `sakhar run app.Main` runs it, and `sakhar expand` writes its plain Java.")
}
