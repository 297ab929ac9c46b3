//! `@EqualsAndHashCode`. The numbers in the hash are Lombok's, so that the order of a `HashMap` stays as it was.

use java_macros::{Declaration, DeclarationKind, Type};

use super::class::{Class, angled};
use super::included::{Included, included};
use super::usage::{Options, Outcome, Usage, misuse};

pub(super) fn expand(usage: &mut Usage<'_, '_>) -> Outcome {
    let target = usage.target(&[DeclarationKind::Class], "a class")?;
    let (class, annotation) = (Class::of(usage)?, usage.annotation.clone());
    let methods = methods(usage, &class, Options(Some(&annotation)))?;
    usage.add_members(target, &methods)
}

pub(super) fn methods(usage: &mut Usage<'_, '_>, class: &Class, options: Options<'_>) -> Outcome<String> {
    let (calls_super, members) =
        (options.flag("callSuper")?, included(usage, class, "EqualsAndHashCode", options)?);
    match [class.method(&["equals"], 1), class.method(&["hashCode"], 0)] {
        [None, None] => {}
        [Some(_), Some(_)] => return Ok(String::new()),
        _ => {
            usage.warn("the class has only one of `equals` and `hashCode`, and the other is not generated, since they must agree");
            return Ok(String::new());
        }
    }
    match (calls_super, class.has_superclass()) {
        (Some(true), false) => {
            return Err(misuse("`callSuper` would call `Object`, for which no two objects are equal"));
        }
        (None, true) => usage.warn(
            "`equals` and `hashCode` leave the superclass out; say `@EqualsAndHashCode(callSuper = …)`",
        ),
        _ => {}
    }
    let is_final = class.declaration.is("final") || usage.find(&class.declaration, "Value").is_some();
    let (asks, calls_super) = (!is_final || class.has_superclass(), calls_super == Some(true));
    let (raw, any) = (type_of(class, false), type_of(class, true));
    let mut text = format!(
        "@java.lang.Override public boolean equals(final java.lang.Object o) {{ if (o == this) return true; if (!(o instanceof {raw})) return false; "
    );
    text.extend((asks || !members.is_empty()).then(|| format!("final {any} other = ({any}) o; ")));
    text.extend(asks.then_some("if (!other.canEqual((java.lang.Object) this)) return false; "));
    text.extend(calls_super.then_some("if (!super.equals(o)) return false; "));
    text.extend(members.iter().map(comparison));
    text += "return true; } ";
    if asks && class.method(&["canEqual"], 1).is_none() {
        text += &format!(
            "protected boolean canEqual(final java.lang.Object other) {{ return other instanceof {raw}; }} "
        );
    }
    text += &format!(
        "@java.lang.Override public int hashCode() {{ int result = {}; ",
        if calls_super { "super.hashCode()" } else { "1" }
    );
    text.extend(members.iter().map(hashing));
    Ok(text + "return result; } ")
}

/// The class, raw or with wildcards. An inner class of a generic one is generic too, so it is named through that.
fn type_of(class: &Class, has_wildcards: bool) -> String {
    let name = |it: &Declaration| {
        format!("{}{}", it.name(), angled(it.type_parameters().iter().filter(|_| has_wildcards).map(|_| "?")))
    };
    let (mut text, mut inner) = (name(&class.declaration), &class.declaration);
    for outer in class.outer.iter().take_while(|it| !it.name().is_empty()) {
        if inner.is("static")
            || inner.kind() != DeclarationKind::Class
            || outer.kind() == DeclarationKind::Interface
        {
            break;
        }
        (text, inner) = (format!("{}.{text}", name(outer)), outer);
    }
    text
}

fn comparison(Included { reading, kind, .. }: &Included) -> String {
    let both = format!("this.{reading}, other.{reading}");
    let differs = match kind {
        Type::Primitive("float") => format!("java.lang.Float.compare({both}) != 0"),
        Type::Primitive("double") => format!("java.lang.Double.compare({both}) != 0"),
        Type::Primitive(_) => format!("this.{reading} != other.{reading}"),
        Type::Array(item) if matches!(**item, Type::Primitive(_)) => {
            format!("!java.util.Arrays.equals({both})")
        }
        Type::Array(_) => format!("!java.util.Arrays.deepEquals({both})"),
        _ => {
            return format!(
                "{{ final java.lang.Object a = this.{reading}, b = other.{reading}; if (a == null ? b != null : !a.equals(b)) return false; }} "
            );
        }
    };
    format!("if ({differs}) return false; ")
}

fn hashing(Included { reading, kind, .. }: &Included) -> String {
    let value = format!("this.{reading}");
    let held = |kind: &str, value: &str, hash: &str| {
        format!("{{ final {kind} v = {value}; result = result * 59 + {hash}; }} ")
    };
    let hash = match kind {
        Type::Primitive("boolean") => format!("({value} ? 79 : 97)"),
        Type::Primitive("float") => format!("java.lang.Float.floatToIntBits({value})"),
        Type::Primitive("long") => return held("long", &value, "(int) (v >>> 32 ^ v)"),
        Type::Primitive("double") => {
            return held(
                "long",
                &format!("java.lang.Double.doubleToLongBits({value})"),
                "(int) (v >>> 32 ^ v)",
            );
        }
        Type::Primitive(_) => value,
        Type::Array(item) if matches!(**item, Type::Primitive(_)) => {
            format!("java.util.Arrays.hashCode({value})")
        }
        Type::Array(_) => format!("java.util.Arrays.deepHashCode({value})"),
        _ => return held("java.lang.Object", &value, "(v == null ? 43 : v.hashCode())"),
    };
    format!("result = result * 59 + {hash}; ")
}
