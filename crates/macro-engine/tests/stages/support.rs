use std::sync::{Arc, Mutex};

use macro_engine::peg_core::Expr;
use macro_engine::{Call, Diagnostic, Engine, Language, Macro, Match, Source, Strategy, toy};

/// A macro that is tried first among the alternatives of the rule that it extends.
pub(crate) fn example(
    strategy: Strategy,
    pattern: &str,
    expander: impl Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync + 'static,
) -> Macro {
    Macro::new("Example", strategy, Expr::parse(pattern).unwrap()).prioritary(true).expands_with(expander)
}

pub(crate) fn atom() -> Strategy {
    Strategy::As("atom".into())
}

/// The printed program or its error, and the engine's other diagnostics.
pub(crate) fn run(mut engine: Engine, language: &Language, text: &str) -> (String, Vec<String>) {
    let source = Source::new("toy", text);
    let document = toy::parse_in(&mut engine, language, &source);
    let expanded = document.and_then(|document| engine.expand(document.root()));
    let printed = expanded.and_then(|expanded| engine.print(&expanded, &source));
    let reports = engine.take_diagnostics().iter().map(Diagnostic::to_string).collect();
    (printed.unwrap_or_else(|error| error.to_string()), reports)
}

/// Checks what each program gives, after the definitions in `library`.
#[track_caller]
pub(crate) fn check(library: &str, cases: &[(&str, &str)]) {
    check_in(toy::parse(library).unwrap().language(), cases);
}

#[track_caller]
pub(crate) fn check_in(language: &Language, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let (printed, reports) = run(Engine::new(), language, text);
        assert_eq!((printed.trim_start(), reports), (*expected, Vec::new()), "for {text}");
    }
}

/// The toy language, and a function that takes the texts which were parsed in it.
pub(crate) fn watched() -> (Language, impl Fn() -> Vec<String>) {
    let texts = Arc::new(Mutex::new(Vec::new()));
    let log = texts.clone();
    let language = toy::watched(move |text| log.lock().unwrap().push(text.to_owned()));
    (language, move || std::mem::take(&mut *texts.lock().unwrap()))
}
