//! Java that is parsed again after each of many random edits, against a fresh parse.

use std::fs;

use java_grammar::{JavaParser, Release};
use peg_core::{ParseHistory, Tree};

const KEYS: [&str; 20] = [
    "",
    "",
    "x",
    "1",
    " ",
    "\n",
    ";",
    "{",
    "}",
    "(",
    ")",
    "\"",
    "/*",
    "*/",
    "//",
    "é",
    "\\u0041",
    "\\u",
    "\\",
    "f(() -> { g(); });",
];

fn outline(tree: Option<Tree<'_>>) -> Vec<(String, std::ops::Range<usize>, usize)> {
    let nodes = tree.iter().flat_map(|tree| tree.root().descendants());
    nodes.map(|node| (node.name().into(), node.span(), node.translated_text().len())).collect()
}

fn check(mut text: String, rounds: usize, random: &mut fastrand::Rng) {
    let [mut parser, mut fresh] = [Release::NEWEST; 2].map(JavaParser::new);
    let (mut history, mut good) = (ParseHistory::new(), text.clone());
    for _ in 0..rounds {
        let ((tree, errors), (expected, expected_errors)) =
            (parser.reparse(&text, &mut history), fresh.recover(&text));
        assert_eq!(errors, expected_errors, "{text}");
        assert!(outline(tree) == outline(expected), "{text}");
        if errors.is_empty() {
            good.clone_from(&text);
        } else if random.bool() {
            text.clone_from(&good);
        }
        for _ in 0..random.usize(0..3) {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.ceil_char_boundary(start + [0, 0, 1, 30][random.usize(..4)]);
            text.replace_range(start..end, KEYS[random.usize(..KEYS.len())]);
        }
    }
}

#[test]
fn every_sample_gives_the_same_after_any_edits() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/syntax/accept");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut random = fastrand::Rng::with_seed(1);
    assert!(paths.len() > 5);
    paths.iter().for_each(|path| check(fs::read_to_string(path).unwrap(), 100, &mut random));
}

/// Each has nodes that are too large for the size in a record, and that grow from one leg to the next.
fn long_texts() -> [String; 3] {
    let row =
        |start: &str, item: &str, end: &str| format!("class A {{ {start}{}{end} }}", item.repeat(3_000));
    [
        row("int n = 1", " + f(a)", ";"),
        row("char[] all = {", "'\\u0041',\n", "};"),
        row("{ run(() -> { ", "g(1);", " }).x = 2; }"),
    ]
}

#[test]
fn long_rows_give_the_same_after_any_edits() {
    long_texts().into_iter().for_each(|text| check(text, 40, &mut fastrand::Rng::with_seed(2)));
}

#[test]
fn nearly_all_is_taken_over_after_edits_in_two_places_and_after_mending() {
    for text in long_texts() {
        let (mut parser, mut history) = (JavaParser::new(Release::NEWEST), ParseHistory::new());
        let spaced = text.replacen(' ', "  ", 1).replace("; }", ";  }");
        for version in [&text, &spaced, &text.replacen('{', "{ /*", 1), &text] {
            parser.reparse(version, &mut history);
            let has_reused = history.reused_bytes() > text.replace("\\u0041", "A").len() * 9 / 10;
            assert!(has_reused || *version != spaced, "{history:?}");
        }
        assert!(history.reused_bytes() > text.replace("\\u0041", "A").len() * 9 / 10, "{history:?}");
    }
}
