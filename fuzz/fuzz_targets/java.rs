//! Any text as Java: a tree prints back as the text, and an error has a place in it.

#![no_main]

use std::cell::RefCell;

use java_grammar::{JavaParser, Release};

thread_local! {
    static PARSERS: RefCell<[JavaParser; 2]> = RefCell::new([Release::OLDEST, Release::NEWEST].map(JavaParser::new));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An error at an old release is slow to explain, so that one gets few of the texts.
    match PARSERS.with_borrow_mut(|parsers| parsers[usize::from(!text.len().is_multiple_of(16))].parse(text))
    {
        Err(error) => assert!(text.get(error.span()).is_some(), "{error}"),
        Ok(tree) => {
            let (mut printed, mut work) = (String::new(), vec![tree.root()]);
            while let Some(node) = work.pop() {
                if node.is_token() {
                    printed.push_str(node.text())
                } else {
                    work.extend(node.children().rev())
                }
            }
            assert_eq!(printed, text);
        }
    }
});
