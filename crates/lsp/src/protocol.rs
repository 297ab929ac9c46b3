//! Places as the protocol writes them: `file:` URIs, lines from 0, and columns in UTF-16 code units.

use std::ops::Range;
use std::path::{Path, PathBuf};

use java_macros::macro_engine::Source;
use lsp_types::Position;
use url::Url;

/// Reads a `file:` URI, also one that an editor has spelt carelessly.
pub(crate) fn path_of(uri: &str) -> Option<PathBuf> {
    uri.starts_with("file:").then_some(())?;
    // A file has no query or fragment, so these signs are part of its name.
    let uri = uri.replace('#', "%23").replace('?', "%3F");
    // `file:src/A.java` starts from the current folder.
    let base = std::env::current_dir().ok().and_then(|folder| Url::from_directory_path(folder).ok());
    let read = |uri: &str| Url::options().base_url(base.as_ref()).parse(uri).ok()?.to_file_path().ok();
    // With one slash too few, the first folder would be taken for a host.
    let path = read(&uri).or_else(|| read(&uri.replacen("file://", "file:///", 1)))?;
    Some(path.components().collect())
}

pub(crate) fn uri_of(path: &Path) -> String {
    let url = std::path::absolute(path).ok().and_then(|path| Url::from_file_path(path).ok());
    url.map_or_else(|| format!("file:///{}", path.display()), String::from)
}

/// `path` without links, also where its end does not exist.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let resolved = |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(resolved).map_or_else(|| path.into(), |real| real.components().collect())
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

/// What differs between two texts: its span in the first, and in the second.
pub(crate) fn difference(old: &str, new: &str) -> [Range<usize>; 2] {
    /// Blocks of this many bytes are compared at once, before single bytes are.
    const BLOCK: usize = 256;
    fn shared<T: PartialEq>(one: impl Iterator<Item = T>, other: impl Iterator<Item = T>) -> usize {
        one.zip(other).take_while(|(one, other)| one == other).count()
    }
    let (one, other) = (old.as_bytes(), new.as_bytes());
    let start = BLOCK * shared(one.chunks_exact(BLOCK), other.chunks_exact(BLOCK));
    let start = old.floor_char_boundary(start + shared(one[start..].iter(), other[start..].iter()));
    let (one, other) = (&one[start..], &other[start..]);
    let rest = BLOCK * shared(one.rchunks_exact(BLOCK), other.rchunks_exact(BLOCK));
    let rest = rest + shared(one.iter().rev().skip(rest), other.iter().rev().skip(rest));
    let end = old.ceil_char_boundary(old.len() - rest);
    [start..end, start..new.len() - (old.len() - end)]
}

/// The byte offset of `position`. A position past the end of its line, or of the text, means that end.
pub(crate) fn offset_of(source: &Source, position: Position) -> usize {
    let (line, mut units) = (position.line as usize, position.character as usize);
    if line >= source.line_of(source.text().len()) {
        return source.text().len();
    }
    let span = source.line_span(line + 1);
    let mut chars = source.text()[span.clone()].char_indices();
    let at = chars.find(|(_, c)| units.checked_sub(c.len_utf16()).map(|left| units = left).is_none());
    at.map_or(span.end, |(at, _)| span.start + at)
}

pub(crate) fn position_of(source: &Source, offset: usize) -> Position {
    let line = source.line_of(offset);
    let span = source.line_span(line);
    let units = source.text()[span.start..source.text().floor_char_boundary(offset.min(span.end))]
        .encode_utf16()
        .count();
    Position::new(line as u32 - 1, units as u32)
}

pub(crate) fn range_of(source: &Source, span: Range<usize>) -> lsp_types::Range {
    lsp_types::Range::new(position_of(source, span.start), position_of(source, span.end))
}

pub(crate) fn span_of(source: &Source, range: lsp_types::Range) -> Range<usize> {
    let start = offset_of(source, range.start);
    start..offset_of(source, range.end).max(start)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_from_its_uri() {
        for path in ["/a/B.java", "/a b%/é😀.java", "/a#b?c/[d]+@.java", "/a%20b/c\\d.java"].map(Path::new)
        {
            assert_eq!(path_of(&uri_of(path)).unwrap(), path);
        }
    }

    #[test]
    fn every_spelling_of_a_local_file_gives_its_path() {
        for uri in [
            "file:///a/B.java",
            "file:/a/B.java",
            "file://localhost/a//B.java",
            "file:///%61/./B.java",
            "file://a/B.java",
        ] {
            assert_eq!(path_of(uri).unwrap().as_os_str(), "/a/B.java");
        }
        assert_eq!(path_of("file:///c#/a b?.java").unwrap().as_os_str(), "/c#/a b?.java");
        assert_eq!(path_of("file:a/B.java"), std::path::absolute("a/B.java").ok());
        assert_eq!(path_of("untitled:/a/B"), None);
    }
}
