use crate::support::check;

#[test]
fn a_name_of_the_macro_does_not_capture_the_callers() {
    check(
        r#"macro A as statement : "@" :statement { `block[ { let t = 1; #statement t; } ]` }"#,
        &[
            ("@ u;", "{ let t = 1; u; t; }"),
            ("@ t;", "{ let t1 = 1; t; t1; }"),
            ("@ t + t1;", "{ let t2 = 1; t + t1; t2; }"),
            ("@ let t = 2;", "{ let t1 = 1; let t = 2; t1; }"),
        ],
    );
}

#[test]
fn a_name_of_the_caller_does_not_capture_the_macros() {
    let text = r#"let t = 1; macro A as atom : "?" { `atom[ t ]` } { let t = 2; t + ?; }"#;
    check("", &[(text, "let t = 1;  { let t1 = 2; t1 + t; }")]);
}

#[test]
fn an_unhygienic_macro_binds_the_callers_name() {
    check(
        r#"unhygienic macro A as statement : "@" :statement { `block[ { let it = 1; #statement } ]` }"#,
        &[("@ it;", "{ let it = 1; it; }")],
    );
}
