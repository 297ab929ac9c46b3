//! An `assert` whose failure shows the value of each part.
//!
//! A part is noted by a `switch` expression with a `var` in it, which keeps its type, so `==` means what it did. The
//! logical operators and `instanceof` are not wrapped, since the variables of a pattern would not get out.

use java_macros::macro_engine::{Call, Diagnostic, Macro, Match, Value};
use java_macros::peg_core::{Spec, Syntax};
use java_macros::{CallSite, Type};

use super::pattern::extending;

/// What lies deeper is left as it is.
const MOST_NESTED: usize = 100;

/// Values become text only after a failure. `deepToString` shows arrays too, and puts brackets around it all.
const CHECK: &str = r#"assert switch (0) { default -> {
    var parts = new java.util.ArrayList<java.lang.Object[]>();
    if (!#1) {
        java.lang.Object detail = #2;
        var text = new java.lang.StringBuilder().append(detail);
        for (var part : parts) {
            text.append("\n  ").append(part[0]).append(" = ");
            try {
                var shown = java.util.Arrays.deepToString(new java.lang.Object[] { part[1] });
                text.append(shown, 1, shown.length() - 1);
            } catch (java.lang.RuntimeException failure) { text.append("(toString threw ").append(failure).append(')'); }
        }
        throw new java.lang.AssertionError(text.toString(), detail instanceof java.lang.Throwable ? (java.lang.Throwable) detail : null);
    }
    yield true; } };"#;

pub(super) fn assertion() -> Macro {
    // Its result starts with `assert switch`, which must be no call.
    extending("Assert", "statement", r#""assert" !"switch" test:expression (":" message:expression)? ";""#)
        .prioritary(true)
        .expands_with(expand)
}

fn expand(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    // Before release 14, which has no `switch` expressions, it is Java's own `assert`.
    if call.quote("expression", "switch (0) { default -> 0; }", &[]).is_err() {
        return Ok(call.input().clone());
    }
    let (test, site) = (call.captured("test").remove(0), CallSite::of(call));
    let message = call.captured("message").pop().map_or_else(|| literal_of(&test), Value::from);
    let noted = noted(call, &site, &test, (0, true))?;
    call.quote("statement", CHECK, &[noted.into(), message])
}

/// A string literal with `code` as the user wrote it, on one line.
fn literal_of(code: &Match) -> Value {
    let written =
        code.place().map_or_else(|| code.text(), |place| place.source().text()[place.span()].into());
    let line = written.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    format!("\"{}\"", line.replace('\\', r"\\").replace('"', "\\\"").replace('\r', " ")).into()
}

/// Whether `sum` may be a constant string, which is the same object as an equal literal only while it is left whole.
fn may_be_constant_text(site: &CallSite, sum: &Match) -> bool {
    let has = |rule: &str| sum.first(&Spec::rule(rule)).is_some();
    let is_number = |name: &Match| matches!(site.type_of(&name.text()), Some(Type::Primitive(_)));
    !has("arguments")
        && (has("stringLiteral")
            || has("textBlock")
            || !sum.all(&Spec::rule("identifier")).iter().all(is_number))
}

/// `is_test` says that its place takes only a `boolean`.
fn noted(
    call: &mut Call<'_>,
    site: &CallSite,
    code: &Match,
    (depth, is_test): (usize, bool),
) -> Result<Match, Diagnostic> {
    let inner = code.innermost();
    let (rule, children) = (inner.rule_name().unwrap_or_default(), inner.children());
    let is_operator = |name: &str| {
        name.ends_with("Expression")
            && ["conditional", "bitwise", "equality", "relational", "shift", "additive", "multiplicative"]
                .iter()
                .any(|it| name.starts_with(it))
    };
    let has_operands = is_operator(rule) || matches!(rule, "parExpression" | "unaryExpression" | "negation");
    let is_value = matches!(
        rule,
        "identifier"
            | "qualifiedIdentifier"
            | "primaryMethodInvocation"
            | "suffixedPrimaryExpression"
            | "instantiatedFieldAccess"
    );
    if depth > MOST_NESTED
        || !has_operands && !is_value
        || rule == "additiveExpression" && may_be_constant_text(site, &inner)
    {
        return Ok(code.clone());
    } else if is_value {
        // A generic method may take its result's type from that place.
        return value_of(call, site, code, if is_test { "boolean" } else { "var" });
    }
    let are_tests = rule.starts_with("conditional")
        || rule == "parExpression" && is_test
        || children.first().is_some_and(|it| it.rule_name() == Some("bang"));
    // The branches of `?:` may take their type from the context, which a `var` would hide.
    let count = if rule == "conditionalExpression" { 1 } else { children.len() };
    let part = |(index, it): (usize, Match)| match index < count
        && it.rule_name().is_some_and(|it| it.ends_with("xpression"))
    {
        true => noted(call, site, &it, (depth + 1, are_tests)),
        false => Ok(it),
    };
    let parts = children.into_iter().enumerate().map(part).collect::<Result<Vec<_>, _>>()?;
    call.quote("expression", "#@|| ||1", &[parts.into()])
}

/// Notes the value of `code`, after those of the variables that a call in it is made on or is given.
fn value_of(call: &mut Call<'_>, site: &CallSite, code: &Match, kind: &str) -> Result<Match, Diagnostic> {
    let inner = code.innermost();
    let (mut variables, mut work) =
        (Vec::<Match>::new(), Vec::from_iter((!inner.is_token()).then(|| inner.clone())));
    while let Some(next) = work.pop().map(|it| it.innermost()) {
        let mut parts = next.children();
        match next.rule_name().unwrap_or_default() {
            "identifier"
                if site.type_of(&next.text()).is_some()
                    && variables.iter().all(|it| it.text() != next.text()) =>
            {
                variables.push(next)
            }
            // What follows a dot is no variable, and neither is the plain name of a method.
            "qualifiedIdentifier" => work.extend(parts.into_iter().next()),
            "methodInvocationSuffix" => work.extend(parts.pop()),
            "primaryMethodInvocation" => {
                work.extend(parts.into_iter().rev().filter(|it| !it.innermost().is_token()))
            }
            "suffixedPrimaryExpression" | "arguments" | "squareExpr" => work.extend(parts.into_iter().rev()),
            _ => {}
        }
    }
    let (labels, names): (Vec<Value>, Vec<String>) =
        variables.iter().map(|it| (literal_of(it), it.text())).unzip();
    let fragment = "(switch (0) { default -> { #{parts.add(new java.lang.Object[] { #1, #2 }); }*\
        #5 value = #3; parts.add(new java.lang.Object[] { #4, value }); yield value; } })";
    call.quote(
        "expression",
        fragment,
        &[labels.into(), names.into(), code.clone().into(), literal_of(code), kind.into()],
    )
}
