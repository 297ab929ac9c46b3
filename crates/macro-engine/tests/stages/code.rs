use macro_engine::{Match, toy};

#[test]
fn the_parts_of_a_match_make_up_its_text() {
    let text = "let a = (1 +  b) * 2;\n{ a; }\n";
    let (mut work, mut leaves) = (vec![toy::code("program", text).unwrap()], String::new());
    while let Some(code) = work.pop() {
        leaves.extend(code.is_text().then(|| code.original_text()));
        work.extend(code.parts().into_iter().rev());
    }
    assert_eq!(leaves, text);
}

#[test]
fn a_match_keeps_its_place_inside_a_new_one() {
    let name = toy::code("sum", "1 +\n  name").unwrap().children().remove(2);
    let statement = Match::new("statement", [Match::verbatim("let"), name.clone()]);
    assert_eq!(statement.children(), [name]);
    assert_eq!(statement.place().unwrap().to_string(), "toy:2:3");
}

#[test]
fn assembled_parts_do_not_run_together() {
    let [a, b] = ["a", "b"].map(|name| toy::code("identifier", name).unwrap());
    assert_eq!(Match::new("row", [a.clone(), b, Match::verbatim("+"), a]).text(), "a b+a");
}

#[test]
fn a_very_deep_match_is_printed_and_dropped_without_recursion() {
    let wrap = |inner, _| Match::new("group", [Match::verbatim("("), inner, Match::verbatim(")")]);
    assert_eq!((0..200_000).fold(Match::verbatim("1"), wrap).text().len(), 400_001);
}
