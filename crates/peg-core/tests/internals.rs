//! The walk through `1 + 2 * 3` in `docs/architecture.md` shows what the parser really prints.

use peg_core::{Grammar, Parser};

const PAGE: &str = include_str!("../../../docs/architecture.md");
const TEXT: &str = "1 + 2 * 3";

#[test]
fn the_walk_from_bytes_to_a_tree_is_true() {
    let section = PAGE.split("\n## ").find(|section| section.starts_with("From bytes to a tree")).unwrap();
    let blocks = section.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    let blocks: Vec<&str> = blocks.collect();
    let (grammar, shown) = blocks.split_first().unwrap();

    let grammar = Grammar::new(grammar).unwrap();
    let mut parser = Parser::new(&grammar);
    let tree = parser.parse(TEXT).unwrap();
    let lexemes = [0, 2, 4, 6, 8, 9].map(|offset| grammar.dump_lexeme(TEXT, offset)).join("\n");
    let automaton = parser.dump_automaton();
    let (classes, states) = automaton.split_once("\n\n").unwrap();
    let printed = [&lexemes, classes, states, &tree.dump_records()].map(|it| it.trim_end().to_owned());
    assert!(shown == printed, "the page should show:\n\n{}", printed.join("\n\n"));
}
