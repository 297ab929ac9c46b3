//! Where Java takes a statement, a member or an import that a call adds.

use macro_engine::{Addition, Placement};
use peg_core::Node;

use crate::classes::ClassIndex;
use crate::classes::declarations::is_class_body;
use crate::names::may_import;
use crate::syntax::rule;

fn end_of(node: Node<'_>) -> usize {
    node.without_trailing(rule::SPACING).1.end
}

fn at(offset: usize, opening: &'static str) -> Placement {
    Placement { offset, opening, closing: None }
}

pub(super) fn place(
    addition: Addition,
    code: &str,
    path: &[Node<'_>],
    index: &ClassIndex,
) -> Result<Option<Placement>, String> {
    let mut outwards = path.array_windows().rev().map(|&[outer, inner]| (outer, inner));
    match addition {
        Addition::Statement => {
            let found = outwards.take_while(|(outer, _)| !is_class_body(outer.name())).find_map(statement);
            found.map(Some).ok_or_else(|| "it adds a statement, and the call is in none".into())
        }
        Addition::After => {
            let after = |pair @ (_, inner): (Node<'_>, Node<'_>)| {
                statement(pair)
                    .map(|it| Placement { closing: it.closing.or(Some((end_of(inner), ""))), ..it })
            };
            let found = outwards.take_while(|(outer, _)| !is_class_body(outer.name())).find_map(after);
            found.map(Some).ok_or_else(|| "it adds a statement, and the call is in none".into())
        }
        Addition::Member => outwards
            .find_map(member)
            .map(Some)
            .ok_or_else(|| "it adds a member, and the call is in no class".into()),
        _ => {
            let prelude = path
                .first()
                .and_then(|root| root.children().next())
                .filter(|first| first.name() == rule::PRELUDE);
            let prelude = prelude.ok_or("it adds an import, and the call is in no whole file")?;
            Ok(may_import(code, path[0], index).then(|| at(prelude.span().end, "")))
        }
    }
}

fn statement((outer, inner): (Node<'_>, Node<'_>)) -> Option<Placement> {
    let braced =
        |end: Node<'_>| Placement { closing: Some((end_of(end), " }")), ..at(inner.span().start, "{ ") };
    match (outer.name(), inner.name()) {
        (_, rule::BLOCK_STATEMENT) => Some(at(inner.span().start, "")),
        // A label stays on its loop.
        (rule::BLOCK_STATEMENT | rule::LABELED_STATEMENT, _) => None,
        (_, rule::STATEMENT) => Some(braced(inner)),
        (rule::SWITCH_RULE, rule::STATEMENT_EXPRESSION | rule::THROW_STATEMENT)
        | (rule::SWITCH_EXPRESSION_RULE, rule::THROW_STATEMENT) => Some(braced(outer)),
        _ => None,
    }
}

/// Right before the member that holds the call, so that an initial value can use it, and before the comment
/// that documents that member.
fn member((body, inner): (Node<'_>, Node<'_>)) -> Option<Placement> {
    (is_class_body(body.name()) && inner.name() != rule::L_CU_BRA || inner.name() == rule::TOP_LEVEL_MEMBER)
        .then_some(())?;
    if inner.name() == rule::ENUM_CONSTANT {
        return Some(at(body.children().next_back()?.span().start, "; "));
    }
    let before = body.children().take_while(|child| child.span().start < inner.span().start).last()?;
    Some(if before.name() == rule::PRELUDE { at(inner.span().start, "") } else { at(end_of(before), " ") })
}
