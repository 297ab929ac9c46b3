//! Carries a change of the imports over to the source.
//!
//! The Java server rewrites all the imports of a file at once. Those of a shadow are mixed with what macros have added,
//! and the source has its `require`s between them. So the two lists are compared, and only what has come or gone counts.

use std::ops::Range;

use super::words::has_word;
use crate::outline::{Heading, headings};
use crate::protocol::has_extension;
use crate::shadow::Shadow;

/// Whether the source may need `import` in text that the Java server does not see, such as a quotation.
pub(super) fn is_needed_unseen(shadow: &Shadow, import: &str) -> bool {
    match import.trim_end_matches(';').rsplit('.').next().unwrap_or_default().trim() {
        "*" => has_extension(shadow.source.name().as_ref(), "javam") || !shadow.doubtful.is_empty(),
        name => shadow.left_out().into_iter().any(|text| has_word(text, name)),
    }
}

/// The edits of the source that change its headings as `old` has become `new`.
pub(super) fn import_edits(shadow: &Shadow, old: &[Heading], new: &[Heading]) -> Vec<(Range<usize>, String)> {
    let (source, text) = (&shadow.source, shadow.source.text());
    let lacks = |list: &[Heading], heading: &Heading| !list.iter().any(|it| it.text == heading.text);
    let (own, mut edits) = (headings(text).0, Vec::new());
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let is_package = |heading: &Heading| heading.text.starts_with("package ");
    let mut kept = Vec::new();
    for heading in &own {
        let is_gone = !lacks(old, heading) && lacks(new, heading);
        match new.first().filter(|first| is_package(first) && is_package(heading)) {
            Some(package) if is_gone => edits.push((heading.span.clone(), package.text.clone())),
            None if is_gone && (is_package(heading) || !is_needed_unseen(shadow, &heading.text)) => {
                let line = source.line_span(source.line_of(heading.span.start));
                let is_alone = text[line.clone()].trim() == &text[heading.span.clone()];
                let next = line.end
                    + if text[line.end..].starts_with("\r\n") {
                        2
                    } else {
                        usize::from(line.end < text.len())
                    };
                edits.push((if is_alone { line.start..next } else { heading.span.clone() }, String::new()));
                continue;
            }
            _ => {}
        }
        kept.push(heading);
    }
    let is_new = |it: &&Heading| {
        lacks(old, it) && lacks(&own, it) && !(is_package(it) && own.first().is_some_and(is_package))
    };
    let mut is_first = !kept.iter().any(|it| it.text.starts_with("import "));
    for added in new.iter().filter(is_new) {
        let later = kept
            .iter()
            .find(|it| is_package(added) || it.text.starts_with("import ") && it.text > added.text);
        let earlier = kept.iter().rfind(|it| it.text.starts_with("import ")).or(kept.last());
        let gap = if std::mem::take(&mut is_first) { line_break } else { "" };
        edits.push(match (later, earlier) {
            (Some(later), _) => (later.span.start..later.span.start, format!("{}{line_break}", added.text)),
            (None, Some(last)) => (last.span.end..last.span.end, format!("{gap}{line_break}{}", added.text)),
            (None, None) => (0..0, format!("{}{line_break}", added.text)),
        });
    }
    edits
}
