//! Moving in a tree, its lines, and edits that keep comments.

use peg_core::{Grammar, LineColumn, LineIndex, Node, Parser, Spec, Syntax};

fn calls() -> Parser {
    let grammar = r#"
        file ::= spacing call* !_
        call ::= name open (call | name)* close
        @token name  ::= [a-z]+ spacing
        @token open  ::= "(" spacing
        @token close ::= ")" spacing
        @token spacing ::= ([ \n]+ | comment)*
        comment ::= "<" ^[>]* ">"
    "#;
    Parser::new(&Grammar::new(grammar).unwrap())
}

fn texts<'t>(nodes: impl Iterator<Item = Node<'t>>) -> Vec<&'t str> {
    nodes.map(Node::trimmed_text).collect()
}

#[test]
fn tokens_and_comments_together_are_all_that_is_not_blank() {
    let tree = calls().parse("<a> f <b><c> (x\n) <d>").unwrap();
    assert_eq!(texts(tree.root().tokens()), ["f", "(", "x", ")"]);
    assert_eq!(texts(tree.root().comments()), ["<a>", "<b>", "<c>", "<d>"]);
    assert_eq!(tree.root().trimmed_text(), "f <b><c> (x\n)");
    assert_eq!(calls().parse(" <a> ").unwrap().root().trimmed_text(), "");
}

#[test]
fn spacing_with_no_rule_for_its_comments_is_given_whole() {
    let grammar =
        Grammar::new(r##"all ::= (name spacing)*  name ::= [a-z]  spacing ::= (" " | "#" [0-9])*"##);
    let tree = Parser::new(&grammar.unwrap()).parse("a b #1 c").unwrap();
    assert_eq!(tree.root().comments().map(Node::text).collect::<Vec<_>>(), [" #1 "]);
}

#[test]
fn an_edit_can_keep_the_comments_around_its_changes() {
    let mut parser = calls();
    let old = parser.parse("<top> f(a <one> g(b) <two> c d) <end>").unwrap();
    let (plain, commented) =
        (parser.parse_rule("call", "h(x)  ").unwrap(), parser.parse_rule("name", "y <own>").unwrap());
    let find = |text| old.root().descendants().find(|node| node.trimmed_text() == text).unwrap();
    let edit = || old.edit().keep_comments();

    let new = edit().replace(find("a"), plain.root()).replace(find("g(b)"), plain.root()).finish();
    assert_eq!(new.text(), "<top> f(h(x) <one> h(x) <two> c d) <end>");
    assert_eq!(texts(new.root().comments()), ["<top>", "<one>", "<two>", "<end>"]);
    assert_eq!(new.node_at(21).map(Node::text), Some("x"));
    assert_eq!(new.root().all_nested(&Spec::rule("call")).len(), 3);

    let text = |edit: peg_core::Edit<'_>| edit.finish().text().to_owned();
    assert_eq!(
        text(edit().replace(find("a"), commented.root())),
        "<top> f(y <own> <one> g(b) <two> c d) <end>"
    );
    assert_eq!(text(edit().remove(find("g(b)")).remove(find("c"))), "<top> f(a <one>  <two> d) <end>");
    assert_eq!(text(edit().replace(old.root(), plain.root())), "<top> h(x)   <end>");
}

#[test]
fn a_cursor_that_is_reused_allocates_nothing() {
    let tree = calls().parse("f(a g(b c) h(i(j(k)))) ".repeat(500)).unwrap();
    let mut cursor = tree.root().cursor();
    let mut walk = || {
        cursor.reset(tree.root());
        let mut count = 1;
        loop {
            while !cursor.goto_first_child() {
                while !cursor.goto_next_sibling() {
                    if !cursor.goto_parent() {
                        return count;
                    }
                }
                count += 1;
            }
            count += 1;
        }
    };
    assert_eq!(walk(), tree.root().descendants().count());
    assert_eq!(allocation_counter::measure(|| _ = walk()).count_total, 0);
}

/// With a quadratic step anywhere, this would take hours.
#[test]
fn very_wide_and_very_deep_trees_are_read_in_linear_time() {
    const SIZE: usize = 200_000;
    let mut parser = calls();
    let wide = parser.parse(format!("f({})", "a ".repeat(SIZE))).unwrap();
    let first = wide.node_at(2).unwrap();
    assert_eq!(std::iter::successors(Some(first), |node| node.next_sibling()).count(), SIZE + 1);

    parser.limits_mut().depth = usize::MAX;
    let deep = parser.parse("f(".repeat(SIZE) + &")".repeat(SIZE)).unwrap();
    let all = deep.root().all_nested(&Spec::rule("call"));
    assert_eq!((all.len(), all[SIZE - 1].ancestors().count()), (SIZE, SIZE));
    assert_eq!(all.iter().map(|call| call.trimmed_span().len()).min(), Some(3));

    let line = "é".repeat(10 * SIZE);
    let lines = LineIndex::new(&line);
    assert!((0..10 * SIZE).all(|column| lines.line_column(2 * column).column == column + 1));
}

#[test]
fn a_line_index_agrees_with_counting_from_the_start() {
    let mut random = proptest::test_runner::TestRunner::deterministic();
    let pieces = proptest::collection::vec(
        proptest::sample::select(vec!["a", "é", "𝄞", "\n", "\r", "abcdefgh"]),
        0..200,
    );
    let check = |pieces: Vec<&str>| {
        let text = pieces.concat();
        let lines = LineIndex::new(&text);
        for offset in 0..text.len() + 2 {
            let place = lines.line_column(offset);
            assert_eq!(place, LineColumn::of(&text, offset));
            let start = text.floor_char_boundary(offset);
            let splits_break = text[..start].ends_with('\r') && text[start..].starts_with('\n');
            assert_eq!(lines.offset(place), (!splits_break).then_some(start));
        }
        for (line, column) in [(0, 1), (1, 0), (1, 9999), (1, usize::MAX), (9999, 1)] {
            assert_eq!(lines.offset(LineColumn { line, column }), None);
        }
        Ok(())
    };
    random.run(&pieces, check).unwrap();
}
