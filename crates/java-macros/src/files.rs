//! Reads, writes and names files.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use macro_engine::{Diagnostic, DiagnosticKind, Source};
use walkdir::WalkDir;

use crate::charset::Charset;

pub(crate) fn is_macro_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "javam")
}

pub(crate) fn is_source_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "java" || extension == "javam")
}

pub(crate) fn io_error(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot {verb} {}: {error}", path.display())).with_kind(DiagnosticKind::File)
}

/// The bytes of a source file, into `bytes`. One of more than `limit` bytes is refused before it is read.
pub(crate) fn read_into(path: &Path, limit: usize, bytes: &mut Vec<u8>) -> Result<(), Diagnostic> {
    let mut read = || {
        let too_long = || io::Error::other(format!("it is larger than the limit of {limit} bytes"));
        let about = fs::metadata(path)?;
        if about.len() > limit as u64 {
            return Err(too_long());
        }
        // Opening a pipe would wait for a writer, and a device may never end.
        if !about.is_file() && path.extension().is_some() {
            return Err(io::Error::other("it is not a regular file"));
        }
        bytes.clear();
        bytes.try_reserve_exact(about.len() as usize + 1).map_err(io::Error::other)?;
        File::open(path)?.take(limit as u64 + 1).read_to_end(bytes)?;
        if bytes.len() > limit { Err(too_long()) } else { Ok(()) }
    };
    read().map_err(|error| io_error("read", path, &error))
}

impl Charset {
    /// Reads a text file of up to 1 GiB. A byte-order mark overrules this charset.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// std::fs::write("src/A.java", b"class Caf\xe9 {}")?;
    /// let charset: java_macros::Charset = "ISO-8859-1".parse()?;
    /// assert_eq!(charset.read("src/A.java".as_ref())?.text(), "class Café {}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        read_source(path, peg_core::Limits::default().input_bytes, self)
    }
}

pub(crate) fn read_source(path: &Path, limit: usize, charset: &Charset) -> Result<Source, Diagnostic> {
    let mut bytes = Vec::new();
    read_into(path, limit, &mut bytes)?;
    Ok(Source::new(path.display().to_string(), decode(path, &bytes, charset)?))
}

pub(crate) fn decode<'b>(
    path: &Path,
    bytes: &'b [u8],
    charset: &Charset,
) -> Result<Cow<'b, str>, Diagnostic> {
    charset.decode(bytes).map_err(|fault| {
        let at = fault.before.len();
        let source = Source::new(path.display().to_string(), fault.before + "\u{fffd}");
        let advice = match Charset::marked(bytes) {
            Some(_) => "which its byte-order mark announces",
            None => "so name its encoding with `--charset`, such as `--charset ISO-8859-1`",
        };
        Diagnostic::error(format!("this file is not valid {}, {advice}", fault.charset))
            .with_kind(DiagnosticKind::Encoding)
            .at(source.place(at..at + 1))
    })
}

pub(crate) fn holds(path: &Path, bytes: &[u8]) -> bool {
    let same_len = fs::metadata(path).is_ok_and(|about| about.is_file() && about.len() == bytes.len() as u64);
    same_len && fs::read(path).is_ok_and(|old| old == bytes)
}

/// Gives `path` the contents `bytes`, unless it has them. A reader sees the old contents or the new.
pub(crate) fn write_if_changed(path: &Path, bytes: &[u8]) -> Result<bool, Diagnostic> {
    if holds(path, bytes) {
        return Ok(false);
    }
    write_whole(path, bytes).map(|()| true).map_err(|error| io_error("write", path, &error))
}

/// Starts the name of a file that is about to be renamed.
pub(crate) const TEMPORARY: &str = ".sakhar-tmp-";

pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut names = tempfile::Builder::new();
    names.prefix(TEMPORARY);
    let write = || {
        #[cfg(target_os = "linux")]
        if let Some(link) = unnamed(folder, bytes)? {
            let replace = |_| names.make_in(folder, &link)?.persist(path).map_err(|error| error.error);
            if link(path).or_else(replace).is_ok() {
                return Ok(());
            }
        }
        // A temporary file is private by default, and these are not.
        let mut file = names.make_in(folder, |path| File::create_new(path))?;
        file.write_all(bytes)?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().or_else(|_| fs::create_dir_all(folder).and_then(|()| write()))
}

/// Writes a file that has no name, so that a kill leaves no part of it, and gives a function that names it. It
/// gives `None` if the file system has no such files.
#[cfg(target_os = "linux")]
fn unnamed(folder: &Path, bytes: &[u8]) -> io::Result<Option<impl Fn(&Path) -> io::Result<()> + use<>>> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let mut file = match open(folder, flags, Mode::from_raw_mode(0o666)) {
        Ok(file) => File::from(file),
        Err(rustix::io::Errno::NOENT) => return Err(io::ErrorKind::NotFound.into()),
        Err(_) => return Ok(None),
    };
    file.write_all(bytes)?;
    Ok(Some(move |path: &Path| {
        // Before Linux 6.10, the direct way needs a privilege.
        let through_proc =
            || linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, path, AtFlags::SYMLINK_FOLLOW);
        Ok(match linkat(&file, "", CWD, path, AtFlags::EMPTY_PATH) {
            Err(rustix::io::Errno::NOENT | rustix::io::Errno::PERM) => through_proc(),
            linked => linked,
        }?)
    }))
}

/// `path` without links, `.` and `..`, also where its end does not exist yet.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_default().components().fold(PathBuf::new(), |mut real, part| {
        if part == Component::ParentDir {
            real.pop();
            return real;
        }
        real.push(part);
        real.canonicalize().unwrap_or(real)
    })
}

/// Hashes the names and contents of the files at or under `root` for which `counts` holds.
pub(crate) fn hash_tree(
    root: &Path,
    hasher: &mut blake3::Hasher,
    counts: impl Fn(&Path) -> bool,
) -> io::Result<()> {
    let entries = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().flatten();
    for entry in entries.filter(|entry| entry.file_type().is_file() && counts(entry.path())) {
        let name = entry.path().strip_prefix(root).unwrap_or(entry.path());
        hasher.update(blake3::hash(name.as_os_str().as_encoded_bytes()).as_bytes());
        hasher.update(blake3::Hasher::new().update_reader(File::open(entry.path())?)?.finalize().as_bytes());
    }
    Ok(())
}

/// Removes the file at `path`, and the folders below `root` that this leaves empty.
pub(crate) fn remove_with_folders(path: &Path, root: &Path) -> io::Result<()> {
    fs::remove_file(path)?;
    _ = path.ancestors().skip(1).take_while(|parent| *parent != root).try_for_each(fs::remove_dir);
    Ok(())
}

/// The bytes of `path` with `/` between its parts, on every system.
pub(crate) fn portable_bytes(path: &Path) -> impl Iterator<Item = u8> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    bytes.map(|&byte| if char::from(byte) == std::path::MAIN_SEPARATOR { b'/' } else { byte })
}

/// `name` as text. A byte that is not UTF-8 becomes a NUL, which no name has, and two hexadecimal digits.
pub(crate) fn key_of(name: &Path) -> String {
    String::from_utf8(portable_bytes(name).collect()).unwrap_or_else(|error| {
        let mut key = String::new();
        for chunk in error.as_bytes().utf8_chunks() {
            key.push_str(chunk.valid());
            key.extend(chunk.invalid().iter().map(|byte| format!("\0{byte:02x}")));
        }
        key
    })
}

/// The reverse of [`key_of`].
pub(crate) fn name_of(key: &str) -> Cow<'_, Path> {
    let Some((start, escapes)) = key.split_once('\0') else { return Path::new(key).into() };
    let mut bytes = start.as_bytes().to_vec();
    for part in escapes.split('\0') {
        let escape = part
            .split_at_checked(2)
            .and_then(|(digits, rest)| Some((u8::from_str_radix(digits, 16).ok()?, rest)));
        let (byte, rest) = escape.unwrap_or((0, part));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    path_from_bytes(bytes).into()
}

pub(crate) fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    String::from_utf8_lossy(&bytes).into_owned().into()
}
