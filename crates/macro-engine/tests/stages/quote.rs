use macro_engine::{Engine, toy};

use crate::support::{atom, check, check_in, example, run, watched};

#[test]
fn an_unquoted_match_gets_brackets_only_where_it_would_regroup() {
    check(
        r#"macro A as atom : "[" x:sum "," y:sum "]" { `sum[ #x + 2 * #y ]` }"#,
        &[
            ("[a + b, c];", "a + b + 2 * c;"),
            ("[a, b + c];", "a + 2 * (b + c);"),
            ("[a, b * c];", "a + 2 * (b * c);"),
        ],
    );
}

#[test]
fn a_repetition_takes_its_lists_in_step() {
    check(
        r#"macro A as statement : "@" (n:identifier)* "=" (v:number)* ";" { `block[ {#{ let #n = #v;}* } ]` }"#,
        &[
            ("@ a b = 1 2;", "{ let a = 1; let b = 2; }"),
            (
                "@ a b = 1;",
                "toy:1:1: error: in macro `A`: the lists of a repetition have unequal lengths: `#n` has 2, and `#v` has 1",
            ),
        ],
    );
}

#[test]
fn runs_that_differ_only_in_their_matches_share_a_parse() {
    let (language, parsed) = watched();
    let double =
        example(atom(), r#""[" x:sum "]""#, |call| call.quote("group", "(2 * #1)", &[call.value("x")?]));
    check_in(&language.define(double).unwrap(), &[("[1]; [2]; [3];", "(2 * 1); (2 * 2); (2 * 3);")]);
    assert_eq!(parsed().iter().filter(|text| text.starts_with("(2 * ")).count(), 1);
}

#[test]
fn a_rematch_that_fails_reports_nothing() {
    let attempt = example(atom(), r#""?" x:block"#, |call| {
        let code = call.captured("x").remove(0);
        assert_eq!(call.rematch(&code, r#""{" (binding | block)* "}""#)?, None);
        call.quote("atom", "0", &[])
    });
    let language = toy::language().define(attempt).unwrap();
    let text = "? { 1; let a = 2; 3; let b = 4; 5; };";
    assert_eq!(run(Engine::new(), &language, text), ("0;".into(), Vec::new()));
}
