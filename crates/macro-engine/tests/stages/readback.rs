use macro_engine::{Addition, Engine, Match, Strategy, toy};

use crate::support::{atom, example, run, watched};

#[test]
fn the_expanded_file_is_parsed_again_only_as_often_as_it_changes() {
    for (result, addition, parses) in [
        ("1", None, 0),
        ("t", None, 1),
        // One parse finds the statement's place, and the host checks the result in another.
        ("1", Some((Addition::Statement, "2;")), 2),
        // The toy needs no import, so the text stays as it is.
        ("t", Some((Addition::Import, "2;")), 1),
        ("t", Some((Addition::Statement, "let t = 2;")), 2),
    ] {
        let (language, parsed) = watched();
        let adding = example(atom(), r#""?""#, move |call| {
            if let Some((kind, code)) = addition {
                let code = call.quote("statement", code, &[])?;
                call.add(kind, code);
            }
            call.quote("atom", result, &[])
        });
        assert_eq!(run(Engine::new(), &language.define(adding).unwrap(), "start; ?;").1, [""; 0]);
        let count = parsed().iter().filter(|text| text.starts_with("start;") && !text.contains('?')).count();
        assert_eq!(count, parses, "for {result} and {addition:?}");
    }
}

#[test]
fn code_that_does_not_parse_is_a_warning_if_it_needed_hygiene() {
    let misplaced =
        example(Strategy::Replaces("atom".into()), r#""?""#, |call| call.quote("binding", "let t = 1;", &[]));
    let (language, parsed) = watched();
    let language = language.define(misplaced).unwrap();
    let (printed, reports) = run(Engine::new(), &language, "a;\n2 * ?;");
    assert_eq!(printed, "a;\n2 * let t = 1;;");
    let start = "toy:2:5: warning: in macro `Example`: the expanded code does not parse: expected ";
    assert!(matches!(&reports[..], [only] if only.starts_with(start)), "{reports:?}");
    assert_eq!(parsed().iter().filter(|text| **text == printed).count(), 1);
    assert_eq!(run(Engine::new().with_hygiene(false), &language, "2 * ?;").1, [""; 0]);
}

#[test]
fn a_fault_in_verbatim_text_is_put_at_its_call() {
    let unchecked = example(Strategy::Replaces("atom".into()), r#""?""#, |call| {
        Ok(Match::new("atom", [Match::verbatim("%"), call.quote("atom", "t", &[])?]))
    });
    let (_, reports) = run(Engine::new(), &toy::language().define(unchecked).unwrap(), "a;\n2 * ?;");
    assert!(
        matches!(&reports[..], [only] if only.starts_with("toy:2:5: warning: the expanded code")),
        "{reports:?}"
    );
}

#[test]
fn an_expansion_that_was_stopped_early_is_no_fault() {
    let library = r#"macro A as atom : "?" { `atom[ 1 ]` } macro B as atom : "!" { `group[ (t + ?) ]` }"#;
    let result = run(Engine::new().with_steps(Some(1)), toy::parse(library).unwrap().language(), "!;");
    assert_eq!(result, ("(t + ?);".into(), Vec::new()));
}
