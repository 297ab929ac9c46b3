//! The commands for any grammar, and the grammars of `examples/`.

mod support;

use std::process::Command;

use serde_json::{Value, json};
use support::{Folder, Ran};

const JSON: &str = include_str!("../../../examples/grammars/json.peg");
const TOML: &str = include_str!("../../../examples/grammars/toml.peg");

/// `seed`, and every text that lacks one of its characters or has another in its place.
fn mutants(seed: &str, others: &[&str]) -> Vec<String> {
    let changed = seed.char_indices().flat_map(|(at, c)| {
        others
            .iter()
            .chain(&[""])
            .map(move |other| format!("{}{other}{}", &seed[..at], &seed[at + c.len_utf8()..]))
    });
    [seed.to_owned()].into_iter().chain(changed).collect()
}

fn accepts(grammar: &str) -> impl FnMut(&String) -> bool + use<> {
    let mut parser = peg_core::Parser::new(&peg_core::Grammar::new(grammar).unwrap());
    move |text| parser.parse(text).is_ok()
}

#[test]
fn the_json_grammar_agrees_with_serde() {
    let seed = " {\"é\\n\\u00e9\": [1, -0.5e+1, true, false, null, {}, []],\r\n\t\"\": {\"a\": \"/\"}} ";
    let mut accepts = accepts(JSON);
    for text in mutants(seed, &["0", ",", "\"", " ", "\\", "]", "e", ".", "\n", "-"]) {
        assert_eq!(accepts(&text), serde_json::from_str::<Value>(&text).is_ok(), "{text:?}");
    }
}

#[test]
fn the_toml_grammar_agrees_with_python() {
    let seeds = [
        "# a\r\n[a . \"b\"]\nc-1.'d' = [ 1_0, # e\n -0.5e+1, ]\n[[f]]\ng = { h = true, i = +inf }",
        "a = \"\"\"\\\n b\\u00e9\"\"\"\"\"\nb = \x27\x27\x27\n'c'\x27\x27\x27\nc = \"\\t\" \n",
        "a = [0x1_f, 0o7, 0b10, 2001-02-03 04:05:06.7+08:09, 2001-02-03t04:05:06z, 04:05:06]",
    ];
    let others = ["0", ",", "\"", "'", " ", "\\", "]", "e", ".", "\n", "_", "\u{1}"];
    let texts: Vec<String> = seeds.iter().flat_map(|seed| mutants(seed, &others)).collect();
    let folder = Folder::new([("texts.json", &*json!(texts).to_string())]);
    let script = "import json, tomllib\nfor text in json.load(open('texts.json', encoding='utf-8')):\n  \
        try: tomllib.loads(text); print('yes')\n  except ValueError as error: print(error)";
    let verdicts =
        Ran::of(Command::new("python3").args(["-c", script]).current_dir(folder.path(""))).succeeds();
    assert_eq!(verdicts.lines().count(), texts.len());
    let mut accepts = accepts(TOML);
    for (text, verdict) in texts.iter().zip(verdicts.lines()) {
        let is_beyond_syntax =
            ["Cannot ", "Duplicate", "Invalid date"].iter().any(|it| verdict.starts_with(it));
        assert!(is_beyond_syntax || accepts(text) == (verdict == "yes"), "{text:?}: {verdict}");
    }
}

#[test]
fn files_are_checked_and_parsed_with_any_grammar() {
    let bad = "{\"a\": tru, \"b\": {\"c\" 1},\n \"d\": [1,, 2]}";
    let folder = Folder::new([
        ("json.peg", JSON),
        ("toml.peg", TOML),
        ("in/a.json", " {\"k&\": [1, [2]]}"),
        ("in/b.json", bad),
    ]);
    let errors = folder
        .sakhar("check in --grammar json.peg --message-format short")
        .fails(1, "b.json:1:7: error: expected a value");
    assert_eq!(errors.lines().count(), 3, "{errors}");
    for grammar in ["json.peg", "toml.peg"] {
        assert_eq!(folder.sakhar(&format!("grammar check {grammar}")).fails(0, ""), "");
        folder.write("printed.peg", folder.sakhar(&format!("grammar print {grammar}")).succeeds());
        assert_eq!(
            folder.sakhar("grammar print --grammar printed.peg").succeeds(),
            folder.read("printed.peg")
        );
    }

    let parse = |options: &str| folder.sakhar(&format!("parse in/a.json --grammar json.peg {options}"));
    assert_eq!(parse("--format text").succeeds(), folder.read("in/a.json"));
    assert_eq!(parse("--find array").succeeds(), "in/a.json:1:9: [1, [2]]\nin/a.json:1:13: [2]\n");
    assert_eq!(parse("--find number --format text").succeeds(), "1\n2\n");
    let found: Value = serde_json::from_str(&parse("--find string --format json").succeeds()).unwrap();
    assert_eq!(found, json!([{"rule": "string", "start": 2, "end": 6, "children": []}]));
    let graph = parse("--find member --format dot").succeeds();
    assert!(
        graph.contains(r#"n2 [label="string\n\"\\\"k&amp;\\\"\""];"#) && graph.contains("n1 -> n2;"),
        "{graph}"
    );
    parse("--find aray").fails(2, "`aray` is not a rule; did you mean `array`?");
    parse("--rule nothing").fails(2, "`nothing` is not a rule");
    parse("--rule array").fails(1, "expected `[`");
    folder.sakhar("check in --grammar none.peg").fails(2, "none.peg does not exist");
}

#[test]
fn a_grammar_is_checked_with_its_imports_in_any_charset() {
    let folder = Folder::new([("a.peg", "import \"lib/b.peg\" as b\nall ::= b.sign\nidle ::= _")]);
    folder.write("lib/b.peg", b"sign <- '\xe9' / '\xe9\xe9'");
    folder.sakhar("grammar check a.peg").fails(1, "not valid UTF-8\nb.peg:1:10");
    let check = || folder.sakhar("grammar check a.peg --charset latin1 --message-format short");
    check().fails(
        0,
        "a.peg:3:1: warning: rule `idle` is unused\nb.peg:1:15: warning: this alternative is hidden",
    );
    folder.write("lib/b.peg", "sign <- ('a'?)* other");
    check().fails(1, "b.peg:1:9: error: a loop in `b.sign`\nb.peg:1:17: error: `other` is not a rule");
    std::fs::remove_file(folder.path("lib/b.peg")).unwrap();
    check().fails(1, "a.peg:1:1: error: cannot read");
}

#[test]
fn a_parse_is_profiled_and_traced() {
    let folder = Folder::new([
        ("g.peg", "namespace N { S <- A 'x' / A 'y'; A <- 'a'+; }"),
        ("in", "aay"),
        ("A.java", "class A { int a; }"),
    ]);
    let table = folder.sakhar("grammar profile in --grammar g.peg").succeeds();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows, [["S", "1", "0", "2", "0"], ["A", "2", "0", "0", "1"]]);
    assert_eq!(
        folder.sakhar("grammar trace in --grammar g.peg").succeeds(),
        "S at 0\n  A at 0 matches 0..2 \"aa\"\n  A at 0 matches 0..2 \"aa\" (memo)\nS matches 0..3 \"aay\"\n"
    );
    assert_eq!(folder.sakhar("parse in --grammar g.peg").succeeds(), "S 0..3 #1\n  A 0..2 \"aa\"\n");
    assert!(folder.sakhar("grammar profile .").succeeds().contains("\nfieldDeclaration "));
    assert!(folder.sakhar("grammar gen g.peg").succeeds().contains("pub fn a(self) -> A<'t>"));
}

#[test]
fn java_is_printed_searched_and_checked_past_errors() {
    let macros = "macro Two as literal : \"two\" { return `literal[ 2 ]`; }\n";
    let mistakes = "class B {\n int a = ;\n void f() { g(; }\n int b = two\n}";
    let folder =
        Folder::new([("M.javam", macros), ("A.java", "require macro M:*; class A { int a = two; }")]);
    assert!(folder.sakhar("grammar print statement").succeeds().contains("yieldStatement | block"));
    assert!(!folder.sakhar("grammar print statement --release 8").succeeds().contains("yield"));
    folder.sakhar("grammar print statment").fails(2, "did you mean `statement`?");
    assert_eq!(folder.sakhar("parse A.java --find Two").succeeds(), "A.java:1:38: two\n");
    folder.sakhar("parse A.java --find Twoo").fails(2, "did you mean `Two`?");
    for start in ["", "require macro M:*;", macros] {
        folder.write("B.java", format!("{start}{mistakes}"));
        assert_eq!(
            folder.sakhar("check B.java --message-format short").fails(1, "").lines().count(),
            3,
            "{start}"
        );
    }
    folder.write(
        "B.java",
        "macro Two as literal : \"@@\" { int a = ; return a +; }\nclass B { int a = @@; int ; }",
    );
    assert_eq!(folder.sakhar("check B.java --message-format short").fails(1, "").lines().count(), 3);
    folder.write("M.javam", "macro Two as literal : \"two\" $ { return `literal[ 2 ]`; }");
    folder.sakhar("check M.javam").fails(1, "macro `Two` has `$`, which only a grammar can have");
}
