//! Marks the words and signs that macros add, and those that define them. The Java server marks the rest, if there is one.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use java_macros::macro_engine::Source;
use lsp_types::{Position, SemanticToken, SemanticTokens};

use crate::outline::{MacroOutline, capture, is_letter, rule};
use crate::protocol::position_of;
use crate::workspace::OpenFile;

/// The legend that the editor is given, before the Java server has told its own. The four constants after it are
/// indexes into it.
pub(crate) const TYPES: [&str; 17] = [
    "keyword",
    "operator",
    "macro",
    "type",
    "namespace",
    "class",
    "interface",
    "enum",
    "enumMember",
    "typeParameter",
    "method",
    "function",
    "property",
    "variable",
    "parameter",
    "modifier",
    "decorator",
];
const KEYWORD: u32 = 0;
const OPERATOR: u32 = 1;
const MACRO: u32 = 2;
const RULE: u32 = 3;
pub(crate) const MODIFIERS: [&str; 6] =
    ["declaration", "static", "readonly", "abstract", "deprecated", "documentation"];

/// By the start of each token: its end, its type, and a bit for each of its modifiers.
pub(crate) type Tokens = BTreeMap<usize, (usize, u32, u32)>;

pub(crate) fn own_tokens(file: &OpenFile) -> Tokens {
    let (mut tokens, text) = (Tokens::new(), file.source.text());
    let Some(revision) = &file.revision else { return tokens };
    let mut add = |span: Range<usize>, kind: u32| _ = tokens.insert(span.start, (span.end, kind, 0));
    let outline = MacroOutline::of(text);
    for (capture, kind) in [(capture::KEYWORD, KEYWORD), (capture::DEFINED, MACRO), (capture::PARENT, RULE)] {
        outline.iter().flat_map(|outline| outline.words(capture)).for_each(|(_, span)| add(span, kind));
    }
    let literals = revision.literals();
    for span in &literals {
        add(span.clone(), if text[span.clone()].starts_with(is_letter) { KEYWORD } else { OPERATOR });
    }
    if let Some((older, outline)) =
        file.parsed.as_ref().zip(outline.as_ref()).filter(|_| revision.is_half_typed)
    {
        // Where the text does not parse, the words that are keywords elsewhere stay so.
        let words: HashSet<&str> =
            older.literals().into_iter().map(|span| &older.source.text()[span]).collect();
        let is_skipped =
            |at: usize| file.shadow.is_unexpanded || revision.doubtful.iter().any(|span| span.contains(&at));
        let names = outline.nodes().filter(|node| node.name() == rule::NAME && words.contains(node.text()));
        names.filter(|name| is_skipped(name.span().start)).for_each(|name| add(name.span(), KEYWORD));
    }
    tokens
}

/// The protocol gives the place of each token as its distance from the token before it.
pub(crate) fn encoded(source: &Source, tokens: Tokens) -> SemanticTokens {
    let (mut data, mut last, mut done) = (Vec::new(), Position::new(0, 0), 0);
    for (from, (to, token_type, token_modifiers_bitset)) in tokens {
        let [start, end] = [from, to].map(|at| position_of(source, at));
        if from >= done && start.line == end.line && start.character < end.character {
            data.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset,
            });
            (last, done) = (start, to);
        }
    }
    SemanticTokens { result_id: None, data }
}
