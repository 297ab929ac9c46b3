//! A real fault gives each kind of diagnostic that the manual lists.

mod support;

use macro_engine::DiagnosticKind;
use serde_json::Value;
use support::{Folder, Ran};

const CALL: (&str, &str) = ("src/A.java", "require macro M; class A { Object n = m!; }");

fn kinds_of(ran: Ran) -> Vec<String> {
    let kind = |line| serde_json::from_str::<Value>(line).expect(line)["kind"].as_str().unwrap().into();
    ran.stderr.lines().map(kind).collect()
}

fn in_json(folder: &Folder, arguments: &str) -> Ran {
    let arguments = format!("{arguments} --message-format json");
    let has_cache = arguments.starts_with("expand") || arguments.starts_with("compile");
    Ran::of(&mut if has_cache { folder.with_cache(&arguments) } else { folder.command(&arguments) })
}

/// Runs the command on a project in which `A.java` calls a macro with this body.
fn calling(body: &str, arguments: &str) -> Ran {
    let definition = format!(r#"prioritary macro M as primaryExpression : "m" "!" {{ {body} }}"#);
    in_json(&Folder::new([("src/M.javam", &*definition), CALL]), arguments)
}

fn with_file(name: &str, text: impl AsRef<[u8]>, arguments: &str) -> Ran {
    let folder = Folder::new([]);
    folder.write(name, text);
    in_json(&folder, arguments)
}

fn fault(kind: &str) -> Ran {
    let defining = |text: &str| with_file("src/M.javam", text, "expand");
    match kind {
        "syntax" => with_file("A.java", "class A { int n = ; }", "check A.java"),
        "release" => with_file("A.java", "record A() {}", "check A.java --release 11"),
        "limit" => calling("return `expression[ m! ]`;", "expand"),
        "grammar" => with_file("g.peg", "a ::= b", "grammar check g.peg"),
        "unknown-rule" => defining(r#"macro M as statment : "m" { return `statement[ ; ]`; }"#),
        "definition" => defining(r#"macro M as statement : "m" "!" ;"#),
        "hidden-macro" => {
            defining(r#"macro M as primaryExpression : "m" "(" ")" { return `literal[ 1 ]`; }"#)
        }
        "require" => in_json(&Folder::new([CALL]), "expand"),
        "quotation" => defining(r#"macro M as statement : "m" "!" { return `statement[ f( ]`; }"#),
        "expansion" => calling("return `statement[ return; ]`;", "expand"),
        "hygiene" => {
            let definition = r#"import java.util.List;
                prioritary macro M as primaryExpression : "m" "!" { return `expression[ List.of() ]`; }"#;
            let caller = "require macro M; class A { int java; class List {} Object n = m!; }";
            in_json(&Folder::new([("src/M.javam", definition), ("src/A.java", caller)]), "expand")
        }
        "body" => calling("throw new IllegalStateException();", "expand"),
        "jvm" => calling("throw new IllegalStateException();", "expand --no-jvm"),
        "javac" => with_file("src/A.java", "class A { int n = true; }", "compile"),
        "file" => in_json(&Folder::new([]), "check Missing.java"),
        "encoding" => with_file("A.java", b"class \xff {}", "check A.java"),
        "usage" => with_file("src/A.java", "class A {}", "expand --output src/out"),
        "rewrite" => with_file("A.java", "class A { { f(); } }", "rewrite f() 1 A.java"),
        "trace" => calling("return `literal[ 1 ]`;", "expand --trace"),
        "custom" => calling(r#"compiler.util.Expansion.error(input, "no"); return input;"#, "expand"),
        _ => panic!("there is no fault for the kind `{kind}`"),
    }
}

#[test]
fn the_manual_lists_every_kind_and_a_fault_gives_each() {
    let (_, table) = include_str!("../../../docs/options.md").split_once("| kind | means |").unwrap();
    let rows = table.lines().skip(2).take_while(|row| row.starts_with('|'));
    let listed: Vec<&str> = rows.map(|row| row.split('`').nth(1).unwrap()).collect();
    assert_eq!(listed, DiagnosticKind::ALL.iter().map(|kind| kind.name()).collect::<Vec<_>>());
    let found: Vec<String> = listed.iter().map(|kind| kinds_of(fault(kind)).join(" and ")).collect();
    assert_eq!(found, listed);
}

#[test]
fn a_warning_that_is_kept_from_the_last_build_keeps_its_kind() {
    let definition = r#"macro M as primaryExpression : "m" "(" ")" { return `literal[ 1 ]`; }"#;
    let folder = Folder::new([("src/M.javam", definition)]);
    for _ in 0..3 {
        assert_eq!(kinds_of(in_json(&folder, "expand")), ["hidden-macro"]);
    }
}

#[test]
fn every_option_that_names_a_rule_gives_the_same_kind() {
    for arguments in ["parse A.java --find blok", "parse A.java --rule blok", "grammar print blok"] {
        assert_eq!(kinds_of(with_file("A.java", "class A {}", arguments)), ["unknown-rule"], "{arguments}");
    }
}
