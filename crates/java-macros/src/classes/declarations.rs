//! Finds the names that declarations give.

use peg_core::Node;

use super::class::MemberKind;
use crate::syntax::rule;

pub(crate) fn part<'t>(node: Node<'t>, rule: &str) -> Option<Node<'t>> {
    node.children().find(|child| child.name() == rule)
}

pub(crate) fn parts<'t>(node: Node<'t>, rule: &'static str) -> impl Iterator<Item = Node<'t>> {
    node.children().filter(move |child| child.name() == rule)
}

/// The identifier that `declaration` declares. `_` is none.
pub(crate) fn name_of(declaration: Node<'_>) -> Option<Node<'_>> {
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

pub(crate) fn is_type_declaration(rule: &str) -> bool {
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
pub(crate) fn supertypes_of(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    parts(declaration, rule::CLASS_TYPE)
}

pub(crate) fn text_of(token: Node<'_>) -> &str {
    token.without_trailing(rule::SPACING).0
}

/// The identifiers of a class type, without its annotations and its type arguments.
pub(crate) fn names_in(class: Node<'_>) -> Vec<Node<'_>> {
    let names = class.children().flat_map(|child| match child.name() {
        rule::QUALIFIED_IDENTIFIER => parts(child, rule::IDENTIFIER).collect(),
        rule::IDENTIFIER => vec![child],
        _ => Vec::new(),
    });
    names.collect()
}

pub(crate) fn dotted_name(class: Node<'_>) -> String {
    names_in(class).into_iter().map(text_of).collect::<Vec<_>>().join(".")
}

/// The names of the components of `declaration`, if it is a record.
pub(crate) fn components_of(declaration: Node<'_>) -> Vec<Node<'_>> {
    let header = part(declaration, rule::RECORD_HEADER).into_iter().flat_map(Node::children);
    header
        .filter(|it| matches!(it.name(), rule::RECORD_COMPONENT | rule::IDENTIFIER))
        .filter_map(name_of)
        .collect()
}

/// A member of a class.
pub(crate) struct Declared<'t> {
    pub(crate) name: Node<'t>,
    pub(crate) kind: MemberKind,
    pub(crate) declaration: Node<'t>,
    /// The child of the class's body that holds it.
    pub(crate) whole: Node<'t>,
    pub(crate) modifiers: Option<Node<'t>>,
}

impl Declared<'_> {
    /// Whether it has the modifier whose token is `rule`.
    pub(crate) fn has(&self, rule: &str) -> bool {
        self.modifiers.is_some_and(|all| all.children().any(|one| one.innermost().name() == rule))
    }
}

/// The members of `body`, which is that of a class or a whole file.
pub(crate) fn declared_in(body: Node<'_>) -> Vec<Declared<'_>> {
    let mut found = Vec::new();
    for child in body.children() {
        let modifiers = child.innermost().children().next().filter(|first| first.name() == rule::MODIFIERS);
        let unmodified = modifiers.and_then(|_| child.innermost().children().next_back());
        let declaration = match child.innermost() {
            attribute if attribute.name() == rule::ANNOTATION_ATTRIBUTE_DECLARATION => attribute,
            _ => unmodified.unwrap_or(child).innermost(),
        };
        let kind = match declaration.name() {
            _ if child.name() == rule::ENUM_CONSTANT => MemberKind::EnumConstant,
            rule::FIELD_DECLARATION => MemberKind::Field,
            rule::METHOD_DECLARATION
            | rule::ABSTRACT_METHOD_DECLARATION
            | rule::ANNOTATION_ATTRIBUTE_DECLARATION => MemberKind::Method,
            rule if is_type_declaration(rule) => MemberKind::Type,
            _ => continue,
        };
        let holders = parts(declaration, rule::VARIABLE_DECLARATOR)
            .chain((kind != MemberKind::Field).then_some(declaration));
        found.extend(holders.filter_map(name_of).map(|name| Declared {
            name,
            kind,
            declaration,
            whole: child,
            modifiers,
        }));
    }
    found
}
