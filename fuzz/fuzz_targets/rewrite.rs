//! A pattern, a replacement and Java statements, apart by NUL: no panic, errors lie in their texts, and the result
//! of a rewrite parses.

#![no_main]

use std::cell::RefCell;

use java_grammar::{JavaParser, Release};
use peg_rewrite::{Query, Rewrite, RewriteError};

thread_local! {
    static PARSER: RefCell<JavaParser> = RefCell::new(JavaParser::new(Release::NEWEST));
}

libfuzzer_sys::fuzz_target!(|parts: &str| {
    let [pattern, replacement, statements] = parts.splitn(3, '\0').collect::<Vec<_>>()[..] else { return };
    let lies_in = |error: RewriteError, text: &str| assert!(text.get(error.span()).is_some(), "{error}");
    let query = match Query::java(&Release::NEWEST.grammar(), pattern, None) {
        Ok(query) => query,
        Err(error) => return lies_in(error, pattern),
    };
    let rewrite = match Rewrite::new(query, replacement) {
        Ok(rewrite) => rewrite,
        Err(error) => return lies_in(error, replacement),
    };
    let code = format!("class A {{ {{ {statements}\n}} }}");
    PARSER.with_borrow_mut(|parser| {
        let Ok(tree) = parser.parse(&code) else { return };
        match rewrite.apply(parser.parser_mut(), &tree) {
            Ok(text) => {
                _ = parser.parser_mut().parse(java_grammar::translate_escapes(&text).unwrap()).unwrap()
            }
            Err(error) => lies_in(error, &code),
        }
    });
});
