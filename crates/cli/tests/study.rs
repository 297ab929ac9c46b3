//! `study` on files and folders. The tests of `peg-study` cover the statistics and the formats.

mod support;

use serde_json::{Value, json};
use support::Folder;

fn folder() -> Folder {
    Folder::new([
        ("src/A.java", r"cl\u0061ss A { int n = (1 + 2) * 3; }"),
        ("src/B.java", "class B { Runnable r = () -> {}; }"),
        ("src/C.java", "class C {}"),
        ("items.peg", r#"item ::= "(" item ")" "!" | [(\[] item ")" "?" | "x""#),
        ("items/one", "((x)!)?"),
    ])
}

fn study(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.sakhar(&format!("study --format json {arguments}")).succeeds()).unwrap()
}

#[test]
fn it_studies_java_with_the_common_options() {
    let folder = folder();
    let report = study(&folder, "src");
    assert_eq!(json!([report["files"], report["rounds"], report["baseline"]]), json!([3, 15, "none"]));
    assert_eq!(report["strategies"].as_array().unwrap().len(), 6);
    assert_eq!(study(&folder, "src --strategies auto --every 2")["files"], 2);
    assert_eq!(study(&folder, "src --strategies auto --release 7")["left_out"], json!(["src/B.java"]));

    folder.write("src/D.java", b"class \xe9 {}");
    folder.write("src/E.java", r"// \user");
    folder.sakhar("study src --message-format json").fails(1, r#""kind":"encoding""#);
    assert_eq!(study(&folder, "src --strategies auto --charset ISO-8859-1")["files"], 4);
}

#[test]
fn a_strategy_that_gives_up_is_marked() {
    let folder = folder();
    folder.write("items/deep", "(".repeat(60) + "x" + &")?".repeat(60));
    let ran = folder.sakhar("study items --grammar items.peg --strategies none,flat --format csv");
    assert!(
        ran.stderr.contains("`none` is not timed, because it gave up at a limit on items/deep"),
        "{ran:?}"
    );
    assert!(ran.succeeds().contains("\nnone,,,,,,,not-comparable,"));
}

#[test]
fn bad_input_is_refused() {
    let folder = folder();
    folder.write("empty/Empty.java", "");
    for (arguments, status, saying) in [
        ("src missing --every 9", 2, "missing does not exist"),
        ("items", 2, "there are no .java files"),
        ("empty", 2, "a study needs a text that is not empty"),
        ("src --strategies auto,falt", 2, "expected auto, nested, flat"),
        ("src --rounds 0", 2, "--rounds"),
        ("src --every 0", 2, "--every"),
        ("src --rule statment", 2, "did you mean `statement`?"),
        ("src --grammar items.peg", 1, "no text parses\nsrc/A.java:1:1"),
        ("src --plot missing/plot.svg", 2, "cannot write missing/plot.svg"),
        ("src --plot items", 2, "is not a plot"),
    ] {
        let ran = folder.sakhar(&format!("study {arguments}"));
        assert_eq!(ran.stdout, "", "{arguments}");
        ran.fails(status, saying);
    }
}

#[test]
fn a_plot_replaces_only_a_plot() {
    let folder = folder();
    let plot =
        |file: &str| folder.sakhar(&format!("study items --grammar items.peg --every 2 --plot {file}"));
    for _ in 0..2 {
        plot("plot.svg").succeeds();
        assert!(folder.read("plot.svg").ends_with("</svg>\n"));
    }
    folder.write("items/skipped.svg", "<svg/>");
    for (file, saying) in [
        ("items/../items/one", "is an input"),
        ("items/skipped.svg", "is an input"),
        ("items.peg", "is an input"),
        ("src/C.java", "is not a plot"),
    ] {
        let before = folder.read(file);
        plot(file).fails(2, saying);
        assert_eq!(folder.read(file), before);
    }
}
