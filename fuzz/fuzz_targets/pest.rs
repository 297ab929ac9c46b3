//! Any text as a grammar of `pest`, and the rest as its input: no panic, every error has a place in the text, and the
//! two matchers agree.

#![no_main]

use peg_core::{Grammar, ParseErrorKind, Parser, reference};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rules, input) = text.split_once('\0').unwrap_or((text, ""));
    let grammar = match Grammar::from_pest(rules) {
        Ok(grammar) => grammar,
        Err(error) => return assert!(error.span().is_some_and(|span| rules.get(span).is_some()), "{error}"),
    };
    let found = match Parser::new(&grammar).parse(input) {
        Ok(tree) => Ok(reference::outline(tree.root())),
        Err(error) if error.kind() == ParseErrorKind::Syntax => Err(error.span().start),
        Err(_) => return,
    };
    let start = grammar.rule_names().next().expect("a grammar of pest has a rule");
    assert_eq!(found, reference::parse(&grammar, start, input, &|grammar, _| grammar.clone()));
});
