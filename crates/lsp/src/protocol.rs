//! Places as the protocol writes them: `file:` URIs, lines from 0, and columns in UTF-16 code units.

use std::ops::Range;
use std::path::{Path, PathBuf};

use java_macros::macro_engine::{Place, Source};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A text that is in no file gets a path that stands for none.
pub(crate) fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return uri.replace([':', '/', '\\'], "_").into() };
    let rest = rest.strip_prefix("//localhost").unwrap_or(rest);
    let local = rest.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(rest);
    let path = percent_decode_str(local).decode_utf8_lossy();
    // On Windows, `/C:/src` is `C:/src`.
    let from = usize::from(cfg!(windows) && path.as_bytes().get(2) == Some(&b':'));
    Path::new(&path[from..]).components().collect()
}

pub(crate) fn uri_of(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let start = if path.starts_with("//") {
        ""
    } else if path.starts_with('/') {
        "//"
    } else {
        "///"
    };
    format!("file:{start}{}", utf8_percent_encode(&path, ESCAPED))
}

/// A position past the end of its line, or of the text, means that end.
pub(crate) fn offset_of(source: &Source, position: &Value) -> Option<usize> {
    let (line, mut units) =
        (usize::try_from(position["line"].as_u64()?).ok()?, position["character"].as_u64()?);
    if line >= source.line_of(source.text().len()) {
        return Some(source.text().len());
    }
    let span = source.line_span(line + 1);
    let mut chars = source.text()[span.clone()].char_indices();
    let at = chars.find(|(_, c)| units.checked_sub(c.len_utf16() as u64).map(|left| units = left).is_none());
    Some(at.map_or(span.end, |(at, _)| span.start + at))
}

pub(crate) fn line_and_column(source: &Source, offset: usize) -> (usize, usize) {
    let line = source.line_of(offset);
    let span = source.line_span(line);
    (line - 1, source.text()[span.start..offset.min(span.end)].encode_utf16().count())
}

pub(crate) fn range_of(source: &Source, span: Range<usize>) -> Value {
    let position = |offset: usize| {
        let (line, character) = line_and_column(source, offset);
        json!({ "line": line, "character": character })
    };
    json!({ "start": position(span.start), "end": position(span.end) })
}

pub(crate) fn location_of(place: &Place) -> Value {
    json!({ "uri": uri_of(Path::new(place.source().name())), "range": range_of(place.source(), place.span()) })
}
