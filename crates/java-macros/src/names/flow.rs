//! Where the variables of patterns are in scope (JLS 6.3.1, 6.3.2).
//!
//! Where it takes more than syntax to tell, a variable counts as in scope. That can cost a needless renaming,
//! but never misses a collision.

use peg_core::Node;

use super::declarations::{name_of, part, parts};

/// The variables of a match of `pattern`.
pub(super) fn variables_of(pattern: Node<'_>) -> Vec<Node<'_>> {
    let (mut found, mut work) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = work.pop().map(Node::innermost) {
        match pattern.name() {
            "recordPattern" => work.extend(parts(pattern, "componentPattern")),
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
            ("relationalExpression", true) => {
                found.extend(parts(condition, "pattern").flat_map(variables_of))
            }
            ("parExpression", _)
            | ("conditionalAndExpression", true)
            | ("conditionalOrExpression", false) => {
                work.extend(condition.children().map(|operand| (operand, when)))
            }
            ("unaryExpression", _) if part(condition, "bang").is_some() => {
                work.extend(condition.children().map(|operand| (operand, !when)))
            }
            _ => {}
        }
    }
    found
}

/// The variables that stay in scope after `statement`, as in `if (!(o instanceof T t)) return;`.
pub(super) fn matched_after(statement: Node<'_>) -> Vec<Node<'_>> {
    let unlabelled = |inner: &Node<'_>| inner.name() != "labeledStatement";
    let mut inner =
        std::iter::successors(Some(statement.innermost()), |it| Some(part(*it, "statement")?.innermost()));
    let Some(statement) = inner.find(unlabelled) else { return Vec::new() };
    let condition = || part(statement, "parExpression").or_else(|| part(statement, "expression"));
    let values = match statement.name() {
        "whileStatement" | "doWhileStatement" | "forStatement" => vec![false],
        "ifStatement" => {
            let branches = parts(statement, "statement").zip([false, true]);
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
            "block" if let Some(last) = parts(statement, "blockStatement").last() => work.push(last),
            "ifStatement" if part(statement, "_else").is_some() => work.extend(parts(statement, "statement")),
            "labeledStatement" | "synchronizedBlock" => work.extend(statement.children().next_back()),
            "ifStatement" | "forEachStatement" | "blockStatement" => return true,
            rule if !rule.ends_with("Statement") => return true,
            _ => {}
        }
    }
    false
}
