//! Which fields and methods `toString`, `equals` and `hashCode` use.

use std::cmp::Reverse;

use java_macros::{DeclarationKind, Type};

use super::class::Class;
use super::usage::{Options, Outcome, Usage, misuse};

const WRAPPERS: [&str; 8] = ["Boolean", "Byte", "Character", "Double", "Float", "Integer", "Long", "Short"];

pub(super) struct Included {
    pub(super) label: String,
    /// What follows `this.` to read it.
    pub(super) reading: String,
    pub(super) kind: Type,
    rank: i32,
}

/// `Include` and `Exclude` do nothing themselves.
pub(super) fn marker(usage: &mut Usage<'_, '_>) -> Outcome {
    let target = match usage.name.ends_with("Include") {
        true => usage.target(&[DeclarationKind::Field, DeclarationKind::Method], "a field or a method")?,
        false => usage.target(&[DeclarationKind::Field], "a field")?,
    };
    let (class, owner) = (Class::of(usage)?, usage.name.split('.').next().unwrap_or_default());
    if !target.parameters().is_empty() {
        return Err(misuse("the method must take no arguments"));
    } else if [owner, "Data", "Value"].iter().all(|name| usage.find(&class.declaration, name).is_none()) {
        usage.warn(format!("it has no effect, since the class has no `@{owner}`"));
    }
    Ok(())
}

/// `owner` is `ToString` or `EqualsAndHashCode`.
pub(super) fn included(
    usage: &mut Usage<'_, '_>,
    class: &Class,
    owner: &str,
    options: Options<'_>,
) -> Outcome<Vec<Included>> {
    let (of, excluded, is_equality) =
        (options.texts("of")?, options.texts("exclude")?.unwrap_or_default(), owner != "ToString");
    for name in
        of.iter().flatten().chain(&excluded).filter(|name| class.fields.iter().all(|it| it.name != **name))
    {
        usage.warn(format!("the class has no field `{name}`"));
    }
    let (only_marked, uses_getters) =
        (options.is("onlyExplicitlyIncluded")?, !options.is("doNotUseGetters")?);
    let (include, exclude) = (format!("{owner}.Include"), format!("{owner}.Exclude"));
    let (mut all, mut replaced, mut fields) = (Vec::new(), Vec::new(), class.fields.iter());
    for member in &class.members {
        let mark = Options(usage.find(member, &include));
        let named = mark
            .text(if is_equality { "replaces" } else { "name" })?
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| member.name().into());
        let (reading, kind) = match member.kind() {
            DeclarationKind::Field if let Some(field) = fields.next() => {
                let by_default =
                    || !only_marked && field.is_ordinary() && !(is_equality && member.is("transient"));
                let is_wanted =
                    mark.0.is_some() || of.as_ref().map_or_else(by_default, |of| of.contains(&field.name));
                if !is_wanted || usage.find(member, &exclude).is_some() || excluded.contains(&field.name) {
                    continue;
                }
                if uses_getters {
                    class.reading(usage, field)?
                } else {
                    (field.name.clone(), field.kind.clone())
                }
            }
            DeclarationKind::Method if let Some(kind) = mark.0.and_then(|_| member.written_type()) => {
                replaced.push(named.clone());
                (format!("{}()", member.name()), kind)
            }
            _ => continue,
        };
        // What is cheap to compare comes first.
        let cheapness = match member.written_type() {
            Some(Type::Primitive(_)) if is_equality => 1000,
            Some(Type::Class(name, _))
                if is_equality && WRAPPERS.contains(&name.trim_start_matches("java.lang.")) =>
            {
                800
            }
            _ => 0,
        };
        all.push((
            mark.0.is_some(),
            Included { label: named, reading, kind, rank: mark.number("rank")?.unwrap_or(cheapness) },
        ));
    }
    let kept = all.into_iter().filter(|(is_marked, it)| *is_marked || !replaced.contains(&it.label));
    let mut all: Vec<Included> = kept.map(|(_, it)| it).collect();
    all.sort_by_key(|it| Reverse(it.rank));
    Ok(all)
}
