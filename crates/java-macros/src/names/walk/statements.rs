//! The scopes of statements, and of the conditions that match patterns.

use peg_core::Node;

use super::{Task, Walk, is_dotted, role_of};
use crate::names::declarations::{name_of, part, parts};
use crate::names::flow::{matched_after, matched_when, variables_of};
use crate::names::references::Role;
use crate::names::{LABEL, TYPE, VARIABLE};

impl<'t> Walk<'t, '_> {
    /// Plans `node` if it is a statement with scopes of its own, or a part of one.
    pub(super) fn statement(&mut self, outer: Node<'t>, node: Node<'t>) -> bool {
        let visit = |rule: &str| part(node, rule).map(Task::Visit);
        match node.name() {
            "block" | "constructorBody" => self.scoped(|walk| walk.sequence(node.children())),
            "switchStatement" | "switchExpression" => {
                let items = node.children().flat_map(|item| match item.name() {
                    "switchBlockStmtGroup" => item.children().collect(),
                    _ => vec![item],
                });
                self.scoped(|walk| walk.sequence(items));
            }
            "caseLabel" => self.case_label(node),
            "localVariableDeclaration" => {
                for child in node.children() {
                    let name = Some(child).filter(|it| it.name() == "variableDeclarator").and_then(name_of);
                    self.plan.extend(name.map(|name| Task::Local(name, VARIABLE, child.span().end)));
                    self.plan.push(Task::Visit(child));
                }
            }
            "resourceDeclaration" if let Some(parameter) = part(node, "formalParameter") => {
                self.children(parameter);
                self.plan
                    .extend(name_of(parameter).map(|name| Task::Local(name, VARIABLE, outer.span().end)));
                self.plan.extend(visit("expression"));
            }
            "ifStatement" | "whileStatement" => {
                self.plan.extend(visit("parExpression"));
                for (branch, when) in parts(node, "statement").zip([true, false]) {
                    self.guarded(part(node, "parExpression"), when, [branch]);
                }
            }
            "forStatement" => self.scoped(|walk| {
                walk.plan.extend(["forInit", "expression"].into_iter().filter_map(visit));
                walk.guarded(
                    part(node, "expression"),
                    true,
                    parts(node, "forUpdate").chain(parts(node, "statement")),
                );
            }),
            "forEachStatement" => {
                self.plan.extend(visit("expression"));
                self.scoped(|walk| {
                    walk.plan.extend(node.children().filter(|it| it.name() != "expression").map(Task::Visit))
                });
            }
            "tryWithResourcesStatement" => {
                let (handlers, guarded): (Vec<_>, Vec<_>) =
                    node.children().partition(|it| matches!(it.name(), "catchBlock" | "finallyBlock"));
                self.guarded(None, true, guarded);
                self.plan.extend(handlers.into_iter().map(Task::Visit));
            }
            "catchBlock" => self.scoped(|walk| {
                walk.bind(name_of(node), VARIABLE);
                walk.children(node);
            }),
            "labeledStatement" => self.scoped(|walk| {
                walk.bind(name_of(node), LABEL);
                walk.children(node);
            }),
            "breakStatement" | "continueStatement" => {
                self.plan.extend(name_of(node).map(|name| Task::ReferLocally(name, LABEL)))
            }
            _ => return false,
        }
        true
    }

    /// The statements of a block, or of a switch with its labels.
    fn sequence(&mut self, items: impl Iterator<Item = Node<'t>>) {
        // The variables of a label's pattern end at the next label; those that a statement declares do not.
        let mut in_pattern = false;
        for item in items {
            if item.name() == "switchLabel" {
                let has_pattern =
                    part(item, "caseLabel").is_some_and(|label| part(label, "pattern").is_some());
                self.plan.extend(std::mem::replace(&mut in_pattern, has_pattern).then_some(Task::Close));
                self.plan.extend(has_pattern.then_some(Task::Open));
            }
            let class = item.unwrapped().filter(|inner| inner.name() == "localTypeDeclaration");
            self.bind(class.and_then(|class| name_of(class.children().next_back()?)), TYPE);
            self.plan.push(Task::Visit(item));
            if self.has_instanceof {
                self.bind(matched_after(item), VARIABLE);
            }
        }
        self.plan.extend(in_pattern.then_some(Task::Close));
    }

    fn case_label(&mut self, label: Node<'t>) {
        for item in label.children() {
            let is_constant = is_dotted(item.innermost()) && role_of(item) == Some(Role::Value);
            self.plan.push(if is_constant { Task::Refer(item, Role::CaseLabel) } else { Task::Visit(item) });
            match item.name() {
                "pattern" => self.bind(variables_of(item), VARIABLE),
                "guard" => self.bind_matched(item.children().next_back(), true),
                _ => {}
            }
        }
    }

    /// Plans `node` if it is an expression that decides where the variables of patterns are in scope.
    pub(super) fn condition(&mut self, node: Node<'t>) -> bool {
        match node.name() {
            _ if !self.has_instanceof => return false,
            "relationalExpression" => {
                self.children(node);
                self.scoped(|walk| walk.bind(parts(node, "pattern").flat_map(variables_of), VARIABLE));
            }
            rule @ ("conditionalAndExpression" | "conditionalOrExpression") => {
                let links = std::iter::successors(Some(node), |link| {
                    Some(link.children().next()?.innermost()).filter(|left| left.name() == rule)
                });
                let links: Vec<_> = links.collect();
                let rights = links.iter().rev().filter_map(|link| link.children().next_back());
                let operands: Vec<_> =
                    links.last().and_then(|link| link.children().next()).into_iter().chain(rights).collect();
                let goes_on_when = rule == "conditionalAndExpression";
                self.scoped(|walk| {
                    for (index, &operand) in operands.iter().enumerate() {
                        walk.bind_matched(index.checked_sub(1).map(|before| operands[before]), goes_on_when);
                        walk.plan.push(Task::Visit(operand));
                    }
                });
                // Two operands must not match one name for the other value either.
                self.scoped(|walk| {
                    operands.iter().for_each(|&operand| walk.bind_matched(Some(operand), !goes_on_when))
                });
            }
            "conditionalExpression" | "constantExpression" => {
                let mut operands = node.children().filter(|it| !it.is_token());
                let condition = operands.next();
                self.plan.extend(condition.map(Task::Visit));
                operands
                    .zip([true, false])
                    .for_each(|(branch, when)| self.guarded(condition, when, [branch]));
            }
            _ => return false,
        }
        true
    }

    fn bind_matched(&mut self, condition: Option<Node<'t>>, when: bool) {
        let condition = condition.filter(|_| self.has_instanceof);
        self.bind(condition.into_iter().flat_map(|condition| matched_when(condition, when)), VARIABLE);
    }

    /// Visits `code` where `condition` is known to have the value `when`.
    fn guarded(&mut self, condition: Option<Node<'t>>, when: bool, code: impl IntoIterator<Item = Node<'t>>) {
        self.scoped(|walk| {
            walk.bind_matched(condition, when);
            walk.plan.extend(code.into_iter().map(Task::Visit));
        });
    }
}
