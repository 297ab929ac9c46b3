use macro_engine::{Engine, toy};

use crate::support::run;

fn faults(library: &str) -> Vec<String> {
    run(Engine::new(), &toy::language(), library).1
}

#[test]
fn a_template_that_no_call_can_fill_is_an_error() {
    let found = faults(r#"macro A as statement : "@" x:number { `binding[ let #x = 1; ]` }"#);
    let start = "toy:1:53: error: in macro `A`: nothing that `#x` can hold fits here";
    assert!(matches!(&found[..], [only] if only.starts_with(start)), "{found:?}");
}

#[test]
fn a_template_that_some_call_can_fill_is_no_fault() {
    assert_eq!(faults(r#"macro A as statement : "@" x:sum { `binding[ let #x = 1; ]` }"#), [""; 0]);
}

#[test]
fn a_hidden_macro_is_a_warning() {
    let warning = "toy:1:7: warning: macro `A` can never match, since `identifier`, an earlier alternative of \
        `atom`, hides it; `prioritary` would fix that";
    assert_eq!(faults(r#"macro A as atom : "one" { `atom[ 1 ]` }"#), [warning]);
}
