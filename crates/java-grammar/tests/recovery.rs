//! Each mistake in a file is one error, and the rest of the file still has its tree.

use java_grammar::{JavaParser, Release};
use peg_core::{Grammar, Spec, Syntax};

/// A line that ends in `//` has one mistake; with `//+`, the error is reported on the line after it.
fn check(release: u8, text: &str) -> Vec<String> {
    let (tree, errors) = JavaParser::new(Release::new(release).unwrap()).recover(text);
    let marked = text.lines().zip(1..).filter(|(line, _)| line.trim_end_matches('+').ends_with("//"));
    let marked = marked.map(|(line, number)| number + usize::from(line.ends_with('+')));
    assert_eq!(
        errors.iter().map(|it| it.line_column().line).collect::<Vec<_>>(),
        marked.collect::<Vec<_>>(),
        "{errors:#?}"
    );
    let tree = tree.unwrap();
    assert_eq!(tree.root().text(), text);
    assert!(tree.root().has(&Spec::rule("identifier").and(Spec::text("last"))), "{errors:#?}");
    errors.iter().map(|it| it.message().to_owned()).collect()
}

#[test]
fn statements() {
    check(
        25,
        r#"class A { void f() {
            int a = 1 //+
            int b = ; //
            g(1, 2; //
            for (int i = 0; i < ; i++) { g(); } //
            if (a +) g(); else { h(); } //
            if (a) g(); else 1 +; //
            if (a { g(); } //
            try { g(); } catch (E) { h(); } finally { } //
            String s = "open; //
            char c = 'ab'; //
            int[] all = { 1, 2; //
            run(() -> {
                g(,); //
                return +; //
            });
            run(x y, () -> { g(); }); //
            switch (a) {
                case 1: g(; //
                default: h(; //
            }
            do { g(); } while (+); //
            long big = 99999999999; //
            { g() } //
            last();
        } }"#,
    );
}

#[test]
fn members_and_types() {
    check(
        25,
        r#"package a.; //
        import b..C; //
        class A {
            int x = ; //
            void f(int) { g(); } //
            void g( { h(); } //
            static static int y; //
            enum E { A; int ; } //
            interface I { void f(,); } //
            record R(int a) { int b; } //
            @interface T { int a() default ; } //
        }
        } //
        class { } //
        class B { int last; }"#,
    );
    check(25, "int a = ; //\nvoid main() {\n g(; //\n}\nvoid f(int) {} //\nint last;");
}

#[test]
fn later_errors_are_explained_as_well_as_the_first() {
    let messages =
        check(7, "class A { void f() {\n g(é, +); //\n run(x -> x); //\n s = \"a; //\n last(); } }");
    assert_eq!(messages[1..], ["lambdas need release 8", "this string is not closed on its line"]);
}

#[test]
fn a_file_that_ends_too_soon_has_one_more_error() {
    let (_, errors) = JavaParser::new(Release::NEWEST).recover("class A { void f() { if (a) { g(; { {");
    assert_eq!(errors.len(), 2, "{errors:#?}");
}

#[test]
fn the_grammar_prints_back_and_hides_no_alternative() {
    for release in [Release::OLDEST, Release::NEWEST] {
        let text = release.grammar().to_string();
        assert!(Grammar::new(&text).unwrap() == release.grammar());
        let findings = Grammar::check("java.peg", |_| Ok(text.clone()));
        let is_unused =
            |it: &&peg_core::GrammarError| matches!(it.kind(), peg_core::GrammarErrorKind::UnusedRule(_));
        let faults: Vec<_> = findings
            .iter()
            .filter(|it| !is_unused(it))
            .map(|it| format!("{it}: {}", &text[it.span().unwrap()]))
            .collect();
        assert!(faults.is_empty(), "{faults:#?}");
    }
}

#[test]
fn a_fault_is_found_after_text_blocks_comments_and_other_errors() {
    let text = "class A { void f() {\n g(+); //\n s = \"\"\"\n ( \" \"\"\"; /* ' \n ( */ h(1; //\n //+\n a \"\"\"\n \"\"\";\n \
                int aé1x = 0x1G; //\n last(); } }";
    let messages = check(25, text);
    assert!(messages[2].ends_with("found `\"`"), "{messages:?}");
    assert_eq!(messages[3], "this number is malformed");
}
