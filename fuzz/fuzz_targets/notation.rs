//! Any text as a grammar, and then as its own input: no panic, and every error has a place in the text.

#![no_main]

use peg_core::{Grammar, Parser, Spec, Syntax};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rules, input) = text.split_once('\0').unwrap_or((text, text));
    match Grammar::new(rules) {
        Err(error) => assert!(error.span().is_none_or(|span| rules.get(span).is_some()), "{error}"),
        Ok(grammar) => match Parser::new(&grammar).parse(input) {
            Ok(tree) => assert!(tree.root().text() == input && !tree.root().has(&Spec::rule(""))),
            Err(error) => assert!(input.get(error.span()).is_some(), "{error}"),
        },
    }
});
