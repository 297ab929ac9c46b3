//! `@Getter`, `@Setter` and `@With`.

use std::collections::BTreeSet;

use java_macros::DeclarationKind::{self, Enum, Record, RecordComponent};

use super::class::{Class, Field, listed};
use super::usage::{Options, Outcome, Usage, misuse};

/// How the three differ.
pub(super) struct Accessor {
    annotation: &'static str,
    verb: &'static str,
    arity: usize,
    /// Why a field can have none, if so.
    objection: fn(&Field) -> Option<&'static str>,
    /// All after the access modifier, given the method's name.
    write: fn(&Class, &Field, &str) -> String,
}

pub(super) const GETTER: Accessor = Accessor {
    annotation: "Getter",
    verb: "get",
    arity: 0,
    objection: |_| None,
    write: |_, Field { name, kind, is_static, .. }, method| match is_static {
        true => format!("static {kind} {method}() {{ return {name}; }}"),
        false => format!("{kind} {method}() {{ return this.{name}; }}"),
    },
};

pub(super) const SETTER: Accessor = Accessor {
    annotation: "Setter",
    verb: "set",
    arity: 1,
    objection: |field| field.is_final.then_some("final"),
    write: |class, field @ Field { name, .. }, method| {
        let (modifier, owner) = if field.is_static { ("static ", class.name()) } else { ("", "this") };
        format!(
            "{modifier}void {method}({}) {{ {}{owner}.{name} = {name}; }}",
            field.parameter(),
            field.null_check()
        )
    },
};

const WITHER: Accessor = Accessor {
    annotation: "With",
    verb: "with",
    arity: 1,
    objection: |field| (!field.is_assignable()).then_some("not set by a constructor"),
    write: |class, field @ Field { name, .. }, method| {
        let (own, parameter) = (class.own_type(), field.parameter());
        if class.declaration.is("abstract") {
            return format!("abstract {own} {method}({parameter});");
        }
        let argument = |it: &Field| if it.name == *name { name.clone() } else { format!("this.{}", it.name) };
        let arguments = listed(class.fields.iter().filter(|it| it.is_assignable()).map(argument));
        format!(
            "{own} {method}({parameter}) {{ {}return this.{name} == {name} ? this : new {own}({arguments}); }}",
            field.null_check()
        )
    },
};

impl Accessor {
    fn method(&self, class: &Class, field: &Field, access: &str) -> Option<(String, String)> {
        let mut names = field.method_names(self.verb);
        let text =
            class.method(&names, self.arity).is_none().then(|| (self.write)(class, field, &names[0]))?;
        Some((names.swap_remove(0), format!("{}{access}{text} ", field.deprecation())))
    }

    /// The methods for the fields that have no such annotation of their own.
    pub(super) fn for_class(
        &self,
        usage: &Usage<'_, '_>,
        class: &Class,
        options: Options<'_>,
    ) -> Outcome<String> {
        let (Some(access), mut seen) = (options.access("value")?, BTreeSet::new()) else {
            return Ok(String::new());
        };
        let is_covered = |it: &&Field| {
            it.is_ordinary()
                && (self.objection)(it).is_none()
                && usage.find(&it.declaration, self.annotation).is_none()
        };
        let methods =
            class.fields.iter().filter(is_covered).filter_map(|field| self.method(class, field, access));
        Ok(methods.filter(|(name, _)| seen.insert(name.to_lowercase())).map(|(_, text)| text).collect())
    }

    fn expand(&self, usage: &mut Usage<'_, '_>, kinds: &[DeclarationKind], places: &str) -> Outcome {
        let (target, class, annotation) =
            (usage.target(kinds, places)?, Class::of(usage)?, usage.annotation.clone());
        if target.is_type() {
            return usage.add_members(target, &self.for_class(usage, &class, Options(Some(&annotation)))?);
        } else if matches!(
            class.declaration.kind(),
            DeclarationKind::Interface | DeclarationKind::AnnotationType
        ) {
            return Err(misuse("it cannot stand in an interface"));
        }
        let (Some(access), mut methods) = (Options(Some(&annotation)).access("value")?, String::new()) else {
            return Ok(());
        };
        for field in
            usage.targets.iter().filter_map(|target| class.fields.iter().find(|it| it.name == target.name()))
        {
            if let Some(why) = (self.objection)(field) {
                return Err(misuse(format!("`{}` is {why}", field.name)));
            }
            methods.extend(self.method(&class, field, access).map(|(_, text)| text));
        }
        usage
            .add_members(if target.kind() == RecordComponent { &class.declaration } else { target }, &methods)
    }
}

pub(super) fn getter(usage: &mut Usage<'_, '_>) -> Outcome {
    GETTER.expand(
        usage,
        &[DeclarationKind::Class, Enum, DeclarationKind::Field],
        "a class, an enum or a field",
    )
}

pub(super) fn setter(usage: &mut Usage<'_, '_>) -> Outcome {
    SETTER.expand(usage, &[DeclarationKind::Class, DeclarationKind::Field], "a class or a field")
}

pub(super) fn with(usage: &mut Usage<'_, '_>) -> Outcome {
    WITHER.expand(
        usage,
        &[DeclarationKind::Class, Record, DeclarationKind::Field, RecordComponent],
        "a class, a record or a field",
    )
}
