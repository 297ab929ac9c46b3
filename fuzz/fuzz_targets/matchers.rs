//! A grammar, an extension and a text, apart by NUL: the real matcher agrees with the reference.

#![no_main]

use peg_core::{Grammar, MemoStrategy, ParseErrorKind, Parser, reference};

libfuzzer_sys::fuzz_target!(|parts: &str| {
    let [rules, extension, text] = parts.splitn(3, '\0').collect::<Vec<_>>()[..] else { return };
    let Ok(grammar) = Grammar::new(rules).and_then(|grammar| grammar.extend(extension)) else { return };
    // The reference recurses, and tries rules that are left-recursive through each other in every order.
    let Some(start) =
        grammar.rule_names().next().filter(|_| text.len() <= 48 && grammar.rule_names().count() <= 12)
    else {
        return;
    };
    let expected = reference::parse(&grammar, start, text, &|grammar, _| grammar.clone());
    for memo in [MemoStrategy::Auto, MemoStrategy::Flat] {
        match Parser::with_memo(&grammar, memo.memo()).parse(text) {
            Ok(tree) => assert_eq!(Ok(reference::outline(tree.root())), expected),
            Err(error) if error.kind() != ParseErrorKind::Syntax => {}
            Err(error) => assert_eq!(Err(error.span().start), expected),
        }
    }
});
