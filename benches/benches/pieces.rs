//! The small pieces, for tuning one at a time.

use std::hint::black_box;

use criterion::Criterion;
use java_grammar::{JavaParser, Release};
use macro_engine::{Engine, Macro, Source, Strategy};
use peg_core::{Expr, Spec, Syntax};

const METHOD: &str = "/** Sums. */ int sum(List<Integer> all) { int n = 0; for (int x : all) { n += x * f(x, \"s\"); } return n; }\n";

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let text = format!("class A {{\n{}}}", METHOD.repeat(100));
    let mut parser = JavaParser::new(Release::NEWEST);
    let printed = Release::NEWEST.grammar().to_string();
    criterion.bench_function("build the Java grammar", |b| b.iter(|| peg_core::Grammar::new(&printed)));
    criterion.bench_function("parse with a new parser", |b| {
        b.iter(|| JavaParser::new(Release::NEWEST).parse(&text).unwrap())
    });
    criterion
        .bench_function("parse with a used parser", |b| b.iter(|| parser.parse(black_box(&text)).unwrap()));
    let tree = parser.parse(&text).unwrap();
    criterion
        .bench_function("find all identifiers", |b| b.iter(|| tree.root().all(&Spec::rule("identifier"))));

    let unless = Macro::new(
        "Unless",
        Strategy::As("statement".into()),
        Expr::parse(r#""unless" :expression :block"#).unwrap(),
    )
    .expands_with(|call| {
        call.quote(
            "statement",
            "if (!#1) #2",
            &[call.captured("expression").into(), call.captured("block").into()],
        )
    });
    let java = java_macros::language(Release::NEWEST);
    criterion.bench_function("define a macro", |b| b.iter(|| java.define(unless.clone()).unwrap()));
    let (mut engine, source) =
        (Engine::new(), Source::new("A", format!("{{ {} }}", "unless a < b { go(); }\n".repeat(100))));
    let document = engine.parse(&java.define(unless).unwrap(), "block", &source).unwrap();
    criterion.bench_function("expand and print 100 calls", |b| {
        b.iter(|| engine.expand(document.root()).and_then(|code| engine.print(&code, &source)).unwrap())
    });
    criterion.final_summary();
}
