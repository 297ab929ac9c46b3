//! Finds the names that declarations give.

use peg_core::Node;

use super::members::Member;
use crate::syntax::rule;

pub(super) fn part<'t>(node: Node<'t>, rule: &str) -> Option<Node<'t>> {
    node.children().find(|child| child.name() == rule)
}

pub(super) fn parts<'t>(node: Node<'t>, rule: &'static str) -> impl Iterator<Item = Node<'t>> {
    node.children().filter(move |child| child.name() == rule)
}

/// The identifier that `declaration` declares. `_` is none.
pub(super) fn name_of(declaration: Node<'_>) -> Option<Node<'_>> {
    let inner = declaration.innermost();
    if inner.is_token() {
        return Some(inner).filter(|token| token.name() == rule::IDENTIFIER);
    }
    let holds_name = |part: &Node<'_>| {
        matches!(
            part.name(),
            rule::IDENTIFIER | rule::VARIABLE_DECLARATOR_ID | rule::METHOD_DECLARATION_PREFIX
        )
    };
    inner.children().find(holds_name).and_then(name_of)
}

pub(super) fn is_type_declaration(rule: &str) -> bool {
    matches!(
        rule,
        rule::CLASS_DECLARATION
            | rule::INTERFACE_DECLARATION
            | rule::ENUM_DECLARATION
            | rule::RECORD_DECLARATION
            | rule::ANNOTATION_TYPE_DECLARATION
    )
}

pub(crate) fn is_class_body(rule: &str) -> bool {
    matches!(
        rule,
        rule::CLASS_BODY
            | rule::INTERFACE_BODY
            | rule::ENUM_BODY
            | rule::RECORD_BODY
            | rule::ANNOTATION_TYPE_BODY
    )
}

/// The matches of `classType` after its `extends` and `implements`.
pub(super) fn supertypes_of(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    parts(declaration, rule::CLASS_TYPE)
}

/// A member of a class.
pub(super) struct Declared<'t> {
    pub(super) name: Node<'t>,
    pub(super) member: Member,
    pub(super) declaration: Node<'t>,
    modifiers: Option<Node<'t>>,
}

impl Declared<'_> {
    /// Whether it has the modifier whose token is `rule`.
    pub(super) fn has(&self, rule: &str) -> bool {
        self.modifiers.is_some_and(|all| all.children().any(|one| one.innermost().name() == rule))
    }
}

/// The members of `body`, which is that of a class or a whole file.
pub(super) fn declared_in(body: Node<'_>) -> Vec<Declared<'_>> {
    let mut found = Vec::new();
    for child in body.children() {
        let modifiers = child.innermost().children().next().filter(|first| first.name() == rule::MODIFIERS);
        let unmodified = modifiers.and_then(|_| child.innermost().children().next_back());
        let declaration = match child.innermost() {
            attribute if attribute.name() == rule::ANNOTATION_ATTRIBUTE_DECLARATION => attribute,
            _ => unmodified.unwrap_or(child).innermost(),
        };
        let member = match declaration.name() {
            _ if child.name() == rule::ENUM_CONSTANT => Member::EnumConstant,
            rule::FIELD_DECLARATION => Member::Field,
            rule::METHOD_DECLARATION
            | rule::ABSTRACT_METHOD_DECLARATION
            | rule::ANNOTATION_ATTRIBUTE_DECLARATION => Member::Method,
            rule if is_type_declaration(rule) => Member::Type,
            _ => continue,
        };
        let holders = parts(declaration, rule::VARIABLE_DECLARATOR)
            .chain((member != Member::Field).then_some(declaration));
        found.extend(holders.filter_map(name_of).map(|name| Declared {
            name,
            member,
            declaration,
            modifiers,
        }));
    }
    found
}
