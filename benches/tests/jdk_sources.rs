//! Every file of the JDK's own sources parses, and its tokens print back as the file.

use java_grammar::JavaParser;
use sakhar_benches::{Corpus, Jdk};

#[test]
fn every_file_parses_and_prints_back() {
    let jdk = Jdk::find().unwrap();
    let (corpus, mut parser) = (Corpus::load(None, &jdk).unwrap(), JavaParser::new(jdk.release()));
    assert!(corpus.0.len() > 10_000, "these are not all of a JDK's sources");
    for (name, text) in &corpus.0 {
        let tree = parser.parse(text).unwrap_or_else(|error| panic!("{name}:{error}"));
        let (mut printed, mut work) = (String::new(), vec![tree.root()]);
        while let Some(node) = work.pop() {
            if node.is_token() { printed.push_str(node.text()) } else { work.extend(node.children().rev()) }
        }
        assert!(printed == *text, "{name} does not print back");
    }
}
