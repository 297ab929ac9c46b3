//! Finders, and trees of translated or very deep text.

use peg_core::{Grammar, Input, Node, Parser, Region, Spec, Syntax, Tree};

fn tree(text: &str) -> Tree<'_> {
    let grammar = Grammar::new(
        r#"list ::= "(" space (items:item)* ")" space  item ::= atom | list  atom ::= name
           @token name ::= [a-z]+ space  @token space ::= (" " | note)*  note ::= ";" [a-z]* ";""#,
    );
    Parser::new(&grammar.unwrap()).parse(text).unwrap()
}

fn texts(nodes: impl IntoIterator<Item = Node<'static>>) -> String {
    nodes.into_iter().map(|node| node.text().trim()).collect::<Vec<_>>().join("|")
}

fn root(text: &'static str) -> Node<'static> {
    Box::leak(Box::new(tree(text))).root()
}

#[test]
fn specs_find_wrappers_and_what_is_inside_tokens() {
    let root = root("(a (b ;hi; c) d)");
    let all = |spec: Spec<'static, Node<'static>>| texts(root.all(&spec));
    assert_eq!(all(Spec::rule("item")), "a|(b ;hi; c)|d");
    assert_eq!(all(Spec::rule("atom")), "a|b ;hi;|c|d");
    assert_eq!(all(Spec::rule("note")), ";hi;");
    assert_eq!(all(Spec::any()), "(a (b ;hi; c) d)");
    assert_eq!(all(Spec::text("c").or(Spec::text("d"))), "c|d");
    assert_eq!(all(Spec::rule("name").and(!Spec::has(Spec::rule("note")))), "a|c|d");
    assert_eq!(all(Spec::like(&root.first(&Spec::capture("items")).unwrap())), "a|(b ;hi; c)|d");
    assert_eq!(texts(root.last(&Spec::rule("name"))), "d");
    assert_eq!(texts(root.captures("items")), "a|(b ;hi; c)|d");
    assert!(!root.has(&Spec::text("e")));
}

#[test]
fn regions_follow_their_landmarks() {
    let root = root("(a x (b y c) x d y e)");
    let [x, y, missing] = ["x", "y", "z"].map(|text| move || Spec::text(text));
    let names = |region: Region<'static, Node<'static>>| texts(root.all_in(&Spec::rule("name"), &region));
    assert_eq!(names(Region::after_first([x(), y()])), "c|x|d|y|e");
    assert_eq!(names(Region::before_last([y(), x()])), "a|x|b");
    assert_eq!(names(Region::before_first([y()])), "a|x|b");
    assert_eq!(names(Region::after_last([x()])), "d|y|e");
    assert_eq!(names(Region::between([y()], [x()])), "c");
    assert_eq!(names(Region::outside([x(), y()], [x(), y()])), "a|e");
    assert_eq!(names(Region::outside([], [])), "");
    assert_eq!(names(Region::between([Spec::text("d")], [x()])), "");
    assert_eq!(names(Region::after_first([missing()])), "");
    let before_y = Region::before_first([y()]);
    assert_eq!(
        texts(root.all_in(&Spec::rule("item"), &before_y)),
        "a|x|b",
        "an item that holds the landmark is left out"
    );
    assert_eq!(texts(root.last_in(&Spec::rule("name"), &before_y)), "b");
}

#[test]
fn spans_speak_of_the_original_of_a_translated_text() {
    let grammar = Grammar::new("all ::= word +/ \" \"  word ::= [a-zé]+").unwrap();
    let translated = |text: &'static str| {
        let mut input = Input::from(text);
        assert!(input.replace(1..9, 'é') && input.replace(9..15, ' ') && !input.replace(2..3, 'x'));
        Parser::new(&grammar).parse(input)
    };
    let tree = translated("a&eacute;&nbsp;b").unwrap();
    let words: Vec<_> =
        tree.root().children().map(|word| (word.span(), word.text(), word.translated_text())).collect();
    assert_eq!(words, [(0..9, "a&eacute;", "aé"), (15..16, "b", "b")]);
    assert_eq!(translated("a&eacute;&nbsp;?").unwrap_err().span(), 15..16);
}

#[test]
fn deep_and_wide_trees_are_searched_without_recursion() {
    let deep = "(".repeat(100_000) + "a" + &")".repeat(100_000);
    assert_eq!(tree(&deep).root().first(&Spec::rule("name")).unwrap().span(), 100_000..100_001);
    for count in [1_360, 2_046, 2_047, 4_094, 4_095, 50_000] {
        let wide = format!("(({}) z)", "a ".repeat(count));
        assert_eq!(tree(&wide).root().all(&Spec::rule("name")).len(), count + 1);
    }
}

#[test]
fn an_edit_shares_all_that_it_leaves_alone() {
    let (old, other) = (tree("(a (b c) (d) e)"), tree("(x y )"));
    let item = |tree: &'_ Tree<'_>, text: &'static str| {
        tree.root()
            .first(&Spec::rule("item").and(Spec::text(text)))
            .map(|node| (node.tree().clone().into_owned(), node.id()))
            .unwrap()
    };
    let [b, d, e, x] = [item(&old, "b"), item(&old, "(d)"), item(&old, "e"), item(&other, "x")];
    let [b, d, e, x] = [&b, &d, &e, &x].map(|(tree, id)| tree.node(*id));
    let mut notes = peg_core::NodeMap::from_iter([(d, "old"), (e, "gone")]);
    *notes.get_mut(d).unwrap() = "kept";
    assert_eq!(
        (notes.insert(e, "going"), notes.remove(e), notes.iter().count()),
        (Some("gone"), Some("going"), 1)
    );

    let new = old.edit().replace(b, x).insert_before(e, d).remove(e).finish();
    assert_eq!((old.text(), new.text()), ("(a (b c) (d) e)", "(a (x c) (d) (d) )"));
    let kept = new.root().all(&Spec::rule("item").and(Spec::text("(d)")));
    assert_eq!(kept.iter().map(|&node| *notes.get(node).unwrap()).collect::<Vec<_>>(), ["kept", "kept"]);
    assert_eq!((kept[0].span(), kept[0].tree().text()), (9..13, old.text()));

    let inner = new.root().first(&Spec::rule("item").and(Spec::text("(x c)"))).unwrap();
    assert_eq!((inner.span(), inner.without_trailing("space").0), (3..9, "(x c)"));
    let newer = new.edit().insert_after(x, inner).replace(d, b).finish().into_owned();
    assert_eq!(newer.text(), "(a (x (x c) c) b b )");
    assert_eq!(newer.root().all(&Spec::rule("name")).len(), 7);
}

#[test]
fn a_deep_tree_can_be_edited_again_and_again() {
    let deep = "(".repeat(20_000) + "a" + &")".repeat(20_000);
    let (mut current, names) = (tree(&deep).into_owned(), [tree("(b)"), tree("(c)")]);
    for turn in 0..4 {
        let [old, new] =
            [&current, &names[turn % 2]].map(|tree| tree.root().first(&Spec::rule("name")).unwrap());
        current = current.edit().replace(old, new).finish().into_owned();
    }
    assert_eq!(current.text(), deep.replace('a', "c"));
}
