//! Takes out the spaces that only set a quotation's holes and repetitions apart: `return  x ;` becomes `return x;`.
//!
//! The user's own white space stays as it is, and so does all that lies in a literal or a comment.

use std::ops::Range;

use crate::code::{Piece, splice};
use crate::host::Host;

/// `row` without its stray spaces, if it has any.
pub(crate) fn without_stray_spaces<'a>(row: &[Piece<'a>], host: &dyn Host) -> Option<Vec<Piece<'a>>> {
    let text: String = row.iter().map(|piece| piece.text).collect();
    let (bytes, mut at) = (text.as_bytes(), 0);
    // Each run of white space, with the parts of it that are generated.
    let mut runs: Vec<(Range<usize>, Vec<Range<usize>>)> = Vec::new();
    for piece in row {
        let (mut next, end) = (at, at + piece.text.len());
        while let Some(skip) =
            bytes[next..end].iter().position(u8::is_ascii_whitespace).filter(|_| piece.generated)
        {
            let start = next + skip;
            next = end - bytes[start..end].trim_ascii_start().len();
            match runs.last_mut() {
                Some((run, parts)) if run.contains(&start) => parts.push(start..next),
                _ => {
                    let run = bytes[..start].trim_ascii_end().len()
                        ..bytes.len() - bytes[next..].trim_ascii_start().len();
                    runs.extend(
                        (run.len() > 1 || is_needless(bytes, &run))
                            .then(|| (run, Vec::from_iter(Some(start..next)))),
                    );
                }
            }
        }
        at = end;
    }
    let code = if runs.is_empty() { Vec::new() } else { host.code_in(&text) };
    let mut edits: Vec<(Range<usize>, &str)> = Vec::new();
    for (run, parts) in runs {
        // The line break that ends a comment lies before the stretch, and stays.
        let around = code.get(code.partition_point(|stretch| stretch.end < run.end));
        if let Some(stretch) = around.filter(|stretch| stretch.start < run.end) {
            let parts: Vec<Range<usize>> =
                parts.into_iter().map(|it| it.start.max(stretch.start)..it.end).collect();
            let is_all_generated = parts.iter().map(Range::len).sum::<usize>() == run.len();
            let mut kept = if is_all_generated && !is_needless(bytes, &run) { " " } else { "" };
            edits.extend(
                parts.into_iter().filter(|it| !it.is_empty()).map(|it| (it, std::mem::take(&mut kept))),
            );
        }
    }
    let keep = |text: &&'a str, spot: Piece<'a>, row: &mut Vec<Piece<'a>>| {
        row.push(Piece { text, generated: true, ..spot })
    };
    (!edits.is_empty()).then(|| splice(row, &edits, keep))
}

fn is_needless(text: &[u8], run: &Range<usize>) -> bool {
    match (text[..run.start].last(), text.get(run.end)) {
        // These are empty statements.
        (Some(b';' | b'{' | b'}' | b':'), Some(b';')) => false,
        (before, after) => {
            matches!(before, Some(b'(' | b'[')) || matches!(after, Some(b';' | b',' | b')' | b']'))
        }
    }
}
