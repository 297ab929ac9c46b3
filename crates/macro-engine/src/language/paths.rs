//! Follows a path such as `clause.test` from a call to the matches that it names.
//!
//! A path can lead into the no-op macros that a pattern refers to, so it is resolved in a language.

use peg_core::{Expr, ExprKind, closest_name};

use super::in_force::Language;
use crate::code::{Diagnostic, DiagnosticKind, Match};
use crate::definition::{Pattern, Value, capture_depths, shaped};

/// What `path` reaches in `call`, which is a match of `pattern`.
pub(crate) fn value_at(
    pattern: &Pattern,
    call: &Match,
    path: &str,
    language: &Language,
) -> Result<Value, Diagnostic> {
    if let Some(depth) = pattern.depth_of(path) {
        return Ok(shaped(call, path, depth));
    }
    let hops = route(pattern, path, language)?;
    hops.iter().try_fold(call.clone().into(), |value, hop| hop.take(value))
}

/// Refuses to look for the capture `name` in `holder`, if another macro has matched in place of its pattern and has not
/// been expanded. The code of that call would be lost.
fn check_extension(holder: &Match, name: &str) -> Result<(), Diagnostic> {
    let Some((call, callee)) = holder.extension() else { return Ok(()) };
    let (extension, base) = (&callee.signature.name, holder.rule_name().unwrap_or_default());
    let message = format!(
        "it needs the capture `{name}` of `{base}`, but `{extension}` has matched here, and has none"
    );
    let advice =
        format!("a macro that says `as {base}` is expanded first, unless the one that takes it is `raw`");
    Err(Diagnostic::error(message).with_kind(DiagnosticKind::Expansion).at(call.place()).with_note(advice))
}

/// The way to `path`: names with dots between, each of a capture inside the one before it.
pub(crate) fn route<'a>(
    pattern: &'a Pattern,
    path: &'a str,
    language: &'a Language,
) -> Result<Vec<Hop<'a>>, Diagnostic> {
    let (mut region, mut hops) = (&pattern.expr, Vec::new());
    for name in path.split('.') {
        let mut search = PathSearch { language, entered: Vec::new(), names: Vec::new() };
        let (found, body) = search.find(region, name).ok_or_else(|| {
            let advice = closest_name(name, search.names.iter().map(String::as_str));
            let advice = advice.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
            Diagnostic::error(format!("its pattern has no capture `{path}`{advice}"))
                .with_kind(DiagnosticKind::Quotation)
        })?;
        hops.extend(found);
        region = piece_of_syntax(body, language).map_or(body, |(_, pattern)| pattern);
    }
    Ok(hops)
}

fn one_or_list(mut items: Vec<Value>, depth: usize) -> Value {
    if depth == 0 && items.len() == 1 { items.remove(0) } else { Value::List(items) }
}

/// Leads from a match to matches inside it. Each has how many lists lie around those.
pub(crate) enum Hop<'a> {
    Capture(&'a str, usize),
    /// The matches of this no-op macro.
    Syntax(&'a str, usize),
}

impl Hop<'_> {
    fn take(&self, value: Value) -> Result<Value, Diagnostic> {
        Ok(match (value, self) {
            (Value::List(items), _) => {
                Value::List(items.into_iter().map(|item| self.take(item)).collect::<Result<_, _>>()?)
            }
            (Value::Match(holder), Self::Capture(name, depth)) => {
                check_extension(&holder, name).map(|()| shaped(&holder, name, *depth))?
            }
            (Value::Match(holder), Self::Syntax(rule, depth)) => {
                let (mut found, mut work) = (Vec::new(), holder.children());
                while let Some(part) = work.pop() {
                    match part.rule_key() {
                        None => work.extend(part.children()),
                        Some(key) => found.extend((key == *rule).then(|| part.clone().into())),
                    }
                }
                found.reverse();
                one_or_list(found, *depth)
            }
            (text, _) => text,
        })
    }
}

/// The rule and the pattern of the no-op macro that `expr` refers to. Any other has lost its captures by the
/// time its caller runs.
pub(crate) fn piece_of_syntax<'a>(expr: &'a Expr, language: &'a Language) -> Option<(&'a str, &'a Expr)> {
    let ExprKind::Rule(rule) = expr.kind() else { return None };
    let resolved = &language.entry(rule).filter(|entry| entry.resolved.definition.is_no_op())?.resolved;
    Some((rule, &resolved.patterns[0].expr))
}

struct PathSearch<'a> {
    language: &'a Language,
    entered: Vec<&'a str>,
    /// Those of the captures that were passed.
    names: Vec<String>,
}

impl<'a> PathSearch<'a> {
    const MOST_ENTERED: usize = 100;

    /// The way to the capture `name` and what that holds: in `region`, or else in the first no-op macro there
    /// that has one.
    fn find(&mut self, region: &'a Expr, name: &'a str) -> Option<(Vec<Hop<'a>>, &'a Expr)> {
        let depths = capture_depths(region.clone());
        if let Some(&depth) = depths.get(name) {
            let capture = region
                .descendants()
                .find(|it| matches!(it.kind(), ExprKind::Capture(own, _) if own == name))?;
            return Some((vec![Hop::Capture(name, depth)], &capture.operands()[0]));
        }
        self.names.extend(depths.into_keys());
        let language = self.language;
        region.descendants().filter_map(|expr| piece_of_syntax(expr, language)).find_map(|(rule, pattern)| {
            if self.entered.contains(&rule) || self.entered.len() == Self::MOST_ENTERED {
                return None;
            }
            self.entered.push(rule);
            let (mut hops, body) = self.find(pattern, name)?;
            let as_capture =
                &mut |part: Expr| if part == Expr::rule(rule) { part.capture(".") } else { part };
            let depth = *capture_depths(region.clone().rewrite(as_capture)).get(".")?;
            hops.insert(0, Hop::Syntax(rule, depth));
            Some((hops, body))
        })
    }
}
