//! The rules of caxap's grammar that this one folds into others.

/// The rule to use in place of `name`, if that is a rule of caxap which this grammar does not have.
pub fn replacement_rule(name: &str) -> Option<&'static str> {
    const FAMILIES: [&str; 6] =
        ["nested", "topLevel", "interface", "class", "abstractMethod", "accessibility"];
    let in_family = FAMILIES.iter().any(|family| name.starts_with(family));
    Some(match name {
        "abstractClassDeclaration" => "classDeclaration",
        "abstractClassBody" => "classBody",
        "abstractClassMemberDeclaration" => "classMemberDeclaration",
        "classDeclarationPrefix" | "abstractClassDeclarationPrefix" | "accessibilityRestricter" => "modifier",
        "fullPrelude" => "prelude",
        _ if in_family && (name.ends_with("Modifier") || name.ends_with("Modifiers")) => "modifier",
        _ => return None,
    })
}
