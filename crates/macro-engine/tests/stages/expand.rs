use macro_engine::{Diagnostic, Engine, Source, Strategy, toy};

use crate::support::{atom, check, check_in, example};

#[test]
fn a_result_gets_brackets_only_where_its_place_needs_them() {
    check(
        r#"macro A as atom : "?" { `sum[ 1 + 2 ]` }"#,
        &[("?;", "1 + 2;"), ("? + 3;", "1 + 2 + 3;"), ("3 + ?;", "3 + (1 + 2);"), ("? * 3;", "(1 + 2) * 3;")],
    );
}

#[test]
fn inner_calls_are_expanded_first_unless_the_macro_is_raw() {
    let library = toy::parse(r#"macro A as atom : "?" { `atom[ 100 ]` }"#).unwrap();
    for (raw, expected) in [(false, "3;"), (true, "1;")] {
        let length = example(atom(), r#""[" x:atom "]""#, |call| {
            call.quote("atom", &call.captured("x")[0].text().len().to_string(), &[])
        });
        check_in(&library.language().define(length.raw(raw)).unwrap(), &[("[?];", expected)]);
    }
}

#[test]
fn only_as_makes_the_result_fit() {
    let misfit =
        "toy:1:1: error: in macro `Example`: its result, a match of `program`, does not fit `statement`";
    let rule = || "statement".to_owned();
    for (strategy, expected) in [(Strategy::As(rule()), misfit), (Strategy::Replaces(rule()), "1; 2;")] {
        let two = example(strategy, r#""?""#, |call| call.quote("program", "1; 2;", &[]));
        check_in(&toy::language().define(two).unwrap(), &[("?", expected)]);
    }
}

#[test]
fn a_macro_that_never_ends_is_stopped() {
    let error = "toy:1:5: error: in macro `A`: its expansion has not ended after 10000 levels";
    check(r#"macro A as atom : "?" { `group[ (?) ]` }"#, &[("1 + ?;", error)]);
}

#[test]
fn a_call_that_fails_keeps_its_dependencies_and_further_reports() {
    let failing = example(atom(), r#""?""#, |call| {
        call.depends_on("table.csv");
        ["first", "second"].into_iter().for_each(|message| call.report(Diagnostic::error(message)));
        Err(Diagnostic::error("third"))
    });
    let (mut engine, language) = (Engine::new(), toy::language().define(failing).unwrap());
    let document = engine.parse(&language, "sum", &Source::new("toy", "?")).unwrap();
    assert_eq!(engine.expand(document.root()).unwrap_err().message(), "in macro `Example`: first");
    let further = engine.take_diagnostics();
    assert_eq!(further.iter().map(Diagnostic::message).collect::<Vec<_>>(), ["in macro `Example`: second"]);
    assert_eq!(engine.take_dependencies(), [std::path::Path::new("table.csv")]);
}
