//! `@Data` and `@Value`, which stand for those of several annotations that the class does not have itself.

use java_macros::DeclarationKind;

use super::accessors::{GETTER, SETTER};
use super::class::{Class, Field};
use super::constructors::{constructor, has_constructor, is_required};
use super::usage::{Options, Outcome, Usage, misuse};
use super::{equality, to_string};

pub(super) fn data(usage: &mut Usage<'_, '_>) -> Outcome {
    if usage.find(usage.target(&[DeclarationKind::Class], "a class")?, "Value").is_some() {
        return Err(misuse("a class cannot be both `@Data` and `@Value`"));
    }
    add_all(usage, is_required)
}

pub(super) fn value(usage: &mut Usage<'_, '_>) -> Outcome {
    let (target, class) = (usage.target(&[DeclarationKind::Class], "a class")?, Class::of(usage)?);
    target.add_modifier(usage.call, "final");
    for field in class.fields.iter().filter(|it| it.is_ordinary()).map(|it| &it.declaration) {
        if !field.is("public") && !field.is("protected") {
            field.add_modifier(usage.call, "private");
        }
        field.add_modifier(usage.call, "final");
    }
    add_all(usage, Field::is_assignable)
}

fn add_all(usage: &mut Usage<'_, '_>, takes: fn(&Field) -> bool) -> Outcome {
    let (class, factory) =
        (Class::of(usage)?, Options(Some(&usage.annotation)).name("staticConstructor")?.unwrap_or_default());
    let [builder, getter, setter, equality, text] =
        ["Builder", "Getter", "Setter", "EqualsAndHashCode", "ToString"]
            .map(|name| usage.find(&class.declaration, name).is_none());
    let mut members = String::new();
    if builder && !has_constructor(usage, &class) {
        members += &constructor(&class, takes, "public ", &factory);
    } else if !factory.is_empty() {
        usage.warn("`staticConstructor` has no effect, since the class gets its constructor in another way");
    }
    members.extend(getter.then(|| GETTER.for_class(usage, &class, Options(None))).transpose()?);
    members.extend(setter.then(|| SETTER.for_class(usage, &class, Options(None))).transpose()?);
    members.extend(equality.then(|| equality::methods(usage, &class, Options(None))).transpose()?);
    members.extend(text.then(|| to_string::method(usage, &class, Options(None))).transpose()?);
    usage.add_members(&class.declaration, &members)
}
