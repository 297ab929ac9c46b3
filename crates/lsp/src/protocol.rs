//! Places as the protocol writes them: `file:` URIs, lines from 0, and columns in UTF-16 code units.

use std::ops::Range;
use std::path::{Path, PathBuf};

use java_macros::macro_engine::{Place, Source};
use lsp_types::{Location, Position, Uri};
use url::Url;

/// The path of the file at `uri`. A text that is in no file gets a path that stands for none.
pub(crate) fn path_of(uri: &str) -> PathBuf {
    let path = uri.starts_with("file:").then(|| local_path(uri)).flatten();
    path.map_or_else(|| uri.replace([':', '/', '\\'], "_").into(), |path| path.components().collect())
}

/// Reads a `file:` URI, also one that an editor has spelt carelessly.
fn local_path(uri: &str) -> Option<PathBuf> {
    // A file has no query or fragment, so these signs are part of its name.
    let uri = uri.replace('#', "%23").replace('?', "%3F");
    // `file:src/A.java` starts from the current folder.
    let base = std::env::current_dir().ok().and_then(|folder| Url::from_directory_path(folder).ok());
    let read = |uri: &str| {
        let url = Url::options().base_url(base.as_ref()).parse(uri).ok();
        // A final slash names a folder, and checking that would read every source under it.
        url.filter(|url| !url.path().ends_with('/'))?.to_file_path().ok()
    };
    // With one slash too few, the first folder would be taken for a host.
    read(&uri).or_else(|| read(&uri.replacen("file://", "file:///", 1)))
}

fn uri_of(path: &Path) -> Uri {
    let url = std::path::absolute(path).ok().and_then(|path| Url::from_file_path(path).ok());
    url.map_or_else(|| format!("file:///{}", path.display()), String::from).into()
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
    let units = source.text()[span.start..offset.min(span.end)].encode_utf16().count();
    Position::new(line as u32 - 1, units as u32)
}

pub(crate) fn range_of(source: &Source, span: Range<usize>) -> lsp_types::Range {
    lsp_types::Range::new(position_of(source, span.start), position_of(source, span.end))
}

pub(crate) fn location_of(place: &Place) -> Location {
    Location::new(uri_of(Path::new(place.source().name())), range_of(place.source(), place.span()))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_from_its_uri() {
        for path in ["/a/B.java", "/a b%/é😀.java", "/a#b?c/[d]+@.java", "/a%20b/c\\d.java"].map(Path::new)
        {
            assert_eq!(path_of(uri_of(path).as_ref()), path);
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
            assert_eq!(path_of(uri).as_os_str(), "/a/B.java");
        }
        assert_eq!(path_of("file:///c#/a b?.java").as_os_str(), "/c#/a b?.java");
        assert_eq!(path_of("file:a/B.java"), std::path::absolute("a/B.java").unwrap());
        assert_eq!(path_of("file:").as_os_str(), "file_");
        assert_eq!(path_of("untitled:/a/B").as_os_str(), "untitled__a_B");
    }
}
