use macro_engine::{Quotation, Value, toy};

use crate::support::{atom, check, check_in, example};

#[test]
fn a_definition_is_read_with_its_modifiers_and_strategy() {
    for (head, rest) in [
        ("macro A as atom", r#": "?" { `atom[ 1 ]` }"#),
        ("private unhygienic raw prioritary macro A replaces statement", r#": "?" { `atom[ 1 ]` }"#),
        ("macro A under atom", r#": "?" { `atom[ 1 ]` }"#),
        ("macro A called", r#": "?";"#),
        (r#"operator A infix right "^" above "*""#, "{ `atom[ 1 ]` }"),
    ] {
        let document = toy::parse(&format!("{head} {rest}")).unwrap();
        assert_eq!(document.macros().map(|it| it.to_string()).collect::<Vec<_>>(), [head]);
    }
}

#[test]
fn a_faulty_definition_is_refused_at_its_fault() {
    check(
        "",
        &[
            (r#"macro A called atom : "?";"#, "toy:1:9: error: macro `A` is `called`, so it extends no rule"),
            (
                r#"macro A as atom : "?";"#,
                "toy:1:7: error: macro `A` needs a body; only a `called` macro can do without one",
            ),
        ],
    );
}

#[test]
fn a_capture_has_a_list_for_each_loop_around_it() {
    fn shape(value: &Value) -> String {
        match value {
            Value::List(items) => format!("({})", items.iter().map(shape).collect::<Vec<_>>().join(" ")),
            _ => "x".into(),
        }
    }
    for (pattern, call, expected) in [
        ("x:number", "1", "x"),
        ("(x:number)?", "", "()"),
        (r#"x:number ("," x:number)*"#, "1, 2", "(x x)"),
        (r#"("[" (x:number)* "]")*"#, "[1 2] [] [3]", "((x x) () (x))"),
    ] {
        let checking = example(atom(), &format!(r#""?" {pattern}"#), move |call| {
            assert_eq!(shape(&call.value("x")?), expected);
            call.quote("atom", "0", &[])
        });
        check_in(&toy::language().define(checking).unwrap(), &[(&format!("?{call};"), "0;")]);
    }
}

#[test]
fn a_quotation_reads_back_from_its_own_text() {
    for fragment in ["#1 + #(2)", r"\# #@|(|, |)|1", r"#{ { #1 \} #{#2},* }*"] {
        let quotation = Quotation::new("sum", fragment).unwrap();
        assert_eq!(Quotation::new("sum", &quotation.fragment()).unwrap(), quotation);
    }
}
