//! The compact view: its shapes, and that it reads any tree.

use std::fs;
use std::path::Path;

use java_grammar::ast::{Ast, AstNode, Kind, Role};
use java_grammar::{JavaParser, Release};
use peg_core::{Parser, Spec, Syntax};

const EXTENSION: &str = r#"
    statement |= "unless" spacing parExpression block
    primaryExpression |= number | "[" spacing items:(expression +/ comma) "]" spacing
    @token number ::= "<number>" spacing
    primaryExpressionSuffix |= "!!" spacing
    additiveExpression |= additiveExpression "<>" spacing multiplicativeExpression
    classMemberDeclaration |= modifiers? property
    property ::= "property" spacing "!" spacing identifier semi
    typeDeclaration |= "trait" spacing identifier classBody
"#;

/// `Kind(Role:child …)`, or for a leaf `Kind'text'`. An identifier is only its text, and `Item` is left out.
fn shape(node: AstNode<'_>) -> String {
    let child = |child: AstNode<'_>| match child.role() {
        Role::Item => shape(child),
        role => format!("{role:?}:{}", shape(child)),
    };
    let children: Vec<_> = node.children().map(child).collect();
    match node.kind() {
        Kind::Identifier => node.text().into(),
        kind if children.is_empty() => format!("{kind:?}'{}'", node.text()),
        kind => format!("{kind:?}{}({})", node.operator().unwrap_or(""), children.join(" ")),
    }
}

/// Children lie in order inside their parent, and a node of the parse tree covers what its view does.
fn assert_sound(ast: &Ast<'_>) {
    for node in ast.root().descendants() {
        let mut from = node.span().start;
        for child in node.children() {
            assert!(child.parent() == Some(node) && from <= child.span().start, "{child:?} in {node:?}");
            from = child.span().end;
        }
        assert!(from <= node.span().end, "{node:?}");
        let Some(syntax) = node.syntax().filter(|_| !node.span().is_empty()) else { continue };
        let (own, covered) = (node.span(), syntax.trimmed_span());
        // The parse tree counts two things as code that the view does not: the spacing after an error, and a Ctrl-Z.
        let is_error_last = || node.descendants().last().is_some_and(|last| last.kind() == Kind::Error);
        let is_cut = || is_error_last() || syntax.text().contains('\x1a');
        let is_shorter = own.start == covered.start && own.end < covered.end;
        assert!(own == covered || is_shorter && is_cut(), "{node:?} {syntax:?}");
    }
}

fn accepted_files() -> Vec<String> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/syntax/accept")).unwrap();
    entries.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()).collect()
}

/// Each case of the file is a line with a rule and a source, and a line with the shape.
#[test]
fn shapes() {
    let mut parser = Parser::new(&Release::NEWEST.grammar().extend(EXTENSION).unwrap());
    let lines = include_str!("ast.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut wrong = Vec::new();
    for case in lines.collect::<Vec<_>>().chunks(2) {
        let (rule, text) = case[0].split_once(" | ").unwrap();
        let tree = parser.parse_rule(rule, text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let ast = Ast::new(tree.root());
        assert_sound(&ast);
        let found = shape(ast.root());
        wrong.extend((found != case[1].trim()).then(|| format!("{}\n    {found}", case[0])));
    }
    assert!(wrong.is_empty(), "these differ:\n{}", wrong.join("\n"));
}

#[test]
fn every_rule_of_every_release_has_a_kind() {
    let files = accepted_files();
    for release in [7, 8, 11, 17, 25] {
        let mut parser = JavaParser::new(Release::new(release).unwrap());
        for tree in files.iter().filter_map(|text| parser.parse(text).ok()) {
            let ast = Ast::new(tree.root());
            assert_sound(&ast);
            let other = ast.root().descendants().find(|node| node.kind() == Kind::Other);
            assert_eq!(other.map(AstNode::text), None);
        }
    }
}

#[test]
fn any_node_can_be_the_root() {
    let mut parser = JavaParser::new(Release::NEWEST);
    for tree in accepted_files().iter().filter_map(|text| parser.parse(text).ok()) {
        tree.root().descendants().for_each(|node| assert_sound(&Ast::new(node)));
    }
}

#[test]
fn skipped_text_is_an_error_node() {
    let mut parser = JavaParser::new(Release::NEWEST);
    let tree = parser.recover("import a; class A { int a = ; void f() { g(1, ); /* b */ h(); } }").0.unwrap();
    let ast = Ast::new(tree.root());
    let texts = |kind| ast.root().descendants().filter(move |node| node.kind() == kind).map(AstNode::text);
    assert_eq!(texts(Kind::Error).collect::<Vec<_>>(), ["import a;", "int a = ;", "g(1, );"]);
    assert_eq!(texts(Kind::MethodCall).collect::<Vec<_>>(), ["h()"]);
}

#[test]
fn a_file_with_a_piece_cut_out_is_read() {
    let mut parser = JavaParser::new(Release::NEWEST);
    for text in accepted_files() {
        for (at, _) in text.char_indices().step_by(23) {
            let cut = format!("{}{}", &text[..at], &text[text.ceil_char_boundary(at + 3)..]);
            parser.recover(&cut).0.iter().for_each(|tree| assert_sound(&Ast::new(tree.root())));
        }
    }
}

#[test]
fn an_edited_tree_is_read_without_a_panic() {
    let mut parser = JavaParser::new(Release::NEWEST);
    let tree = parser.parse("class A { int a = 1; /** é */ int b; }").unwrap();
    let new = parser.parse_rule("expression", "f(\"ééééééééééééééééééééééééé\") /* é */").unwrap();
    let old = tree.root().first(&Spec::rule("expression")).unwrap();
    let edited = tree.edit().replace(old, new.root()).finish();
    for node in Ast::new(edited.root()).root().descendants() {
        let _ = (node.text(), node.name(), node.doc_comment());
    }
}

#[test]
fn long_chains_and_deep_nests_are_read() {
    const COUNT: usize = 100_000;
    let mut parser = JavaParser::new(Release::NEWEST);
    for (before, middle, after, kind) in [
        ("", "a", ".f()", Kind::MethodCall),
        ("", "x = a", ".f()", Kind::MethodCall),
        ("", "x = a", ".b", Kind::FieldAccess),
        ("", "x = a", "[0]", Kind::ArrayAccess),
        ("", "x = a", " + 1", Kind::Binary),
        ("a = ", "1", "", Kind::Assignment),
        ("f(", "1", ")", Kind::MethodCall),
        ("if (a) f(); else ", "f()", "", Kind::If),
    ] {
        let text = format!("{}{middle}{};", before.repeat(COUNT), after.repeat(COUNT));
        let tree = parser.parse_rule("statement", &text).unwrap();
        let ast = Ast::new(tree.root());
        assert_eq!(ast.root().descendants().filter(|node| node.kind() == kind).count(), COUNT, "{kind:?}");
    }
}

#[test]
fn the_last_doc_comment_counts() {
    let mut parser = JavaParser::new(Release::NEWEST);
    for (before, comment) in [
        ("/** a */ /** b */ // c\n", Some("/** b */")),
        ("/** a */ /// b\r\n  /// c\r\n", Some("/// b\r\n  /// c")),
        ("/// a\n\n/// b\n", Some("/// b")),
        ("/* a */ /**/", None),
        ("/** a */ int a;", None),
        ("public /** a */", None),
        ("int a = ; /** a */", Some("/** a */")),
        ("int a = ; /// a\n /// b\n", Some("/// a\n /// b")),
        ("int a = /** a */ ;", None),
        (r#"int a = "\"//" '"' ; /** a */"#, Some("/** a */")),
        ("int a = \"/** a */\n", None),
    ] {
        let text = format!("class A {{ {before} void f() {{}} }}");
        let tree = parser.recover(&text).0.unwrap();
        let ast = Ast::new(tree.root());
        let method = ast.root().descendants().find(|node| node.kind() == Kind::Method).unwrap();
        assert_eq!(method.doc_comment(), comment, "{before}");
    }
}

#[test]
fn names_and_operators_are_as_the_compiler_reads_them() {
    let text = r"import a /* b */ . \u0063.*; class A { java.util.Li\u00adst<T> \u0078 = 1 \u002b 2; }";
    let tree = JavaParser::new(Release::NEWEST).parse(text).unwrap();
    let ast = Ast::new(tree.root());
    let first = |kind| ast.root().descendants().find(|node| node.kind() == kind).unwrap();
    let names = [Kind::Import, Kind::ClassType, Kind::Variable, Kind::Field].map(|kind| first(kind).name());
    assert_eq!(names, [Some("a.c.*"), Some("List"), Some("x"), None]);
    assert_eq!(first(Kind::Binary).operator(), Some("+"));
}
