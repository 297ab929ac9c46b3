//! Versions of a Java text, apart by NUL: parsing each with the history of those before gives what a fresh parse does.

#![no_main]

use std::cell::RefCell;

use java_grammar::{JavaParser, Release};
use peg_core::{ParseHistory, Tree, reference};

thread_local! {
    static PARSER: RefCell<JavaParser> = RefCell::new(JavaParser::new(Release::NEWEST));
}

libfuzzer_sys::fuzz_target!(|versions: &str| {
    let (mut history, outline) = (ParseHistory::new(), |tree: Tree<'_>| reference::outline(tree.root()));
    PARSER.with_borrow_mut(|parser| {
        for text in versions.split('\0') {
            let (again, fresh) = (parser.reparse(text, &mut history), parser.recover(text));
            assert_eq!((again.0.map(outline), again.1), (fresh.0.map(outline), fresh.1));
        }
    });
});
