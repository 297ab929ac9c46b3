//! `@Delegate`.

use std::collections::HashSet;

use java_macros::{CallSite, Declaration, DeclarationKind, Member, Type, TypeParameter};

use super::class::{Class, angled, listed};
use super::usage::{Options, Outcome, Usage, misuse};

/// What makes two methods the same: the name, and the erased types of the parameters.
type Signature = (String, Vec<Type>);

struct Erasure<'a> {
    site: &'a CallSite,
    /// Those of the classes around the annotation.
    variables: Vec<TypeParameter>,
}

impl Erasure<'_> {
    fn resolved(&self, parameters: Vec<TypeParameter>) -> Vec<TypeParameter> {
        let mut all = parameters;
        all.iter_mut().flat_map(|it| &mut it.bounds).for_each(|bound| *bound = self.site.resolve(bound));
        all
    }

    fn of_member(&self, member: &Member) -> Signature {
        let variables = [&member.type_parameters[..], &self.variables].concat();
        (member.name.clone(), member.parameters.iter().flatten().map(|it| it.erased(&variables)).collect())
    }

    fn of_written(&self, method: &Declaration) -> Signature {
        let variables = [self.resolved(method.type_parameters()), self.variables.clone()].concat();
        let erased = |mut written: Type| {
            let mut item = &mut written;
            while let Type::Array(inner) = item {
                item = inner;
            }
            *item = match item.name() {
                Some(name) if variables.iter().any(|it| it.name == name) => Type::Variable(name.into()),
                _ => self.site.resolve(item),
            };
            written.erased(&variables)
        };
        (
            method.name().into(),
            method.parameters().iter().filter_map(Declaration::written_type).map(erased).collect(),
        )
    }
}

pub(super) fn expand(usage: &mut Usage<'_, '_>) -> Outcome {
    let (target, class) = (
        usage.target(&[DeclarationKind::Field, DeclarationKind::Method], "a field or a method")?,
        Class::of(usage)?,
    );
    if target.is("static") || !target.parameters().is_empty() || usage.targets.len() > 1 {
        return Err(misuse("it needs one field, or a method with no parameters, and not a static one"));
    }
    let (site, options) = (&usage.site, Options(Some(&usage.annotation)));
    let mut erasure = Erasure { site, variables: Vec::new() };
    erasure.variables = erasure.resolved(site.declarations().flat_map(|it| it.type_parameters()).collect());
    let methods_of = |types: Vec<Type>| -> Outcome<Vec<Member>> {
        let members =
            types.iter().map(|it| site.members(&site.resolve(it))).collect::<Outcome<Vec<_>>>()?.concat();
        Ok(members
            .into_iter()
            .filter(|it| it.parameters.is_some() && it.name != "<init>" && !it.is("static"))
            .collect())
    };
    let excluded =
        options.classes("excludes")?.into_iter().flatten().chain(Type::parse("java.lang.Object")).collect();
    let mut taken: HashSet<Signature> =
        methods_of(excluded)?.iter().map(|it| erasure.of_member(it)).collect();
    taken.extend(
        class
            .members
            .iter()
            .filter(|it| it.kind() == DeclarationKind::Method)
            .map(|it| erasure.of_written(it)),
    );
    taken.insert(("canEqual".into(), Vec::from_iter(Type::parse("java.lang.Object"))));
    for field in &class.fields {
        for (name, verb, count) in [("Getter", "get", 0), ("Setter", "set", 1)] {
            let parameters = || vec![site.resolve(&field.kind).erased(&erasure.variables); count];
            taken.extend(
                class
                    .accessor_access(usage, field, name)?
                    .map(|_| (field.method_names(verb).swap_remove(0), parameters())),
            );
        }
    }
    let types = options
        .classes("types")?
        .filter(|all| !all.is_empty())
        .unwrap_or_else(|| Vec::from_iter(target.written_type()));
    if types.iter().any(|it| matches!(it, Type::Primitive(_) | Type::Array(_))) {
        return Err(misuse("it needs a class or an interface to delegate to"));
    }
    let receiver =
        format!("this.{}{}", target.name(), if target.kind() == DeclarationKind::Method { "()" } else { "" });
    let methods =
        methods_of(types)?.into_iter().filter(|it| it.is("public") && taken.insert(erasure.of_member(it)));
    let text: String = methods.map(|it| forwarding(&it, &receiver)).collect();
    usage.add_members(target, &text)
}

fn forwarding(method: &Member, receiver: &str) -> String {
    let (Member { name, result, exceptions, type_parameters, .. }, types) =
        (method, method.parameters.as_deref().unwrap_or_default());
    let parameter = |(index, kind): (usize, &Type)| match kind {
        Type::Array(item) if method.is_varargs() && index + 1 == types.len() => {
            format!("final {item}... arg{index}")
        }
        _ => format!("final {kind} arg{index}"),
    };
    let throws =
        if exceptions.is_empty() { String::new() } else { format!(" throws {}", listed(exceptions)) };
    format!(
        "@java.lang.SuppressWarnings(\"all\") public {}{result} {name}({}){throws} {{ {}{receiver}.{}{name}({}); }} ",
        angled(type_parameters),
        listed(types.iter().enumerate().map(parameter)),
        if *result == Type::Primitive("void") { "" } else { "return " },
        angled(type_parameters.iter().map(|it| &it.name)),
        listed((0..types.len()).map(|index| format!("arg{index}"))),
    )
}
