//! Writes mappings in the Source Map format, revision 3, whose columns count UTF-16 units.

use std::path::{Component, Path, PathBuf};

use macro_engine::Source;

use super::library::Printed;
use super::output::real_path;

/// Gives the line and the column of each offset, counted from 0. It is quick while they ascend.
struct Cursor {
    source: Source,
    last: (usize, [i64; 2]),
}

impl Cursor {
    fn new(source: Source) -> Self {
        Self { source, last: (0, [0, 0]) }
    }

    fn at(&mut self, offset: usize) -> [i64; 2] {
        let (text, (last, [line, column])) = (self.source.text(), self.last);
        let (between, sign) =
            if last <= offset { (&text[last..offset], 1) } else { (&text[offset..last], -1) };
        let width = |text: &str| text.encode_utf16().count() as i64;
        self.last.1 = if between.contains(['\r', '\n']) {
            let line = self.source.line_of(offset);
            [line as i64 - 1, width(&text[self.source.line_span(line).start..offset])]
        } else {
            [line, column + sign * width(between)]
        };
        self.last.0 = offset;
        self.last.1
    }
}

/// The map for `printed`, which was made from `source` and is written to `output`.
pub(super) fn source_map(printed: &Printed, source: &Source, output: &Path) -> Vec<u8> {
    let (mut from, mut to) = (Cursor::new(source.clone()), Cursor::new(Source::new("", &printed.text)));
    let (mut encoded, mut last, mut separator) = (Vec::new(), [0; 4], "");
    for mapping in printed.mappings.iter().filter(|mapping| mapping.place.source() == source) {
        let ([line, column], [source_line, source_column]) =
            (to.at(mapping.offset), from.at(mapping.place.span().start));
        if line > last[0] {
            encoded.extend((last[0]..line).map(|_| b';'));
            (last[1], separator) = (0, "");
        }
        encoded.extend(std::mem::replace(&mut separator, ",").bytes());
        for delta in [column - last[1], 0, source_line - last[2], source_column - last[3]] {
            _ = vlq::encode(delta, &mut encoded);
        }
        last = [line, column, source_line, source_column];
    }
    let map = serde_json::json!({
        "version": 3,
        "file": output.file_name().map(|name| name.to_string_lossy()),
        "sources": [relative(Path::new(source.name()), output.parent().unwrap_or(output))],
        "sourcesContent": [source.text()],
        "names": [],
        "mappings": String::from_utf8_lossy(&encoded),
    });
    map.to_string().into_bytes()
}

/// The way to `path` from `folder`, with `/` between its parts.
fn relative(path: &Path, folder: &Path) -> String {
    let (path, folder) = (real_path(path), real_path(folder));
    let shared = path.components().zip(folder.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    super::roots::key_of(&up.chain(path.components().skip(shared)).collect::<PathBuf>())
}
