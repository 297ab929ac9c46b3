//! Where the variables of patterns are in scope (JLS 6.3.1, 6.3.2).
//!
//! Where it takes more than syntax to tell, a variable counts as in scope. That can cost a needless renaming,
//! but never misses a collision.

use peg_core::Node;

use crate::classes::declarations::{name_of, part, parts};
use crate::syntax::{family, rule};

/// The variables of a match of `pattern`.
pub(super) fn variables_of(pattern: Node<'_>) -> Vec<Node<'_>> {
    let (mut found, mut work) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = work.pop().map(Node::innermost) {
        match pattern.name() {
            rule::RECORD_PATTERN => work.extend(parts(pattern, rule::COMPONENT_PATTERN)),
            _ => found.extend(name_of(pattern)),
        }
    }
    found
}

/// The variables that are matched when `condition` has the value `when`.
pub(super) fn matched_when(condition: Node<'_>, when: bool) -> Vec<Node<'_>> {
    let (mut found, mut work) = (Vec::new(), vec![(condition, when)]);
    while let Some((condition, when)) = work.pop() {
        let condition = condition.innermost();
        match (condition.name(), when) {
            (rule::RELATIONAL_EXPRESSION, true) => {
                found.extend(parts(condition, rule::PATTERN).flat_map(variables_of))
            }
            (rule::PAR_EXPRESSION, _)
            | (rule::CONDITIONAL_AND_EXPRESSION, true)
            | (rule::CONDITIONAL_OR_EXPRESSION, false) => {
                work.extend(condition.children().map(|operand| (operand, when)))
            }
            (rule::UNARY_EXPRESSION, _) if part(condition, rule::BANG).is_some() => {
                work.extend(condition.children().map(|operand| (operand, !when)))
            }
            _ => {}
        }
    }
    found
}

/// The variables that stay in scope after `statement`, as in `if (!(o instanceof T t)) return;`.
pub(super) fn matched_after(statement: Node<'_>) -> Vec<Node<'_>> {
    let unlabelled = |inner: &Node<'_>| inner.name() != rule::LABELED_STATEMENT;
    let mut inner = std::iter::successors(Some(statement.innermost()), |it| {
        Some(part(*it, rule::STATEMENT)?.innermost())
    });
    let Some(statement) = inner.find(unlabelled) else { return Vec::new() };
    let condition = || part(statement, rule::PAR_EXPRESSION).or_else(|| part(statement, rule::EXPRESSION));
    let values = match statement.name() {
        rule::WHILE_STATEMENT | rule::DO_WHILE_STATEMENT | rule::FOR_STATEMENT => vec![false],
        rule::IF_STATEMENT => {
            let branches = parts(statement, rule::STATEMENT).zip([false, true]);
            branches.filter(|(branch, _)| !surely_completes(*branch)).map(|(_, when)| when).collect()
        }
        _ => Vec::new(),
    };
    values.into_iter().filter_map(|when| Some(matched_when(condition()?, when))).flatten().collect()
}

/// Whether `statement` can complete normally (JLS 14.22), as far as its form shows.
fn surely_completes(statement: Node<'_>) -> bool {
    let mut work = vec![statement];
    while let Some(statement) = work.pop().map(Node::innermost) {
        match statement.name() {
            rule::BLOCK if let Some(last) = parts(statement, rule::BLOCK_STATEMENT).last() => work.push(last),
            rule::IF_STATEMENT if part(statement, rule::_ELSE).is_some() => {
                work.extend(parts(statement, rule::STATEMENT))
            }
            rule::LABELED_STATEMENT | rule::SYNCHRONIZED_BLOCK => {
                work.extend(statement.children().next_back())
            }
            rule::IF_STATEMENT | rule::FOR_EACH_STATEMENT | rule::BLOCK_STATEMENT => return true,
            rule if !rule.ends_with(family::STATEMENT) => return true,
            _ => {}
        }
    }
    false
}
