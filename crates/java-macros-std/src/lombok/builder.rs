//! `@Builder` and `@Builder.Default`.

use java_macros::macro_engine::{Edit, Match};
use java_macros::{Declaration, DeclarationKind, Type, TypeParameter};

use super::class::{Class, Field, angled, capitalised, listed, shown};
use super::constructors::{constructor, default_of, has_constructor};
use super::singular::Singular;
use super::to_string::{returning, sum};
use super::usage::{Options, Outcome, Usage, misuse};

/// What a builder calls in the end: a constructor or a method.
struct Goal {
    /// Its parameters.
    properties: Vec<(Field, Option<Singular>)>,
    type_parameters: Vec<TypeParameter>,
    result: String,
    /// The call up to its arguments.
    callee: String,
    exceptions: Vec<Type>,
    /// It needs an object of the class.
    is_instance: bool,
}

/// The options.
struct Names {
    class: String,
    /// With its type arguments.
    own_type: String,
    start: String,
    build: String,
    prefix: String,
    access: &'static str,
}

impl Names {
    fn setter(&self, name: &str) -> String {
        if self.prefix.is_empty() { name.into() } else { format!("{}{}", self.prefix, capitalised(name)) }
    }
}

fn goal_of(usage: &mut Usage<'_, '_>, class: &Class, target: &Declaration) -> Outcome<Goal> {
    let fields: Vec<Field> = match target.is_type() {
        true => class.fields.iter().filter(|it| it.is_assignable()).cloned().collect(),
        false => target.parameters().iter().map(|it| Field::read(usage, it)).collect::<Outcome<_>>()?,
    };
    for field in fields.iter().filter(|it| it.is_initialised()) {
        usage.warn(format!(
            "the builder ignores the initial value of `{}`; `@Builder.Default` would keep it",
            field.name
        ));
    }
    let property = |field: Field| match Singular::of(usage, &field)? {
        Some(_) if field.has_default => {
            Err(misuse(format!("`{}` cannot be both `@Singular` and `@Builder.Default`", field.name)))
        }
        singular => Ok((field, singular)),
    };
    let (properties, exceptions) =
        (fields.into_iter().map(property).collect::<Outcome<_>>()?, target.exceptions());
    if target.kind() != DeclarationKind::Method {
        let (result, own) =
            (class.own_type(), if target.is_type() { Vec::new() } else { target.type_parameters() });
        let type_parameters = [class.declaration.type_parameters(), own].concat();
        return Ok(Goal {
            properties,
            type_parameters,
            callee: format!("new {result}"),
            result,
            exceptions,
            is_instance: false,
        });
    }
    let (type_parameters, is_instance) = (target.type_parameters(), !target.is("static"));
    let arguments = angled(type_parameters.iter().map(|it| &it.name));
    let callee =
        format!("{}.{}{arguments}{}", class.name(), if is_instance { "this." } else { "" }, target.name());
    let result =
        target.written_type().ok_or_else(|| misuse("the type of the result cannot be read"))?.to_string();
    Ok(Goal { properties, type_parameters, result, callee, exceptions, is_instance })
}

pub(super) fn expand(usage: &mut Usage<'_, '_>) -> Outcome {
    let kinds = [
        DeclarationKind::Class,
        DeclarationKind::Record,
        DeclarationKind::Constructor,
        DeclarationKind::Method,
    ];
    let (target, class) =
        (usage.target(&kinds, "a class, a record, a constructor or a method")?, Class::of(usage)?);
    let is_compact = target.kind() == DeclarationKind::Constructor
        && target.code().rule_name() == Some("recordMemberDeclaration");
    let (goal, annotation) = (
        goal_of(usage, &class, if is_compact { &class.declaration } else { target })?,
        usage.annotation.clone(),
    );
    if class.is_inner() && !goal.is_instance {
        return Err(misuse("the class must be static, since its builder is"));
    }
    let options = Options(Some(&annotation));
    let constructors = class
        .members
        .iter()
        .filter(|it| it.kind() == DeclarationKind::Constructor)
        .chain([&class.declaration]);
    let unnamed = constructors
        .filter_map(|it| usage.find(it, "Builder"))
        .filter(|it| it.value("builderClassName").is_none());
    if unnamed.count() > 1 {
        return Err(misuse(
            "two builders of one class cannot share a class; give each its own `builderClassName`",
        ));
    }
    let simple =
        goal.result.split(['<', '[']).next().and_then(|it| it.rsplit('.').next()).unwrap_or_default();
    let name = options.name("builderClassName")?.filter(|it| !it.is_empty());
    let name = name.unwrap_or_else(|| if target.kind() == DeclarationKind::Method { capitalised(simple) } else { simple.into() } + "Builder");
    let names = Names {
        own_type: format!("{name}{}", angled(goal.type_parameters.iter().map(|it| &it.name))),
        class: name,
        start: options.name("builderMethodName")?.unwrap_or("builder".into()),
        build: options.name("buildMethodName")?.unwrap_or("build".into()),
        prefix: options.name("setterPrefix")?.unwrap_or_default(),
        access: options.access("access")?.ok_or_else(|| misuse("`access` cannot be `NONE`"))?,
    };
    let (Names { access, own_type, start, .. }, parameters) = (&names, angled(&goal.type_parameters));
    let (mut text, modifier) = (String::new(), if goal.is_instance { "" } else { "static " });
    if target.kind() == DeclarationKind::Class && !has_constructor(usage, &class) {
        text += &constructor(&class, Field::is_assignable, "", "");
    }
    let written = class.members.iter().find(|it| it.is_type() && it.name() == names.class);
    let members =
        members_of_builder(&class, &goal, &names, &written.map(Declaration::members).unwrap_or_default());
    match written {
        Some(written)
            if written.is("static") == goal.is_instance
                && class.declaration.kind() != DeclarationKind::Interface =>
        {
            return Err(misuse(format!(
                "the class `{}` must {}be static",
                names.class,
                if goal.is_instance { "not " } else { "" }
            )));
        }
        Some(written) => usage.add_members(written, &members)?,
        None => text += &format!("{access}{modifier}class {}{parameters} {{ {members}}} ", names.class),
    }
    if !start.is_empty()
        && class.members.iter().all(|it| it.kind() != DeclarationKind::Method || it.name() != start)
    {
        text +=
            &format!("{access}{modifier}{parameters}{own_type} {start}() {{ return new {own_type}(); }} ");
    }
    if options.is("toBuilder")? && class.method(&["toBuilder"], 0).is_none() {
        text += &to_builder(&class, &goal, &names)?;
    }
    usage.add_members(if is_compact { &class.declaration } else { target }, &text)
}

/// Those that are not among the members that the user has `written` in the builder's class.
fn members_of_builder(class: &Class, goal: &Goal, names: &Names, written: &[Declaration]) -> String {
    let lacks =
        |kind: DeclarationKind, name: &str| written.iter().all(|it| it.kind() != kind || it.name() != name);
    let (access, own_type) =
        (if names.access == "protected " { "public " } else { names.access }, &names.own_type);
    let [mut fields, mut methods, mut steps] = [const { String::new() }; 3];
    let (mut arguments, mut parts) = (Vec::new(), Vec::new());
    for (field @ Field { name, kind, .. }, singular) in &goal.properties {
        let mut store = |kind: &str, name: &str| {
            fields.extend(lacks(DeclarationKind::Field, name).then(|| format!("private {kind} {name}; ")))
        };
        let mut method = |name: &str, parameters: &str, body: &str| {
            let text = format!(
                "{}{access}{own_type} {name}({parameters}) {{ {body}return this; }} ",
                field.deprecation()
            );
            methods.extend(lacks(DeclarationKind::Method, name).then_some(text));
        };
        if let Some(singular) = singular {
            for (list, item, _) in &singular.lists {
                store(&format!("java.util.ArrayList<{item}>"), list);
                parts.push((format!("{list}="), format!("this.{list}")));
            }
            let all =
                [names.setter(&singular.singular), names.setter(name), format!("clear{}", capitalised(name))];
            all.iter()
                .zip(singular.methods())
                .for_each(|(name, (parameters, body))| method(name, &parameters, &body));
            let (step, argument) = singular.built();
            steps += &step;
            arguments.push(argument);
            continue;
        }
        let held = if field.has_default { format!("{name}$value") } else { name.clone() };
        store(&kind.to_string(), &held);
        parts.push((format!("{held}="), shown(&format!("this.{held}"), kind)));
        let mut body = format!("{}this.{held} = {name}; ", field.null_check());
        if field.has_default {
            store("boolean", &format!("{name}$set"));
            body += &format!("this.{name}$set = true; ");
            steps += &format!(
                "{kind} {held} = this.{held}; if (!this.{name}$set) {held} = {}; ",
                default_of(class, field)
            );
        }
        method(&names.setter(name), &field.parameter(), &body);
        arguments.push(if field.has_default { held } else { format!("this.{held}") });
    }
    fields.extend(
        lacks(DeclarationKind::Constructor, &names.class).then(|| format!("{}() {{ }} ", names.class)),
    );
    if lacks(DeclarationKind::Method, &names.build) {
        let Goal { result, callee, exceptions, .. } = goal;
        let throws =
            if exceptions.is_empty() { String::new() } else { format!(" throws {}", listed(exceptions)) };
        let verb = if result == "void" { "" } else { "return " };
        methods += &format!(
            "{access}{result} {}(){throws} {{ {steps}{verb}{callee}({}); }} ",
            names.build,
            listed(arguments)
        );
    }
    methods.extend(
        lacks(DeclarationKind::Method, "toString")
            .then(|| returning(&sum(&format!("{}.{}", class.nested_name(), names.class), &parts))),
    );
    fields + &methods
}

fn to_builder(class: &Class, goal: &Goal, names: &Names) -> Outcome<String> {
    if goal.result != class.own_type() {
        return Err(misuse(format!("`toBuilder` needs a result of the type `{}`", class.own_type())));
    }
    let copy = |(Field { name, .. }, singular): &(Field, Option<Singular>)| {
        let guard = if singular.is_some() { format!("if (this.{name} != null) ") } else { String::new() };
        format!("{guard}builder.{}(this.{name}); ", names.setter(name))
    };
    let (Names { access, own_type, .. }, steps) =
        (names, goal.properties.iter().map(copy).collect::<String>());
    Ok(format!(
        "{access}{own_type} toBuilder() {{ final {own_type} builder = new {own_type}(); {steps}return builder; }} "
    ))
}

/// Turns the initial value into the body of a method, where it stands, so that it keeps its lines.
pub(super) fn default(usage: &mut Usage<'_, '_>) -> Outcome {
    let (target, class) = (usage.target(&[DeclarationKind::Field], "a field")?, Class::of(usage)?);
    let value = target.initializer().ok_or_else(|| misuse("the field needs an initial value"))?;
    if usage.targets.len() > 1 || target.is("static") {
        return Err(misuse("it needs a field that is not static, and that has a declaration of its own"));
    }
    let Some(field) = class.fields.iter().find(|it| it.name == target.name() && it.has_default) else {
        usage.warn("it has no effect without `@Builder` on the class");
        return Ok(());
    };
    let declarator = target
        .code()
        .children()
        .pop()
        .into_iter()
        .flat_map(|it| it.children())
        .find(|it| it.rule_name() == Some("variableDeclarator"));
    let sign = declarator.into_iter().flat_map(|it| it.children()).find(|it| it.rule_name() == Some("eq"));
    let creation = if value.innermost().rule_name() == Some("arrayInitializer") {
        format!(" new {}", field.kind)
    } else {
        String::new()
    };
    let head = format!(
        "; private static {}{} $default${}() {{ return{creation}",
        class.type_parameters(),
        field.kind,
        field.name
    );
    sign.into_iter()
        .for_each(|sign| usage.call.edit(Edit::Replace(sign), Match::verbatim(&(head.clone() + " "))));
    usage.call.edit(Edit::After(value), Match::verbatim("; }"));
    let end = target.code().children().pop().and_then(|it| it.children().pop());
    end.into_iter().for_each(|end| usage.call.edit(Edit::Replace(end), Match::verbatim("")));
    Ok(())
}
