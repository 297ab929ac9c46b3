//! Any text as a grammar, and then as its own input: no panic, every error has a place in the text, and the
//! grammar prints back.

#![no_main]

use peg_core::{Grammar, GrammarErrorKind, ParseOptions, Parser, Spec, Syntax};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rules, input) = text.split_once('\0').unwrap_or((text, text));
    let findings = Grammar::check("fuzz", |path| {
        if path == "fuzz" { Ok(rules.into()) } else { Err(std::io::ErrorKind::NotFound.into()) }
    });
    for finding in &findings {
        assert!(finding.span().is_none_or(|span| rules.get(span).is_some()), "{finding}");
    }
    let Ok(grammar) = Grammar::new(rules) else { return };
    match Grammar::new(&grammar.to_string()) {
        Ok(again) => assert!(again == grammar, "{grammar}\nreads as\n{again}"),
        // Brackets that the text could leave out may take it past the limit on nesting.
        Err(error) => assert!(*error.kind() == GrammarErrorKind::TooLarge, "{error} in\n{grammar}"),
    }
    let mut parser = Parser::new(&grammar);
    parser.limits_mut().errors = 4;
    let (tree, errors) = parser.recover(input, ParseOptions::new());
    assert!(tree.text() == input && !tree.root().has(&Spec::text("\0\0 ")));
    assert!(errors.iter().all(|error| input.get(error.span()).is_some()), "{errors:?}");
});
