//! The scopes of statements, and of the conditions that match patterns.

use peg_core::Node;

use super::plan::{ScopeTask, ScopeWalk, is_dotted, role_of};
use crate::classes::declarations::{name_of, part, parts};
use crate::classes::{LABEL, TYPE, VARIABLE};
use crate::names::flow::{matched_after, matched_when, variables_of};
use crate::names::site::NameRole;
use crate::syntax::rule;

impl<'t> ScopeWalk<'t, '_> {
    /// Plans `node` if it is a statement with scopes of its own, or a part of one.
    pub(super) fn statement(&mut self, outer: Node<'t>, node: Node<'t>) -> bool {
        let visit = |rule: &str| part(node, rule).map(ScopeTask::Visit);
        match node.name() {
            rule::BLOCK | rule::CONSTRUCTOR_BODY => self.scoped(|walk| walk.sequence(node.children())),
            rule::SWITCH_STATEMENT | rule::SWITCH_EXPRESSION => {
                let items = node.children().flat_map(|item| match item.name() {
                    rule::SWITCH_BLOCK_STMT_GROUP => item.children().collect(),
                    _ => vec![item],
                });
                self.scoped(|walk| walk.sequence(items));
            }
            rule::CASE_LABEL => self.case_label(node),
            rule::LOCAL_VARIABLE_DECLARATION => {
                for child in node.children() {
                    let name =
                        Some(child).filter(|it| it.name() == rule::VARIABLE_DECLARATOR).and_then(name_of);
                    self.plan.extend(name.map(|name| ScopeTask::Local(name, VARIABLE, child.span().end)));
                    self.plan.push(ScopeTask::Visit(child));
                }
            }
            rule::RESOURCE_DECLARATION if let Some(parameter) = part(node, rule::FORMAL_PARAMETER) => {
                self.children(parameter);
                self.plan.extend(
                    name_of(parameter).map(|name| ScopeTask::Local(name, VARIABLE, outer.span().end)),
                );
                self.plan.extend(visit(rule::EXPRESSION));
            }
            rule::IF_STATEMENT | rule::WHILE_STATEMENT => {
                self.plan.extend(visit(rule::PAR_EXPRESSION));
                for (branch, when) in parts(node, rule::STATEMENT).zip([true, false]) {
                    self.guarded(part(node, rule::PAR_EXPRESSION), when, [branch]);
                }
            }
            rule::FOR_STATEMENT => self.scoped(|walk| {
                walk.plan.extend([rule::FOR_INIT, rule::EXPRESSION].into_iter().filter_map(visit));
                walk.guarded(
                    part(node, rule::EXPRESSION),
                    true,
                    parts(node, rule::FOR_UPDATE).chain(parts(node, rule::STATEMENT)),
                );
            }),
            rule::FOR_EACH_STATEMENT => {
                self.plan.extend(visit(rule::EXPRESSION));
                self.scoped(|walk| {
                    walk.plan.extend(
                        node.children().filter(|it| it.name() != rule::EXPRESSION).map(ScopeTask::Visit),
                    )
                });
            }
            rule::TRY_WITH_RESOURCES_STATEMENT => {
                let (handlers, guarded): (Vec<_>, Vec<_>) = node
                    .children()
                    .partition(|it| matches!(it.name(), rule::CATCH_BLOCK | rule::FINALLY_BLOCK));
                self.guarded(None, true, guarded);
                self.plan.extend(handlers.into_iter().map(ScopeTask::Visit));
            }
            rule::CATCH_BLOCK => self.scoped(|walk| {
                walk.bind(name_of(node), VARIABLE);
                walk.children(node);
            }),
            rule::LABELED_STATEMENT => self.scoped(|walk| {
                walk.bind(name_of(node), LABEL);
                walk.children(node);
            }),
            rule::BREAK_STATEMENT | rule::CONTINUE_STATEMENT => {
                self.plan.extend(name_of(node).map(|name| ScopeTask::ReferLocally(name, LABEL)))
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
            if item.name() == rule::SWITCH_LABEL {
                let has_pattern =
                    part(item, rule::CASE_LABEL).is_some_and(|label| part(label, rule::PATTERN).is_some());
                self.plan.extend(std::mem::replace(&mut in_pattern, has_pattern).then_some(ScopeTask::Close));
                self.plan.extend(has_pattern.then_some(ScopeTask::Open));
            }
            let class = item.unwrapped().filter(|inner| inner.name() == rule::LOCAL_TYPE_DECLARATION);
            self.bind(class.and_then(|class| name_of(class.children().next_back()?)), TYPE);
            self.plan.push(ScopeTask::Visit(item));
            if self.has_instanceof {
                self.bind(matched_after(item), VARIABLE);
            }
        }
        self.plan.extend(in_pattern.then_some(ScopeTask::Close));
    }

    fn case_label(&mut self, label: Node<'t>) {
        for item in label.children() {
            let is_constant = is_dotted(item.innermost()) && role_of(item) == Some(NameRole::Value);
            self.plan.push(if is_constant {
                ScopeTask::Refer(item, NameRole::CaseLabel)
            } else {
                ScopeTask::Visit(item)
            });
            match item.name() {
                rule::PATTERN => self.bind(variables_of(item), VARIABLE),
                rule::GUARD => self.bind_matched(item.children().next_back(), true),
                _ => {}
            }
        }
    }

    /// Plans `node` if it is an expression that decides where the variables of patterns are in scope.
    pub(super) fn condition(&mut self, node: Node<'t>) -> bool {
        match node.name() {
            _ if !self.has_instanceof => return false,
            rule::RELATIONAL_EXPRESSION => {
                self.children(node);
                self.scoped(|walk| walk.bind(parts(node, rule::PATTERN).flat_map(variables_of), VARIABLE));
            }
            rule @ (rule::CONDITIONAL_AND_EXPRESSION | rule::CONDITIONAL_OR_EXPRESSION) => {
                let links = std::iter::successors(Some(node), |link| {
                    Some(link.children().next()?.innermost()).filter(|left| left.name() == rule)
                });
                let links: Vec<_> = links.collect();
                let rights = links.iter().rev().filter_map(|link| link.children().next_back());
                let operands: Vec<_> =
                    links.last().and_then(|link| link.children().next()).into_iter().chain(rights).collect();
                let goes_on_when = rule == rule::CONDITIONAL_AND_EXPRESSION;
                self.scoped(|walk| {
                    for (index, &operand) in operands.iter().enumerate() {
                        walk.bind_matched(index.checked_sub(1).map(|before| operands[before]), goes_on_when);
                        walk.plan.push(ScopeTask::Visit(operand));
                    }
                });
                // Two operands must not match one name for the other value either.
                self.scoped(|walk| {
                    operands.iter().for_each(|&operand| walk.bind_matched(Some(operand), !goes_on_when))
                });
            }
            rule::CONDITIONAL_EXPRESSION | rule::CONSTANT_EXPRESSION => {
                let mut operands = node.children().filter(|it| !it.is_token());
                let condition = operands.next();
                self.plan.extend(condition.map(ScopeTask::Visit));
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
            walk.plan.extend(code.into_iter().map(ScopeTask::Visit));
        });
    }
}
