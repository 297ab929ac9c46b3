//! Marks the words and signs that macros add, and those that define them. The editor colours the rest as Java.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use java_macros::ParsedFile;
use java_macros::peg_core::Node;

use crate::outline::{Outline, is_letter};
use crate::protocol::line_and_column;
use crate::workspace::File;

pub(crate) const TYPES: [&str; 4] = ["keyword", "operator", "macro", "type"];
const KEYWORD: usize = 0;
const OPERATOR: usize = 1;
const MACRO: usize = 2;
const RULE: usize = 3;

/// Five numbers for each token, which count from the one before.
pub(crate) fn semantic_tokens(file: &File) -> Vec<usize> {
    let mut tokens = BTreeMap::new();
    let mut add = |span: Range<usize>, kind: usize| _ = tokens.insert(span.start, (span.end, kind));
    let outline = Outline::of(file.source.text());
    for (capture, kind) in [("keyword", KEYWORD), ("defined", MACRO), ("parent", RULE)] {
        outline.iter().flat_map(|outline| outline.words(capture)).for_each(|(_, span)| add(span, kind));
    }
    if let Some(parsed) = file.current() {
        literals(parsed)
            .for_each(|(text, span)| add(span, if text.starts_with(is_letter) { KEYWORD } else { OPERATOR }));
    } else if let Some((older, outline)) = file.parsed.as_ref().zip(outline.as_ref()) {
        // While the text does not parse, the words that were keywords stay so.
        let words: HashSet<&str> = literals(older).map(|(text, _)| text).collect();
        let names = outline.nodes().filter(|node| node.name() == "name" && words.contains(node.text()));
        names.for_each(|name| add(name.span(), KEYWORD));
    }
    let (mut data, mut last) = (Vec::new(), (0, 0));
    for (start, (end, kind)) in tokens {
        let [(line, column), (end_line, end_column)] =
            [start, end].map(|at| line_and_column(&file.source, at));
        if line == end_line && column < end_column {
            data.extend([
                line - last.0,
                if line == last.0 { column - last.1 } else { column },
                end_column - column,
                kind,
                0,
            ]);
            last = (line, column);
        }
    }
    data
}

/// The matches of the literals of patterns, whose rules are named in quotes.
fn literals(file: &ParsedFile) -> impl Iterator<Item = (&str, Range<usize>)> {
    let mut work = vec![file.root()];
    let nodes = std::iter::from_fn(move || {
        let node = work.pop()?.innermost();
        work.extend((!node.is_token()).then(|| node.children()).into_iter().flatten());
        Some(node)
    });
    nodes
        .filter(|node: &Node<'_>| node.is_token() && node.name().starts_with('"'))
        .map(|node| node.without_trailing("spacing"))
}
