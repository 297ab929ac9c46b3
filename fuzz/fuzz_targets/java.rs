//! Any text as Java: a tree prints back as the text, and an error has a place in it.

#![no_main]

use std::cell::RefCell;

use java_grammar::{JavaParser, Release, translate_escapes};

thread_local! {
    static PARSERS: RefCell<[JavaParser; 2]> = RefCell::new([Release::OLDEST, Release::NEWEST].map(JavaParser::new));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parsed = PARSERS.with_borrow_mut(|parsers| {
        let parser = &mut parsers[usize::from(!text.len().is_multiple_of(4))];
        // Explaining an error is slow, so few of the texts that have one get that far.
        let is_java = translate_escapes(text).is_ok_and(|input| parser.parser_mut().parse(input).is_ok());
        if text.len().is_multiple_of(61) {
            assert!(parser.recover(text).1.iter().all(|error| text.get(error.span()).is_some()));
        }
        (is_java || text.len().is_multiple_of(61)).then(|| parser.parse(text))
    });
    let Some(parsed) = parsed else { return };
    match parsed {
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
