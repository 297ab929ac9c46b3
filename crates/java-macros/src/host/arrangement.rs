//! Looks at the code that calls have added, once it is all in the file.

use std::collections::BTreeMap;

use macro_engine::{AddedCode, Addition, Arrangement, Diagnostic, Match};
use peg_core::Node;

use super::fields::arrange_fields;
use super::grouping::{brackets, is_expression};
use crate::classes::declarations::{is_class_body, part};
use crate::names::HOLDER;
use crate::syntax::rule;

/// The first release that has `switch` expressions.
const IN_PLACE_RELEASE: u32 = 14;

/// The nodes that hold the byte at `offset`, from the innermost up.
fn around(root: Node<'_>, offset: usize) -> impl Iterator<Item = Node<'_>> {
    let innermost = root.tree().node_at(offset).unwrap_or(root);
    [innermost].into_iter().chain(innermost.ancestors())
}

pub(super) fn arrange(root: Node<'_>, added: &[AddedCode<'_>]) -> Arrangement {
    let (mut arrangement, mut classes) = (Arrangement::default(), BTreeMap::new());
    for (index, code) in added.iter().enumerate().filter(|(_, code)| !code.span.is_empty()) {
        // What holds both the call and the added code runs both or neither.
        let mut left = around(root, code.call).take_while(|node| !node.span().contains(&code.span.start));
        match code.kind {
            Addition::Statement | Addition::After if let Some(what) = left.find_map(condition_of) => {
                let message = format!(
                    "the statement that it adds runs once and in any case, although the call is in {what}"
                );
                let advice = "`Expansion.inPlace` runs a statement exactly when the call is evaluated";
                arrangement.faults.push((index, Diagnostic::warning(message).with_note(advice)));
            }
            Addition::Member => {
                let is_outside =
                    |node: &Node<'_>| is_class_body(node.name()) && node.span().start < code.span.start;
                let body = around(root, code.span.start).find(is_outside).unwrap_or(root);
                classes.entry(body.span().start).or_insert((body, Vec::new())).1.push((index, code));
            }
            _ => {}
        }
    }
    let numbers = root.translated_text().split(HOLDER).skip(1);
    let numbers =
        numbers.filter_map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok());
    let mut holders = numbers.max().unwrap_or(0) as usize;
    classes.values().for_each(|(body, added)| arrange_fields(*body, added, &mut holders, &mut arrangement));
    // What lies inside a member that moves goes with it as it is.
    arrangement.rewrites.sort_by_key(|(span, _)| (span.start, span.end));
    let moved: Vec<_> =
        arrangement.rewrites.iter().map(|(span, _)| span.clone()).filter(|span| !span.is_empty()).collect();
    let mut outermost: Vec<std::ops::Range<usize>> = Vec::new();
    moved.into_iter().for_each(|span| {
        outermost.extend(outermost.last().is_none_or(|last| last.end <= span.start).then_some(span))
    });
    arrangement.rewrites.retain(|(span, _)| {
        outermost[..outermost.partition_point(|it| it.start < span.start)]
            .last()
            .is_none_or(|outer| outer.end <= span.start)
    });
    arrangement
}

/// Why `node` may be evaluated less often or more often than its parent.
fn condition_of(node: Node<'_>) -> Option<&'static str> {
    let parent = node.parent()?;
    let is_later = node.span().start > parent.span().start && !node.is_token();
    match parent.name() {
        rule::CONDITIONAL_AND_EXPRESSION if is_later => Some("the right operand of `&&`"),
        rule::CONDITIONAL_OR_EXPRESSION if is_later => Some("the right operand of `||`"),
        rule::CONDITIONAL_EXPRESSION | rule::CONSTANT_EXPRESSION if is_later => Some("a branch of `?:`"),
        rule::TRY_WITH_RESOURCES_STATEMENT if node.name() == rule::RESOURCE_DECLARATION => {
            Some("a resource of a `try`")
        }
        rule::ASSERTION if !node.is_token() => Some("an `assert`"),
        rule::SWITCH_RULE | rule::SWITCH_EXPRESSION_RULE | rule::GUARD => Some("a case of a `switch`"),
        rule::LAMBDA_EXPRESSION if node.name() == rule::LAMBDA_BODY => Some("a lambda"),
        rule::WHILE_STATEMENT | rule::DO_WHILE_STATEMENT | rule::FOR_STATEMENT
            if [rule::PAR_EXPRESSION, rule::EXPRESSION, rule::FOR_UPDATE]
                .iter()
                .any(|rule| part(parent, rule) == Some(node)) =>
        {
            Some("the head of a loop")
        }
        _ => None,
    }
}

/// See [`Host::in_place`](macro_engine::Host::in_place). Only a `switch` expression can hold statements and still assign to
/// locals and throw checked exceptions.
pub(super) fn in_place(
    result: &Match,
    around: &[&str],
    release: u32,
) -> Result<Option<[&'static str; 2]>, String> {
    let is_statement =
        around.contains(&rule::STATEMENT_EXPRESSION) && around.last() != Some(&rule::STATEMENT_EXPRESSION);
    let is_operand = around.first().is_some_and(|rule| is_expression(rule))
        || brackets(result).is_some_and(|it| it.rule == rule::PAR_EXPRESSION);
    if !is_operand || is_statement && !around.contains(&rule::FOR_UPDATE) {
        return Ok(None);
    } else if release < IN_PLACE_RELEASE {
        return Err(format!(
            "it runs statements inside an expression, which needs release {IN_PLACE_RELEASE}"
        ));
    }
    Ok(Some(match is_statement {
        // The update of a `for` must be a call or an assignment, and the result may have no value.
        true => [
            rule::EXPRESSION,
            "java.lang.Integer.valueOf(switch (0) { default -> { #@|| | |1#2; yield 0; } })",
        ],
        false => [rule::EXPRESSION, "(switch (0) { default -> { #@|| | |1yield #2; } })"],
    }))
}
