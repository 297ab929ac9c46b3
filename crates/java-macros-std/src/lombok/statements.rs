//! The annotations that change the statements of a method: `@NonNull`, `@Cleanup` and `@SneakyThrows`.

use java_macros::{Declaration, DeclarationKind, Type};

use super::class::{Class, null_check};
use super::usage::{Options, Outcome, Usage, misuse};

/// Inference makes `T` unchecked, and the cast to it is erased.
const SNEAK: &str = "catch (final #2 failure) { throw new java.lang.Object() { @java.lang.SuppressWarnings(\"unchecked\") \
    <T extends java.lang.Throwable> java.lang.RuntimeException sneak(final java.lang.Throwable it) throws T { throw (T) it; } \
    }.<java.lang.RuntimeException>sneak(failure); }";

/// On a field it is for the other macros to read, and on a type or a method it only documents.
pub(super) fn non_null(usage: &mut Usage<'_, '_>) -> Outcome {
    let Some(target) = usage.targets.first() else { return Ok(()) };
    if matches!(target.written_type(), Some(Type::Primitive(_))) {
        usage.warn("it has no effect on a primitive type");
        return Ok(());
    }
    let holder = match target.kind() {
        _ if target.is_type() => return Err(misuse("it cannot stand on a class")),
        DeclarationKind::Parameter => {
            usage.site.method().filter(|it| it.parameters().iter().any(|it| it.code() == target.code()))
        }
        DeclarationKind::RecordComponent => return check_component(usage, target),
        _ => None,
    };
    match holder.filter(|it| it.body().is_some() && !checks_itself(it, target.name())) {
        Some(holder) => check_in(usage, &holder, target.name()),
        None => Ok(()),
    }
}

fn check_in(usage: &mut Usage<'_, '_>, holder: &Declaration, name: &str) -> Outcome {
    let check = usage.call.quote("blockStatement", "#1", &[null_check(name).trim_end().into()])?;
    holder.prepend(usage.call, check)
}

/// Whether one of the null checks that `method` starts with is for `name`.
fn checks_itself(method: &Declaration, name: &str) -> bool {
    let statements = method.body().into_iter().flat_map(|it| it.children()).skip(1);
    let texts = statements.map(|it| it.text().split_whitespace().collect::<String>());
    let checked = |text: String| {
        let tested = text
            .strip_prefix("if(")
            .and_then(|it| it.split_once("==null)"))
            .filter(|(_, rest)| rest.trim_start_matches('{').starts_with("throw"));
        let required = || {
            text.split_once("requireNonNull(")
                .or(text.split_once("checkNotNull("))?
                .1
                .split([',', ')'])
                .next()
        };
        tested.map(|(name, _)| name).or_else(required).map(String::from)
    };
    texts
        .skip_while(|it| it.starts_with("this(") || it.starts_with("super("))
        .map_while(checked)
        .any(|it| it == name)
}

/// The first such component adds the compact constructor for all.
fn check_component(usage: &mut Usage<'_, '_>, target: &Declaration) -> Outcome {
    let class = Class::of(usage)?;
    let components = || class.fields.iter().filter(|it| !it.is_static);
    let is_canonical = |it: &&Declaration| {
        it.kind() == DeclarationKind::Constructor
            && (it.code().rule_name() == Some("recordMemberDeclaration")
                || it
                    .parameters()
                    .iter()
                    .map(Declaration::written_type)
                    .eq(components().map(|it| Some(it.kind.clone()))))
    };
    if let Some(written) = class.members.iter().find(is_canonical) {
        // One that lists its parameters says itself which may be null.
        return if written.parameters().is_empty() {
            check_in(usage, written, target.name())
        } else {
            Ok(())
        };
    }
    let marked = components()
        .filter(|it| usage.find(&it.declaration, "NonNull").is_some() && !it.null_check().is_empty());
    let names: Vec<&str> = marked.map(|it| &*it.name).collect();
    if names.first() != Some(&target.name()) {
        return Ok(());
    }
    let text =
        format!("public {} {{ {}}}", class.name(), names.into_iter().map(null_check).collect::<String>());
    let constructor = usage.call.quote("recordMemberDeclaration", "#1", &[text.into()])?;
    class.declaration.add_members(usage.call, constructor)
}

pub(super) fn cleanup(usage: &mut Usage<'_, '_>) -> Outcome {
    let target = usage.target(&[DeclarationKind::LocalVariable], "a local variable")?;
    let method = Options(Some(&usage.annotation)).name("value")?.unwrap_or("close".into());
    if usage.targets.len() > 1 || target.initializer().is_none() || method.is_empty() {
        return Err(misuse("it needs one variable with an initial value, and the name of a method"));
    }
    target.wrap(usage.call, |call, rest| {
        call.quote(
            "statement",
            "try { #1 } finally { if (#2 != null) { #2.#3(); } }",
            &[rest.into(), target.name().into(), method.into()],
        )
    })
}

pub(super) fn sneaky_throws(usage: &mut Usage<'_, '_>) -> Outcome {
    let target = usage
        .target(&[DeclarationKind::Method, DeclarationKind::Constructor], "a method or a constructor")?;
    let classes = Options(Some(&usage.annotation)).classes("value")?.filter(|all| !all.is_empty());
    let classes =
        classes.map_or(vec!["java.lang.Throwable".into()], |all| all.iter().map(Type::to_string).collect());
    target.wrap(usage.call, |call, body| {
        classes.into_iter().try_fold(body, |inner, class| {
            call.quote("statement", &format!("try {{ #1 }} {SNEAK}"), &[inner.into(), class.into()])
        })
    })
}
