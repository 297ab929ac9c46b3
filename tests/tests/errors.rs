//! The errors of all the crates, and their features `serde` and `miette`.

use java_grammar::{JavaParser, Release, SyntaxErrorKind};
use java_macros::{Project, Report};
use macro_engine::{Diagnostic, DiagnosticKind, Fault, Source};
use miette::{NarratableReportHandler, Severity};
use peg_core::{Grammar, LineColumn, Parser, Spec, Syntax, Tree};
use serde::Serialize;
use serde_json::{Value, json};

fn value(it: impl Serialize) -> Value {
    serde_json::to_value(it).unwrap()
}

fn narrated(diagnostic: &dyn miette::Diagnostic) -> String {
    let mut text = String::new();
    NarratableReportHandler::new().render_report(&mut text, diagnostic).unwrap();
    text
}

/// The name and the text of each node of the serialized tree.
fn texts(tree: &Tree<'_>) -> Vec<String> {
    let tree = value(tree);
    let shown = |node: &Value| {
        let [start, end] = ["start", "end"].map(|field| node[field].as_u64().unwrap() as usize);
        format!("{} {}", node["name"].as_str().unwrap(), &tree["text"].as_str().unwrap()[start..end])
    };
    tree["nodes"].as_array().unwrap().iter().map(shown).collect()
}

fn two_errors() -> Report {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("A.java"), "class A { int a = ; int b = ; }").unwrap();
    Project::new().source(folder.path()).check(&[folder.path().into()])
}

fn bound_twice() -> Diagnostic {
    let (own, other) = (Source::new("a.txt", "let é;\nlet é;"), Source::new("b.txt", "use é"));
    Diagnostic::warning("bound twice")
        .with_kind(DiagnosticKind::Definition)
        .at(own.place(12..14))
        .with_related(own.place(4..6), "first here")
        .with_related(other.place(4..6), "used here")
        .with_note("rename one")
}

#[test]
fn every_error_type_can_be_boxed_sent_serialized_and_shown() {
    fn is_error<E: std::error::Error + Send + Sync + 'static + Serialize + miette::Diagnostic>() {}
    is_error::<peg_core::ParseError>();
    is_error::<peg_core::GrammarError>();
    is_error::<peg_core::UnknownMemoStrategy>();
    is_error::<java_grammar::SyntaxError>();
    is_error::<java_grammar::UnknownRelease>();
    is_error::<Diagnostic>();
    is_error::<Fault>();
    is_error::<Report>();
    is_error::<java_macros::UnknownCharset>();
}

#[test]
fn a_report_displays_as_its_errors() {
    let report = two_errors();
    let lines: Vec<String> = report.diagnostics().iter().map(Diagnostic::to_string).collect();
    assert_eq!((lines.len(), report.to_string()), (2, lines.join("\n")));
    assert_eq!(Report::default().to_string(), "no errors");
}

#[test]
fn an_error_of_java_has_the_same_kind_as_its_diagnostic() {
    let mut parser = JavaParser::new(Release::OLDEST);
    parser.parser_mut().limits_mut().input_bytes = 20;
    for (rule, text, kind, same) in [
        ("expression", "1 +", SyntaxErrorKind::Syntax, DiagnosticKind::Syntax),
        ("expression", "2147483648", SyntaxErrorKind::Syntax, DiagnosticKind::Syntax),
        ("expression", "() -> 1", SyntaxErrorKind::Release, DiagnosticKind::Release),
        ("expression", "1 + 1 + 1 + 1 + 1 + 1", SyntaxErrorKind::Limit, DiagnosticKind::Limit),
        ("expresion", "1", SyntaxErrorKind::UnknownRule, DiagnosticKind::UnknownRule),
    ] {
        assert_eq!(parser.parse_rule(rule, text).unwrap_err().kind(), kind, "{text}");
        assert_eq!(kind.name(), same.name());
    }
}

#[test]
fn a_deep_tree_is_serialized_and_read_back() {
    const DEPTH: usize = 50_000;
    let text = "(".repeat(DEPTH) + &")".repeat(DEPTH);
    let tree = Parser::new(&Grammar::new(r#"list ::= "(" list? ")""#).unwrap()).parse(&text).unwrap();
    let read: Value = serde_json::from_str(&serde_json::to_string(&tree).unwrap()).unwrap();
    assert_eq!(read["nodes"].as_array().unwrap().len(), DEPTH);
    assert_eq!(read["nodes"][DEPTH - 1]["parent"], DEPTH - 2);
}

#[test]
fn a_node_is_serialized_with_the_offsets_of_its_tree() {
    let (tree, _) = JavaParser::new(Release::NEWEST).recover(r"class \u0041 { int a = ; }");
    let tree = tree.unwrap();
    let name = value(tree.root().first(&Spec::rule("identifier")));
    assert_eq!(
        name[0],
        json!({ "name": "identifier", "type": "token", "start": 6, "end": 13, "parent": null, "alternative": null })
    );
    assert!(value(tree.root()).as_array().unwrap().iter().any(|node| node["type"] == "error"));
}

#[test]
fn an_edited_tree_is_serialized_as_if_its_text_were_parsed() {
    for shape in ["", "@pass", "@cull", "@collapse"] {
        let rules = format!(
            r#"@cull all ::= sum  sum ::= term +/ plus  {shape} term ::= name | "(" sum ")"
            name ::= letter+  letter ::= [a-z]  @hide plus ::= "+""#
        );
        let mut parser = Parser::new(&Grammar::new(&rules).unwrap());
        let (old, long) = (parser.parse("a+(b+cd)+(e)").unwrap(), parser.parse_rule("name", "xyz").unwrap());
        let names = old.root().all(&Spec::rule("name"));
        let new = old.edit().replace(names[0], long.root()).replace(names[1], long.root()).finish();
        assert_eq!(texts(&new), texts(&parser.parse("xyz+(xyz+cd)+(e)").unwrap()), "{shape}");
    }
}

#[test]
fn errors_are_serialized_with_their_kinds_and_places() {
    assert_eq!(value(LineColumn::of("a\nb", 2)), json!({ "line": 2, "column": 1 }));
    assert_eq!(
        value(Parser::new(&Grammar::new(r#"a ::= "x""#).unwrap()).parse("y").unwrap_err()),
        json!({ "kind": "syntax", "message": "expected `x`, found `y`", "line": 1, "column": 1, "start": 0, "end": 1,
            "expected": ["`x`"] })
    );
    assert_eq!(
        value(Grammar::new("list ::= item").unwrap_err()),
        json!({ "kind": "unknown-rule", "severity": "error", "message": "`item` is not a rule", "path": null,
            "line": 1, "column": 10, "start": 9, "end": 13 })
    );
    let unclosed = value(JavaParser::new(Release::NEWEST).parse("class A {").unwrap_err());
    assert_eq!(
        unclosed["related"],
        json!([{ "message": "this is not closed with `}`", "start": 8, "end": 9 }])
    );
    assert_eq!(
        value(Fault::new("no", 1..2)),
        json!({ "kind": "syntax", "message": "no", "start": 1, "end": 2, "related": [] })
    );
}

#[test]
fn diagnostics_and_reports_are_serialized() {
    let related = |path, message| json!({ "path": path, "line": 1, "column": 5, "start": 4, "end": 6, "message": message });
    assert_eq!(
        value(bound_twice()),
        json!({ "kind": "definition", "severity": "warning", "message": "bound twice", "path": "a.txt", "line": 2,
            "column": 5, "start": 12, "end": 14, "notes": ["rename one"],
            "related": [related("a.txt", "first here"), related("b.txt", "used here")] })
    );
    assert_eq!(value(Diagnostic::error("nowhere")).get("path"), Some(&Value::Null));
    let report = two_errors();
    assert_eq!(
        value(&report),
        json!({ "ok": false, "misconfigured": false, "files": 1, "bytes": 31, "written": 0, "expanded": 0,
            "diagnostics": report.diagnostics() })
    );
}

#[test]
fn miette_shows_each_place_in_its_own_file() {
    let diagnostic = bound_twice();
    assert_eq!(miette::Diagnostic::labels(&diagnostic).unwrap().count(), 2);
    let shown = narrated(&diagnostic);
    for part in
        ["severity: warning", "for a.txt", "first here", "help: rename one", "code: definition", "for b.txt"]
    {
        assert!(shown.contains(part), "{part:?} is not in:\n{shown}");
    }
}

#[test]
fn miette_shows_each_diagnostic_of_a_report() {
    let report = two_errors();
    assert_eq!(miette::Diagnostic::severity(&report), Some(Severity::Error));
    assert_eq!(narrated(&report).matches("snippet line 1: class A {").count(), 2);
}

#[test]
fn miette_is_given_the_code_and_the_label_of_a_finding() {
    use miette::Diagnostic;
    let findings = Grammar::check("g.peg", |_| Ok(r#"a ::= "a"  b ::= "b""#.into()));
    assert_eq!(findings[0].code().unwrap().to_string(), "unused-rule");
    assert_eq!(findings[0].severity(), Some(Severity::Warning));
    assert_eq!(findings[0].labels().unwrap().map(|label| label.offset()).collect::<Vec<_>>(), [11]);
}
