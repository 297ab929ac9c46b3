//! Marks the words and signs that macros add, and those that define them. The editor colours the rest as Java.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use java_macros::peg_core::Node;
use java_macros::{ParsedFile, java_grammar};
use lsp_types::{Position, SemanticToken, SemanticTokens};

use crate::outline::{MacroOutline, capture, is_letter, rule};
use crate::protocol::position_of;
use crate::workspace::OpenFile;

/// The legend that the editor is given. The four constants after it are indexes into it.
pub(crate) const TYPES: [&str; 4] = ["keyword", "operator", "macro", "type"];
const KEYWORD: u32 = 0;
const OPERATOR: u32 = 1;
const MACRO: u32 = 2;
const RULE: u32 = 3;

/// The protocol gives the place of each token as its distance from the token before it.
pub(crate) fn semantic_tokens(file: &OpenFile) -> SemanticTokens {
    let mut tokens = BTreeMap::new();
    let mut add = |span: Range<usize>, kind: u32| _ = tokens.insert(span.start, (span.end, kind));
    let outline = MacroOutline::of(file.source.text());
    for (capture, kind) in [(capture::KEYWORD, KEYWORD), (capture::DEFINED, MACRO), (capture::PARENT, RULE)] {
        outline.iter().flat_map(|outline| outline.words(capture)).for_each(|(_, span)| add(span, kind));
    }
    if let Some(parsed) = file.current() {
        literals(parsed)
            .for_each(|(text, span)| add(span, if text.starts_with(is_letter) { KEYWORD } else { OPERATOR }));
    } else if let Some((older, outline)) = file.parsed.as_ref().zip(outline.as_ref()) {
        // While the text does not parse, the words that were keywords stay so.
        let words: HashSet<&str> = literals(older).map(|(text, _)| text).collect();
        let names = outline.nodes().filter(|node| node.name() == rule::NAME && words.contains(node.text()));
        names.for_each(|name| add(name.span(), KEYWORD));
    }
    let (mut data, mut last) = (Vec::new(), Position::new(0, 0));
    for (start, (end, token_type)) in tokens {
        let [start, end] = [start, end].map(|at| position_of(&file.source, at));
        if start.line == end.line && start.character < end.character {
            data.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset: 0,
            });
            last = start;
        }
    }
    SemanticTokens { result_id: None, data }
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
        .map(|node| node.without_trailing(java_grammar::rule::SPACING))
}
