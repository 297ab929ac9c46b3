//! Replaces the text of a user's file, whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use java_macros::Charset;

/// The byte-order marks, each with the charset that it announces. A longer mark comes before one that it starts with.
const MARKS: [(&[u8], &str); 5] = [
    (&[0xef, 0xbb, 0xbf], "UTF-8"),
    (&[0xff, 0xfe, 0, 0], "UTF-32LE"),
    (&[0, 0, 0xfe, 0xff], "UTF-32BE"),
    (&[0xff, 0xfe], "UTF-16LE"),
    (&[0xfe, 0xff], "UTF-16BE"),
];

/// Writes `new` over `old`, which was read from `path`. The file keeps its charset, its byte-order mark and its mode,
/// and a link to it stays a link. With `has_escapes`, a character that the charset lacks is written as `\uXXXX`.
pub(super) fn save(
    path: &Path,
    old: &str,
    new: &str,
    charset: &Charset,
    has_escapes: bool,
) -> io::Result<()> {
    let path = path.canonicalize()?;
    let (about, bytes) = (fs::metadata(&path)?, fs::read(&path)?);
    let (mark, charset) = match MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        Some(&(mark, name)) => (mark, name.parse().map_err(io::Error::other)?),
        None => (&[][..], charset.clone()),
    };
    if *charset.encode(old) != bytes[mark.len()..] {
        return Err(io::Error::other(format!(
            "it has changed since it was read, or {charset} cannot write it back"
        )));
    }
    let is_lost = |c: &char| !c.is_ascii() && charset.encode(c.encode_utf8(&mut [0; 4])).starts_with(b"\\u");
    if let Some(lost) = new.chars().filter(|_| !has_escapes).find(is_lost) {
        return Err(io::Error::other(format!("{charset} has no `{lost}`")));
    }
    let mut file =
        tempfile::Builder::new().prefix(".sakhar-tmp-").tempfile_in(path.parent().unwrap_or(&path))?;
    file.write_all(mark).and_then(|()| file.write_all(&charset.encode(new)))?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user can give a file away, and only such a user would otherwise take it from its owner.
        _ = fchown(&file, Some(about.uid()), Some(about.gid()));
    }
    file.as_file().set_permissions(about.permissions())?;
    file.as_file().sync_data()?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}
