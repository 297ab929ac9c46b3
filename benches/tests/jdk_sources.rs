//! The JDK's own sources as a test of the parser and of hygiene.

use std::sync::{Arc, Mutex};

use java_grammar::JavaParser;
use macro_engine::{Engine, Macro, Source, Strategy};
use peg_core::Expr;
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

/// Code that compiles has no collision, so as the text of one quotation it must come out as it went in.
#[test]
fn hygiene_leaves_correct_code_alone() {
    let jdk = Jdk::find().unwrap();
    let (corpus, text) = (Corpus::load(None, &jdk).unwrap(), Arc::new(Mutex::new(String::new())));
    let quoted = text.clone();
    let file = Macro::new("File", Strategy::As("compilationUnit".into()), Expr::literal("<file>"))
        .expands_with(move |call| {
            call.quote("compilationUnit", &quoted.lock().unwrap().replace('#', "\\#"), &[])
        });
    let (language, source) =
        (java_macros::language(jdk.release()).define(file).unwrap(), Source::new("", "<file>"));
    let (mut hygienic, mut plain) = (Engine::new(), Engine::new().with_hygiene(false));
    let document = plain.parse(&language, "compilationUnit", &source).unwrap();
    let mut changed = Vec::new();
    for (name, contents) in corpus.0.iter().step_by(4) {
        text.lock().unwrap().clone_from(contents);
        let code = plain.expand(document.root()).unwrap();
        // A file can hide a type of `java.lang`, which the macro would still mean.
        let [with, without] =
            [&mut hygienic, &mut plain].map(|it| it.print(&code, &source).unwrap().replace("java.lang.", ""));
        if let Some(at) = with.bytes().zip(without.bytes()).position(|(one, other)| one != other) {
            changed.push(format!(
                "{name}: {}",
                &with[with.floor_char_boundary(at.saturating_sub(120))..with.ceil_char_boundary(at + 20)]
            ));
        }
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}
