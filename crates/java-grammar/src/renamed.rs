//! The rules of caxap's grammar that this one folds into others.

use crate::rule;

/// The rule to use in place of `name`, if that is a rule of caxap which this grammar does not have.
///
/// ```
/// assert_eq!(java_grammar::replacement_rule("abstractClassBody"), Some("classBody"));
/// assert_eq!(java_grammar::replacement_rule("classBody"), None);
/// ```
pub fn replacement_rule(name: &str) -> Option<&'static str> {
    const FAMILIES: [&str; 6] =
        ["nested", "topLevel", "interface", "class", "abstractMethod", "accessibility"];
    let in_family = FAMILIES.iter().any(|family| name.starts_with(family));
    Some(match name {
        "abstractClassDeclaration" => rule::CLASS_DECLARATION,
        "abstractClassBody" => rule::CLASS_BODY,
        "abstractClassMemberDeclaration" => rule::CLASS_MEMBER_DECLARATION,
        "classDeclarationPrefix" | "abstractClassDeclarationPrefix" | "accessibilityRestricter" => {
            rule::MODIFIER
        }
        "fullPrelude" => rule::PRELUDE,
        _ if in_family && (name.ends_with("Modifier") || name.ends_with("Modifiers")) => rule::MODIFIER,
        _ => return None,
    })
}
