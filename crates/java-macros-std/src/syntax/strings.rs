//! `$"Hello, ${name}"`.

use java_macros::macro_engine::{Call, Diagnostic, Macro, Match, Value};

use super::pattern::extending;

const PATTERN: &str =
    r#""$\""- (text:(^["\\$\r\n] | [\\] ^[\r\n] | [$] ![{])+ | "${" part:expression "}"-)* "\"""#;

pub(super) fn interpolation() -> Macro {
    // Otherwise `$` would be read as a name.
    extending("Interpolate", "primaryExpression", PATTERN).prioritary(true).expands_with(expand)
}

fn expand(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let mut operands: Vec<Value> = Vec::new();
    for piece in call.input().children() {
        match piece.capture_name() {
            Some("text") => {
                let parts: Vec<String> =
                    piece.original_text().split(r"\\").map(|it| it.replace(r"\$", "$")).collect();
                operands.push(format!("\"{}\"", parts.join(r"\\")).into());
            }
            Some("part") => {
                // Without a string first, `+` would add numbers.
                operands.extend(operands.is_empty().then(|| "\"\"".into()));
                operands.extend(piece.children().into_iter().map(Value::from));
            }
            _ => {}
        }
    }
    operands.extend(operands.is_empty().then(|| "\"\"".into()));
    call.quote("expression", "#@|| + ||1", &[operands.into()])
}
