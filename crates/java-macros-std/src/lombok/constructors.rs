//! `@NoArgsConstructor`, `@RequiredArgsConstructor` and `@AllArgsConstructor`.

use java_macros::{DeclarationKind, Type};

use super::class::{Class, Field, listed};
use super::usage::{Options, Outcome, Usage, misuse};

const NAMES: [&str; 3] = ["NoArgsConstructor", "RequiredArgsConstructor", "AllArgsConstructor"];

pub(super) fn is_required(field: &Field) -> bool {
    field.is_ordinary() && !field.is_initialised() && (field.is_final || field.is_non_null)
}

/// Whether the user has written a constructor, or asked for one by name.
pub(super) fn has_constructor(usage: &Usage<'_, '_>, class: &Class) -> bool {
    class.members.iter().any(|it| it.kind() == DeclarationKind::Constructor)
        || NAMES.iter().any(|name| usage.find(&class.declaration, name).is_some())
}

pub(super) fn expand(usage: &mut Usage<'_, '_>) -> Outcome {
    let (target, class) = (
        usage.target(&[DeclarationKind::Class, DeclarationKind::Enum], "a class or an enum")?,
        Class::of(usage)?,
    );
    let options = Options(Some(&usage.annotation));
    let Some(access) = options.access("access")? else { return Ok(()) };
    let takes: fn(&Field) -> bool = match usage.name {
        "AllArgsConstructor" => Field::is_assignable,
        "RequiredArgsConstructor" => is_required,
        _ => |_| false,
    };
    let mut unset =
        class.fields.iter().filter(|it| it.is_assignable() && it.is_final && !it.has_default && !takes(it));
    if let (Some(field), false) = (unset.next(), options.is("force")?) {
        return Err(misuse(format!(
            "it would not set the final field `{}`; `force = true` sets it to zero or null",
            field.name
        )));
    }
    let text = constructor(&class, takes, access, &options.name("staticName")?.unwrap_or_default());
    usage.add_members(target, &text)
}

/// With a `factory`, the constructor is private, and a static method of that name has the `access`.
pub(super) fn constructor(class: &Class, takes: fn(&Field) -> bool, access: &str, factory: &str) -> String {
    let (taken, name): (Vec<&Field>, _) =
        (class.fields.iter().filter(|it| takes(it)).collect(), class.name());
    let parameters = listed(taken.iter().map(|it| it.parameter()));
    let own_access = if class.is_enum() || !factory.is_empty() { "private " } else { access };
    let mut text = format!("{own_access}{name}({parameters}) {{ ");
    text.extend(taken.iter().map(|it| it.null_check()));
    for field in class.fields.iter().filter(|it| it.is_assignable()) {
        let value = match &field.kind {
            _ if takes(field) => field.name.clone(),
            _ if field.has_default => default_of(class, field),
            _ if !field.is_final => continue,
            Type::Primitive("boolean") => "false".into(),
            Type::Primitive(_) => "0".into(),
            _ => "null".into(),
        };
        text += &format!("this.{} = {value}; ", field.name);
    }
    text += "} ";
    if !factory.is_empty() {
        let (own, arguments) = (class.own_type(), listed(taken.iter().map(|it| &it.name)));
        text += &format!(
            "{access}static {}{own} {factory}({parameters}) {{ return new {own}({arguments}); }} ",
            class.type_parameters()
        );
    }
    text
}

/// A call of the method into which `@Builder.Default` has put the initial value of `field`.
pub(super) fn default_of(class: &Class, field: &Field) -> String {
    format!("{}.{}$default${}()", class.name(), class.type_arguments(), field.name)
}
