//! `@ToString`.

use java_macros::DeclarationKind;

use super::class::{Class, shown, string_literal};
use super::included::included;
use super::usage::{Options, Outcome, Usage};

pub(super) fn expand(usage: &mut Usage<'_, '_>) -> Outcome {
    let target = usage.target(&[DeclarationKind::Class, DeclarationKind::Enum], "a class or an enum")?;
    let (class, annotation) = (Class::of(usage)?, usage.annotation.clone());
    let method = method(usage, &class, Options(Some(&annotation)))?;
    usage.add_members(target, &method)
}

pub(super) fn method(usage: &mut Usage<'_, '_>, class: &Class, options: Options<'_>) -> Outcome<String> {
    let has_names = options.flag("includeFieldNames")? != Some(false);
    let mut parts = Vec::from_iter(
        options.is("callSuper")?.then(|| ("super=".to_owned(), "super.toString()".to_owned())),
    );
    for it in included(usage, class, "ToString", options)? {
        parts.push((
            if has_names { it.label + "=" } else { String::new() },
            shown(&format!("this.{}", it.reading), &it.kind),
        ));
    }
    if class.method(&["toString"], 0).is_some() {
        return Ok(String::new());
    }
    Ok(match (class.is_enum(), parts.is_empty()) {
        (true, true) => returning(&format!("\"{}.\" + this.name()", class.nested_name())),
        (true, false) => {
            returning(&format!("\"{}.\" + this.name() + {}", class.nested_name(), sum("", &parts)))
        }
        (false, _) => returning(&sum(&class.nested_name(), &parts)),
    })
}

pub(super) fn returning(text: &str) -> String {
    format!("@java.lang.Override public java.lang.String toString() {{ return {text}; }} ")
}

/// An expression for `name(label value, …)`.
pub(super) fn sum(name: &str, parts: &[(String, String)]) -> String {
    let (mut text, mut before) = (String::new(), format!("{name}("));
    for (label, value) in parts {
        text += &format!("{} + {value} + ", string_literal(&(before + label)));
        before = ", ".into();
    }
    text + &string_literal(&if parts.is_empty() { before + ")" } else { ")".into() })
}
