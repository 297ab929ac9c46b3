//! Keeps true the section of the architecture page that follows one call through the stages.

use macro_engine::peg_core::Expr;
use macro_engine::{Addition, Engine, Macro, Source, Strategy};

use crate::support::watched;

const PAGE: &str = include_str!("../../../../docs/architecture.md");

#[test]
fn the_page_shows_what_each_stage_gives() -> Result<(), Box<dyn std::error::Error>> {
    // The page quotes from here.
    let twice = Macro::new("Twice", Strategy::As("atom".into()), Expr::parse(r#""[" x:sum "]""#)?)
        .expands_with(|call| {
            let binding = call.quote("statement", "let t = #1;", &[call.value("x")?])?;
            call.add(Addition::Statement, binding);
            call.quote("sum", "t + t", &[])
        });
    // The quotation ends.
    let quoted =
        include_str!("walkthrough.rs").split("here.\n").nth(1).unwrap().split("    //").next().unwrap();
    let definition: Vec<&str> = quoted.lines().map(|line| &line[4..]).collect();

    let ((language, parsed), mut engine) = (watched(), Engine::new());
    let language = language.define(twice)?;
    let rule = |name: &str| format!("{name} ::= {}", language.grammar().body(name).unwrap());
    let source = Source::new("in.txt", "let t = 1;\nt * [t + 2];");
    let document = engine.parse(&language, "program", &source)?;
    let (call, _) = document.calls().next().unwrap();
    let call = format!("{call:?} at {}, with x = {:?}", call.place().unwrap(), call.captured("x")[0]);
    parsed();
    let expanded = engine.expand(document.root())?;
    let drafts = parsed().join("\n").replace(|c: char| !c.is_ascii(), "□");
    let printed = engine.print(&expanded, &source)?;
    let [first, second] = <[String; 2]>::try_from(parsed()).unwrap();
    assert_eq!(first, expanded.code().text());

    let rules = [rule("atom"), rule(":Twice")].join("\n");
    let expected = [source.text(), &definition.join("\n"), &rules, &call, &drafts, &first, &second, &printed];
    let section = PAGE.split("\n## ").find(|it| it.starts_with("One macro call")).unwrap_or_default();
    let blocks =
        section.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1.trim_end());
    assert_eq!(blocks.collect::<Vec<_>>(), expected);
    Ok(())
}
