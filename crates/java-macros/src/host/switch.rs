//! Turns `switch syntax` into plain Java.

use macro_engine::{Call, Diagnostic, DiagnosticKind, Match, Value};
use peg_core::Expr;

use crate::syntax::literals::string_expression;
use crate::syntax::rule;

/// The `switch` around it all is there for `break`. The captures are declared under the caller's names, which
/// hygiene renames if they shadow others.
const EXPANSION: &str = r##"switch (0) { default: parser.Match #1 = #2, #3; #{if ((#3 = #1.match(#4)) != null) { #{parser.Match[] #5 = #3.getCaptures("#5"); }*#6 } else }*#7 }"##;

/// The expander of `syntaxSwitch`.
pub(super) fn expand(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let (mut subject, mut otherwise) = (Value::from(""), Value::from("{ }"));
    let (mut patterns, mut captures, mut blocks) = (Vec::new(), Vec::new(), Vec::new());
    for part in call.input().children() {
        match (part.rule_name(), &part.children()[..]) {
            (Some(rule::EXPRESSION), _) => subject = part.clone().into(),
            (Some(rule::BLOCK), _) => otherwise = part.clone().into(),
            (Some(rule::SYNTAX_CASE), [_, pattern, block]) => {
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
    let [tested, found] = ["subject", "found"].map(|hint| call.fresh_name(hint).into());
    call.quote(
        rule::STATEMENT,
        EXPANSION,
        &[tested, subject, found, patterns.into(), captures.into(), blocks.into(), otherwise],
    )
}
