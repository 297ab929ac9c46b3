//! The library as a Rust program uses it.

use std::fs;
use std::time::Duration;

use java_grammar::Release;
use java_macros::Project;
use macro_engine::{Diagnostic, Engine, Macro, Source, Strategy};
use peg_core::{Expr, Spec, Syntax};

/// `names!(e)` is the list of the identifiers in `e`, as strings.
fn names() -> Macro {
    let pattern = Expr::parse(r#""names" "!" :parExpression"#).unwrap();
    Macro::new("Names", Strategy::As("primaryExpression".into()), pattern).prioritary(true).expands_with(
        |call| {
            let names: Vec<String> =
                call.input().all(&Spec::rule("identifier")).iter().map(|name| name.text()).collect();
            if names.is_empty() {
                return Err(Diagnostic::error("there is no name here"));
            }
            call.quote("expression", r#"List.of(#@|"|", "|"|1)"#, &[names.into()])
        },
    )
}

fn project(files: &[(&str, &str)]) -> (tempfile::TempDir, Project) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join("src").join(name), text).unwrap());
    let project = Project::new().source(folder.path().join("src")).output(folder.path().join("out"));
    (folder, project.cache_dir(Some(format!("{}/cache", env!("CARGO_TARGET_TMPDIR")).into())))
}

#[test]
fn a_closure_expands_text_in_memory_at_every_release() {
    for release in (7..=25).filter_map(Release::new) {
        let (language, mut engine) = (java_macros::language(release).define(names()).unwrap(), Engine::new());
        let source = Source::new("text", "f(names!(a.b +\n c))");
        let document = engine.parse(&language, "expression", &source).unwrap();
        let expanded = engine.expand(document.root()).unwrap();
        assert_eq!(engine.print(&expanded, &source).unwrap(), "f(List.of(\"a\", \"b\", \"c\")\n )");
    }
}

#[test]
fn a_project_requires_closures_like_any_macro_and_needs_no_jdk_for_them() {
    let (folder, project) = project(&[
        ("A.java", "require macro rust.Names; class A { Object o = names!(x); }"),
        ("B.java", "require macro rust.Names; class B { Object o = names!(1); }"),
    ]);
    let report = project.rust_macro("rust.Names", names()).java_home("nowhere").expand();
    let [error] = report.diagnostics() else { panic!("{report:?}") };
    assert!(
        error.to_string().ends_with("B.java:1:48: error: in macro `Names`: there is no name here"),
        "{error}"
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("out/A.java")).unwrap(),
        r#" class A { Object o = List.of("x"); }"#
    );
}

#[test]
fn a_body_that_never_ends_is_stopped_and_the_next_one_runs() {
    let (folder, project) = project(&[
        (
            "M.javam",
            r#"macro M as statement : "m" "!" n:literal { while (n[0].string().equals("0")) { } return 'semi[;]'; }"#,
        ),
        ("A.java", "require macro M; class A {{ m! 0 }}"),
        ("B.java", "require macro M; class B {{ m! 1 }}"),
    ]);
    let report = project.timeout(Duration::from_secs(5)).expand();
    let [error] = report.diagnostics() else { panic!("{report:?}") };
    assert_eq!(error.message(), "in macro `M`: its body ran for more than 5s");
    assert_eq!(fs::read_to_string(folder.path().join("out/B.java")).unwrap(), " class B {{ ; }}");
}

#[test]
fn a_closure_is_hygienic_and_can_ask_for_a_fresh_name() {
    let pattern = Expr::parse(r#""timed" :block"#).unwrap();
    let timed = Macro::new("Timed", Strategy::As("statement".into()), pattern).expands_with(|call| {
        let values = [call.value("block")?, call.fresh_name("end").into()];
        call.quote("statement", "{ long start = System.nanoTime(); #1 long #2; }", &values)
    });
    let (language, mut engine) =
        (java_macros::language(Release::NEWEST).define(timed).unwrap(), Engine::new());
    let source = Source::new("text", "{ int System, end_1; timed { f(start); } }");
    let document = engine.parse(&language, "block", &source).unwrap();
    let expanded = engine.expand(document.root()).unwrap();
    assert_eq!(
        engine.print(&expanded, &source).unwrap(),
        "{ int System, end_1; { long start1 = java.lang.System.nanoTime(); { f(start); } long end_2; } }"
    );
}

#[test]
fn kept_parses_change_no_result_while_files_and_their_macros_are_edited() {
    let definition = |word: &str| {
        format!(
            r#"macro Unless as statement : "{word}" c:expression :block {{ return `statement[ if (!#c) #block ]`; }}"#
        )
    };
    let (folder, project) = project(&[]);
    let (kept, [caller, macros]) =
        (project.clone().keep_parses(), ["src/A.java", "src/M.javam"].map(|it| folder.path().join(it)));
    let (methods, own) = ("void f() { unless a > b { g(); } }\n".repeat(40), definition("until"));
    let mut seed = 1usize;
    for head in ["require macro M:*;", "require macro M:*;", ""] {
        let base = format!("{head} class A {{ {methods} }}");
        for round in 0..25 {
            seed = seed * 1_103_515_245 % 2_147_483_647;
            let (mut text, at) =
                (base.clone(), base[..seed % base.len()].rfind('\n').unwrap_or(base.len() - 1));
            text.insert_str(
                at,
                ["int x;", "}", &own, "{ until a { } }", &format!("{own} {{ until a {{ }} }}")][round % 5],
            );
            fs::write(&macros, definition(if round % 7 == 6 { "except" } else { "unless" })).unwrap();
            let [again, fresh] = [&kept, &project].map(|project| {
                let project = project.clone().unsaved(&caller, &*text);
                let nodes = |file: java_macros::ParsedFile| {
                    let nodes = file.root().descendants().map(|node| (node.name().to_owned(), node.span()));
                    (nodes.collect::<Vec<_>>(), file.document().calls().count())
                };
                (
                    project.check(std::slice::from_ref(&caller)).to_string(),
                    project.parse(&caller, None).ok().map(nodes),
                )
            });
            assert!(again == fresh, "{text}\n{}\n{}", again.0, fresh.0);
        }
    }
}
