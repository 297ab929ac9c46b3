use macro_engine::{Addition, Language, toy};

use crate::support::{atom, check_in, example};

fn hoisting(kind: Addition) -> Language {
    let hoist = example(atom(), r#""[" x:sum "]""#, move |call| {
        let binding = call.quote("statement", "let t = #1;", &[call.value("x")?])?;
        call.add(kind, binding);
        call.quote("atom", "t", &[])
    });
    toy::language().define(hoist).unwrap()
}

#[test]
fn an_addition_goes_before_the_statement_around_its_call() {
    check_in(
        &hoisting(Addition::Statement),
        &[
            ("1; { 2; 3 + [4]; }", "1; { 2; let t = 4; 3 + t; }"),
            ("[1] * [2];", "let t = 1; let t1 = 2; t * t1;"),
            ("1 +\n[2 +\n3];\n4;", "let t = 2 + 3; 1 +\nt\n;\n4;"),
        ],
    );
}

#[test]
fn the_hosts_refusal_is_an_error_at_the_call() {
    let error = "toy:1:5: error: in macro `Example`: only a statement can be added, and only before another";
    check_in(&hoisting(Addition::Member), &[("1 + [2];", error)]);
}
