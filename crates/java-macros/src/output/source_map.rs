//! Writes mappings in the Source Map format of ECMA-426, whose columns count UTF-16 units.

use std::path::{Component, Path, PathBuf};

use macro_engine::Source;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use sourcemap::SourceMapBuilder;

use crate::files::{portable_bytes, real_path};
use crate::library::Printed;

/// Gives the line and the column of each offset, counted from 0.
///
/// Generated code can make one line very long, so a column is counted from the last offset that was asked for, and
/// not from the start of the line.
struct PositionCursor {
    source: Source,
    last: (usize, [u32; 2]),
}

impl PositionCursor {
    fn new(source: Source) -> Self {
        Self { source, last: (0, [0, 0]) }
    }

    #[inline]
    fn at(&mut self, offset: usize) -> [u32; 2] {
        // The next offset is mostly a few ASCII characters further on the same line, and each of those is one unit.
        let (last, [line, column]) = self.last;
        let position = match self.source.text().as_bytes().get(last..offset) {
            Some(step) if step.iter().all(|byte| (b' '..=b'~').contains(byte)) => {
                [line, column + step.len() as u32]
            }
            _ => self.counted(offset),
        };
        self.last = (offset, position);
        position
    }

    fn counted(&self, offset: usize) -> [u32; 2] {
        let (text, (last, [line, column])) = (self.source.text(), self.last);
        let between = &text[last.min(offset)..last.max(offset)];
        let width =
            |text: &str| if text.is_ascii() { text.len() } else { text.encode_utf16().count() } as u32;
        if between.bytes().any(|byte| matches!(byte, b'\r' | b'\n')) {
            let line = self.source.line_of(offset);
            [line as u32 - 1, width(&text[self.source.line_span(line).start..offset])]
        } else if last <= offset {
            [line, column + width(between)]
        } else {
            [line, column.saturating_sub(width(between))]
        }
    }
}

/// The map for `printed`, which was made from `source` and is written to `output`.
pub(crate) fn source_map(printed: &Printed, source: &Source, output: &Path) -> Vec<u8> {
    let mut map = SourceMapBuilder::new(output.file_name().map(|name| name.to_string_lossy()).as_deref());
    let file = map.add_source(&relative(Path::new(source.name()), output.parent().unwrap_or(output)));
    map.set_source_contents(file, Some(source.text()));
    let (mut from, mut to) =
        (PositionCursor::new(source.clone()), PositionCursor::new(Source::new("", &printed.text)));
    for mapping in printed.mappings.iter().filter(|mapping| mapping.place.source() == source) {
        let ([line, column], [source_line, source_column]) =
            (to.at(mapping.offset), from.at(mapping.place.span().start));
        map.add_raw(line, column, source_line, source_column, Some(file), None, false);
    }
    let mut json = Vec::new();
    // Writing to memory cannot fail.
    _ = map.into_sourcemap().to_writer(&mut json);
    json
}

/// The URL of `path`, relative to `folder`.
fn relative(path: &Path, folder: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b'$');
    let (path, folder) = (real_path(path), real_path(folder));
    let shared = path.components().zip(folder.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared)).collect();
    percent_encode(&portable_bytes(&way).collect::<Vec<u8>>(), ESCAPED).to_string()
}
