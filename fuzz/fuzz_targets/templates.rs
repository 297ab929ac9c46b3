//! A template and the statements that call it, apart by NUL: no panic, and the output has as many lines as
//! the input. With only the fixed macros called, the output is also Java.

#![no_main]

use std::cell::RefCell;

use java_grammar::Release;
use macro_engine::{Engine, Language, Macro, Source, Strategy, Value};
use peg_core::Expr;

/// The name, the rule, the pattern and the template of each macro. The first takes the fuzzer's template.
const MACROS: [(&str, &str, &str, &str); 6] = [
    ("Any", "statement", r#""any" "!" a:expression "," (b:statement)* "!""#, ""),
    ("Unless", "statement", r#""unless" "!" a:expression "," b:statement"#, "if (!#1) // not\n #2"),
    ("Or", "statement", r#""or" "!" a:statement b:statement"#, "if (c) #1 else #2"),
    ("Till", "statement", r#""till" "!" a:expression "," b:statement+ "!""#, "do #2 while (#1 == #1);"),
    ("Minus", "primaryExpression", r#""%[" a:expression "," b:expression "]""#, "#2-#1"),
    ("Show", "primaryExpression", r#""%<" a:expression ";" b:type ">""#, "(#2) \"#1\""),
];

thread_local! {
    static TEMPLATE: RefCell<String> = RefCell::default();
    static STATE: RefCell<(Engine, Language, Language)> = RefCell::new((Engine::new(), language(), java_macros::language(Release::NEWEST)));
}

fn language() -> Language {
    MACROS.into_iter().fold(
        java_macros::language(Release::NEWEST),
        |language, (name, rule, pattern, template)| {
            let definition = Macro::new(name, Strategy::As(rule.into()), Expr::parse(pattern).unwrap());
            let rule = if rule == "statement" { rule } else { "expression" };
            let definition = definition.expands_with(move |call| {
                let values: [Value; 2] = ["a", "b"].map(|name| call.captured(name).into());
                call.quote(
                    rule,
                    &if template.is_empty() { TEMPLATE.take() } else { template.into() },
                    &values,
                )
            });
            language.define(definition).unwrap()
        },
    )
}

libfuzzer_sys::fuzz_target!(|parts: &str| {
    let (template, statements) = parts.split_once('\0').unwrap_or(("", parts));
    TEMPLATE.set(template.into());
    let source = Source::new("input", format!("{{ {statements}\n}}"));
    let lines = |text: &str| peg_core::LineColumn::of(text, text.len()).line;
    STATE.with_borrow_mut(|(engine, language, plain)| {
        let Ok(document) = engine.parse(language, "block", &source) else { return };
        let Ok(output) = engine.expand(document.root()).and_then(|code| engine.print(&code, &source)) else {
            return;
        };
        assert_eq!(lines(&output), lines(source.text()), "{output}");
        if !statements.contains("any") {
            engine
                .parse(plain, "block", &Source::new("output", &output))
                .unwrap_or_else(|error| panic!("{error}: {output}"));
        }
    });
});
