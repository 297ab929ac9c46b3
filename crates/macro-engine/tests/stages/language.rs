use macro_engine::toy;

use crate::support::{check, check_in};

#[test]
fn a_word_in_a_pattern_does_not_match_the_start_of_a_name() {
    check(r#"prioritary macro A as atom : "one" { `atom[ 1 ]` }"#, &[("one + oneself;", "1 + oneself;")]);
}

#[test]
fn an_unknown_rule_gets_the_nearest_name() {
    let error = "toy:1:12: error: macro `A` extends `atm`, which is not a rule; did you mean `atom`?";
    check("", &[(r#"macro A as atm : "?" { `atom[ 1 ]` }"#, error)]);
}

#[test]
fn a_macro_ends_with_its_scope_and_shadows_an_outer_one() {
    let text = r#"{ macro A as atom : "?" { `atom[ 2 ]` } ?; } ?;"#;
    check(r#"macro A as atom : "?" { `atom[ 1 ]` }"#, &[(text, "{  2; } 1;")]);
}

#[test]
fn an_import_brings_the_syntax_that_its_pattern_needs_and_no_more() {
    let library = r#"macro Pair called : a:number "," b:number;
        macro Swap as atom : "<" p:Pair ">" { `product[ #b * #a ]` }"#;
    let library = toy::parse(library).unwrap();
    let language = toy::language().import([(library.language(), "Swap")]).unwrap();
    check_in(&language, &[("<1, 2>;", "2 * 1;")]);
    assert!(
        toy::expand_in(&language, "macro B called : Pair;").unwrap_err().message().contains("not a rule")
    );
}

#[test]
fn an_operator_binds_as_its_level_and_fixity_say() {
    check(
        r#"operator Up infix right "**" above "*" { `group[ (#left + 0 + #right) ]` }"#,
        &[("a * b ** c;", "a * (b + 0 + c);"), ("a ** b ** c;", "(a + 0 + (b + 0 + c));")],
    );
}
