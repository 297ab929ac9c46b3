//! `search` and `rewrite` on files and folders. The tests of `peg-rewrite` cover what patterns mean.

mod support;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::{Value, json};
use support::{Folder, Ran};

type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;

fn run(folder: &Folder, command: &str, code: &[&str], rest: &str) -> Ran {
    Ran::of(folder.command(command).args(code).args(rest.split_whitespace()))
}

#[test]
fn a_folder_is_searched_in_order_without_what_is_ignored() {
    let class = "class A {\n  int n = f(f(1));\n}";
    let folder = Folder::new(
        ["b/B.java", "a/A.java", "out/C.java", ".hidden/D.java", "a/E.txt"].map(|it| (it, class)),
    );
    folder.write(".gitignore", "out/\n");
    let lines = |file: &str| format!("{file}:2:11: int n = f(f(1));\n{file}:2:13: int n = f(f(1));\n");
    for jobs in [". --jobs 1", ". --jobs 4", "a b a/A.java"] {
        assert_eq!(
            run(&folder, "search", &["f($A)"], jobs).succeeds(),
            lines("a/A.java") + &lines("b/B.java")
        );
    }
    assert_eq!(run(&folder, "search", &["f($A)"], "out/C.java").succeeds(), lines("out/C.java"));
}

#[test]
fn json_has_the_captures_and_keeps_text_as_text() {
    let folder = Folder::new([("A.java", "class A { int é = f(\"\\\"\", 2); }")]);
    let found = run(&folder, "search", &["f($A, $$$B)"], "A.java --format json").succeeds();
    let found: Value = serde_json::from_str(&found).unwrap();
    assert_eq!([&found["path"], &found["line"], &found["column"]], [&json!("A.java"), &json!(1), &json!(19)]);
    assert_eq!([&found["captures"]["A"]["text"], &found["captures"]["B"]["text"]], ["\"\\\"\"", "2"]);
}

#[test]
fn a_rewrite_changes_files_only_when_asked() {
    let folder = Folder::new([("A.java", "class A { int n = f(1); }\n")]);
    let diff = "--- A.java\n+++ A.java\n@@ -1 +1 @@\n-class A { int n = f(1); }\n+class A { int n = -1; }\n";
    assert_eq!(run(&folder, "rewrite", &["f($A)", "-$A"], ".").succeeds(), diff);
    assert_eq!(folder.read("A.java"), "class A { int n = f(1); }\n");
    assert_eq!(run(&folder, "rewrite", &["f($A)", "-$A"], ". --write").succeeds(), diff);
    assert_eq!(folder.read("A.java"), "class A { int n = -1; }\n");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_file_keeps_its_charset_its_line_ends_and_its_mode() {
    let text = |call: &str| format!("// é\r\nclass A {{\r\n\t{{ {call} }}\r\n}}");
    let latin = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let marked = |text: &str| ["\u{feff}", text].concat().into_bytes();
    let wide = |text: &str| ["\u{feff}", text].concat().encode_utf16().flat_map(u16::to_le_bytes).collect();
    let encodings: [(&str, Encode<'_>, &str); 3] =
        [("ISO-8859-1", &latin, "\\u20ac"), ("UTF-8", &marked, "€"), ("UTF-16", &wide, "€")];
    for (charset, encode, euro) in encodings {
        let folder = Folder::new([]);
        folder.write("real/A.java", encode(&text("f();")));
        fs::set_permissions(folder.path("real/A.java"), fs::Permissions::from_mode(0o751)).unwrap();
        symlink("real/A.java", folder.path("A.java")).unwrap();
        run(&folder, "rewrite", &["f();", "g('€');\nh();"], &format!("A.java --write --charset {charset}"))
            .succeeds();
        let expected = encode(&text(&format!("g('{euro}');\r\n\th();")));
        assert_eq!(fs::read(folder.path("real/A.java")).unwrap(), expected, "{charset}");
        assert_eq!(fs::metadata(folder.path("A.java")).unwrap().permissions().mode() & 0o777, 0o751);
        assert!(folder.path("A.java").is_symlink());
    }
}

#[test]
fn a_faulty_file_is_reported_and_left_while_the_others_go_on() {
    let files = [
        ("A.java", "class A { int n = f(1) +; }"),
        ("B.java", "class B { int n = f(1); { f(2); } }"),
        ("C.java", "class C { int n = f(-2147483648); }"),
        ("D.java", "class D { int n = f(1); }"),
    ];
    let folder = Folder::new(files);
    run(&folder, "rewrite", &["f($A)", "$A + 1"], ". --write --message-format short").fails(
        1,
        "A.java:1:25: error: expected an expression\nB.java:1:27: error: the replacement does not fit",
    );
    assert_eq!(folder.read("D.java"), "class D { int n = 1 + 1; }");
    run(&folder, "rewrite", &["-$A", "$A"], "C.java --write").fails(1, "C.java is left as it is");
    assert_eq!([folder.read("A.java"), folder.read("B.java")], [files[0].1, files[1].1]);
    assert_eq!(folder.read("C.java"), "class C { int n = -2147483648 + 1; }");
}

#[test]
fn a_faulty_pattern_is_wrong_usage_with_its_place() {
    let folder = Folder::new([("A.java", "class A {}")]);
    let short = ". --message-format short";
    run(&folder, "search", &["f($A,"], short).fails(2, "pattern:1:6: error: the pattern does not parse");
    run(&folder, "rewrite", &["f($A)", "g($B)"], short)
        .fails(2, "replacement:1:3: error: the replacement has `$B`");
    run(&folder, "search", &["a"], ". --rule expresion").fails(2, "did you mean `expression`?");
    run(&folder, "search", &["$A -> $B"], ". --release 7").fails(2, "the pattern does not parse");
    run(&folder, "search", &["a"], "missing").fails(2, "missing does not exist");
}

#[test]
fn files_and_patterns_may_use_macros() {
    let definition = r#"package m; macro Unless as statement : "unless" c:expression :block { return `statement[ if (!#c) #block ]`; }"#;
    let caller = |body: &str| format!("require macro m.M:*;\nclass A {{ void f() {{ {body} }} }}");
    let folder = Folder::new([
        ("src/m/M.javam", definition),
        ("src/A.java", &caller("unless a.size() == 0 { go(); }")),
    ]);
    run(&folder, "rewrite", &["$L.size() == 0", "$L.isEmpty()"], "src --write").succeeds();
    assert_eq!(folder.read("src/A.java"), caller("unless a.isEmpty() { go(); }"));
    run(&folder, "rewrite", &["unless $C { $$$S }", "if (!$C) { $$$S }"], "src --write").succeeds();
    assert_eq!(folder.read("src/A.java"), caller("if (!a.isEmpty()) { go(); }"));
}

#[test]
fn another_grammar_is_searched_and_rewritten() {
    let grammar = r#"list ::= "(" (list | name)* ")"  @token name ::= [a-z]+  @spacing space ::= [ \n]"#;
    let folder = Folder::new([("g.peg", grammar), ("a.lisp", "(not (not (f x)))\n")]);
    assert_eq!(
        run(&folder, "search", &["(f $A)"], ". --grammar g.peg").succeeds(),
        "a.lisp:1:11: (not (not (f x)))\n"
    );
    run(&folder, "rewrite", &["(not (not $A))", "$A"], ". --grammar g.peg --write").succeeds();
    assert_eq!(folder.read("a.lisp"), "(f x)\n");
}
