//! Turns `switch syntax` into plain Java.

use macro_engine::{Call, Diagnostic, DiagnosticKind, Match, Value};
use peg_core::Expr;

use crate::syntax::literals::string_expression;
use crate::syntax::rule;

/// The `switch` around it all is there for `break`. The captures are declared under the caller's names, which
/// hygiene renames if they shadow others.
const EXPANSION: &str = r##"switch (0) { default: parser.Match #1 = #2, #3; #{if ((#3 = #1.match(#4)) != null) { #{parser.Match[] #5 = #3.getCaptures("#5"); }*#6 } else }*#7 }"##;
/// With guards, the case is chosen first. Its block then runs in the same chain, so javac still sees which paths return.
const GUARDED: &str = r##"switch (0) { default: parser.Match #1 = #2, #3 = null; int #9 = -1; #{if (#9 < 0 && (#3 = #1.match(#4)) != null) { #{parser.Match[] #5 = #3.getCaptures("#5"); }*if #8 #9 = #10; } }*#{if (#9 == #10) { #{parser.Match[] #5 = #3.getCaptures("#5"); }*#6 } else }*#7 }"##;

/// The expander of `syntaxSwitch`.
pub(super) fn expand(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let (mut subject, mut otherwise) = (Value::from(""), None);
    let (mut patterns, mut captures, mut blocks, mut guards) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for part in call.input().children() {
        match (part.rule_name(), &part.children()[..]) {
            (Some(rule::EXPRESSION), _) => subject = part.clone().into(),
            (Some(rule::BLOCK), _) => otherwise = Some(part.clone().into()),
            (Some(rule::SYNTAX_CASE), [_, pattern, guard @ .., block]) => {
                guards.push(guard.last().cloned());
                let refuse = |message: &str| {
                    Diagnostic::error(format!("in this pattern: {message}"))
                        .with_kind(DiagnosticKind::Definition)
                        .at(pattern.place())
                };
                captures.push(
                    Expr::parse(&pattern.original_text())
                        .map_err(|error| refuse(error.message()))?
                        .capture_names(),
                );
                patterns.push(string_expression(&pattern.text()));
                blocks.push(block.clone());
            }
            _ => {}
        }
    }
    let numbers: Vec<String> = (0..blocks.len()).map(|number| number.to_string()).collect();
    let [tested, found, chosen] = ["subject", "found", "chosen"].map(|hint| call.fresh_name(hint));
    let line = call.input().place().map_or(0, |place| place.line_column().line);
    let report = || format!("compiler.util.Expansion.unmatched({tested}, {line});").into();
    let (otherwise, fragment) = (
        otherwise.unwrap_or_else(report),
        if guards.iter().any(Option::is_some) { GUARDED } else { EXPANSION },
    );
    let guards: Vec<Value> =
        guards.into_iter().map(|guard| guard.map_or("(true)".into(), Value::from)).collect();
    let values = [
        tested.into(),
        subject,
        found.into(),
        patterns.into(),
        captures.into(),
        blocks.into(),
        otherwise,
        guards.into(),
        chosen.into(),
        numbers.into(),
    ];
    call.quote(rule::STATEMENT, fragment, &values)
}
