//! `a?.b` and `a ?: b`.

use java_macros::macro_engine::{Addition, Call, Diagnostic, Edit, Level, Macro, Match, Value};
use java_macros::peg_core::Fixity;

use super::pattern::{extending, replacing};

/// A null skips all that follows, so one call takes the whole rest of the chain.
const STEPS: &str = r#"("?." nonWildcardTypeArguments? identifier arguments? primaryExpressionSuffix*)+"#;

pub(super) fn macros() -> [Macro; 3] {
    [
        // As a whole statement, its result is a block.
        replacing("SafeCall", "suffixedPrimaryExpression", &format!("suffixedPrimaryExpression {STEPS}"))
            .expands_with(safe_call),
        // Java's grammar takes the `f()` of `f()?.g();` for the whole statement, and so never gets to the first form.
        extending("SafeCall$Statement", "statement", &format!(r#"statementExpression {STEPS} ";""#))
            .expands_with(safe_statement),
        Macro::operator("Elvis", Fixity::Right, "?:", Level::Below("||".into())).expands_with(elvis),
    ]
}

/// The code before the first `?.` and the code after it, as fragments that unquote the values.
fn halves(call: &Call<'_>) -> (String, String, Vec<Value>) {
    let (mut halves, mut values) = (vec![String::new()], Vec::new());
    for part in call.input().children() {
        let (is_first_half, text) = (halves.len() == 1, halves.last_mut());
        match (part.rule_name(), text) {
            (Some("\"?.\""), _) if is_first_half => halves.push(".".into()),
            (Some("\"?.\""), Some(text)) => text.push_str("?."),
            (Some("\";\""), _) | (_, None) => {}
            (_, Some(text)) => {
                values.push(part.into());
                text.push_str(&format!("#{}", values.len()));
            }
        }
    }
    (halves.remove(0), halves.concat(), values)
}

fn safe_call(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let mut outwards = call
        .enclosing()
        .into_iter()
        .skip_while(|it| it.rule_name() != Some("statementExpression") && it.unwrapped().is_some());
    if outwards
        .next()
        .is_some_and(|it| it.rule_name() == Some("statementExpression") && it.unwrapped().is_some())
    {
        let end =
            outwards.next().and_then(|it| it.children().pop()).filter(|it| it.rule_name() == Some("semi"));
        call.edit(
            Edit::Replace(
                end.ok_or_else(|| Diagnostic::error("`?.` cannot be a statement in the head of a `for`"))?,
            ),
            Match::verbatim(""),
        );
        return safe_statement(call);
    }
    let (receiver, rest, values) = halves(call);
    let held = call.quote("blockStatement", &format!("var value = {receiver};"), &values)?;
    call.add(Addition::InPlace, held);
    call.quote("expression", &format!("value == null ? null : value{rest}"), &values)
}

fn safe_statement(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let (receiver, rest, values) = halves(call);
    call.quote(
        "statement",
        &format!("{{ var value = {receiver}; if (value != null) value{rest}; }}"),
        &values,
    )
}

fn elvis(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let held = call.quote("blockStatement", "var value = #1;", &[call.value("left")?])?;
    call.add(Addition::InPlace, held);
    call.quote("expression", "value != null ? value : #1", &[call.value("right")?])
}
