//! The class that an annotation works on, and the names and the small pieces of code that the macros share.

use std::cell::RefCell;
use std::fmt::Display;
use std::rc::Rc;

use java_macros::{Annotation, Declaration, DeclarationKind, Type};

use super::usage::{Options, Outcome, Usage, misuse};

/// The annotations of other libraries that also make generated code check for null.
const NON_NULL: [&str; 5] = [
    "org.jetbrains.annotations.NotNull",
    "javax.annotation.Nonnull",
    "jakarta.annotation.Nonnull",
    "org.springframework.lang.NonNull",
    "org.checkerframework.checker.nullness.qual.NonNull",
];

/// A field, a record component or a parameter.
#[derive(Clone)]
pub(super) struct Field {
    pub(super) declaration: Declaration,
    pub(super) name: String,
    pub(super) kind: Type,
    pub(super) is_static: bool,
    /// Also if `@Value` makes it so.
    pub(super) is_final: bool,
    /// `@Builder.Default` has taken its initial value away.
    pub(super) has_default: bool,
    pub(super) is_non_null: bool,
}

pub(super) struct Class {
    pub(super) declaration: Declaration,
    /// The classes that it is a member of, from the innermost out.
    pub(super) outer: Vec<Declaration>,
    /// It or one of those is declared in a block, or has no name.
    pub(super) is_local: bool,
    pub(super) members: Vec<Declaration>,
    pub(super) fields: Vec<Field>,
}

thread_local! {
    /// Each field of a class may have annotations, and reading the class for each would take quadratic time.
    static LAST: RefCell<Option<(bool, Rc<Class>)>> = const { RefCell::new(None) };
}

pub(super) fn capitalised(name: &str) -> String {
    let mut chars = name.chars();
    // As in Java, one letter stays one.
    let upper = |c: char| c.to_uppercase().next().filter(|_| c.to_uppercase().len() == 1).unwrap_or(c);
    chars.next().map(upper).into_iter().chain(chars).collect()
}

pub(super) fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(", ")
}

/// `<A, B>`, or nothing for no items.
pub(super) fn angled<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    Some(listed(items)).filter(|all| !all.is_empty()).map_or_else(String::new, |all| format!("<{all}>"))
}

pub(super) fn string_literal(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_ascii_control() => format!("\\{:03o}", c as u32),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

pub(super) fn null_check(name: &str) -> String {
    format!(
        "if ({name} == null) {{ throw new java.lang.NullPointerException(\"{name} is marked non-null but is null\"); }} "
    )
}

/// An expression for a string's `+` that shows `value`, and not the address of an array.
pub(super) fn shown(value: &str, kind: &Type) -> String {
    match kind {
        Type::Array(item) if matches!(**item, Type::Primitive(_)) => {
            format!("java.util.Arrays.toString({value})")
        }
        Type::Array(_) => format!("java.util.Arrays.deepToString({value})"),
        _ => value.into(),
    }
}

impl Field {
    pub(super) fn read(usage: &Usage<'_, '_>, declaration: &Declaration) -> Outcome<Self> {
        let kind = declaration
            .written_type()
            .ok_or_else(|| misuse(format!("the type of `{}` cannot be read", declaration.name())))?;
        let is_marked = usage.find(declaration, "NonNull").is_some()
            || declaration.annotations().iter().any(|it| usage.site.means(it, &NON_NULL));
        Ok(Self {
            name: declaration.name().into(),
            is_static: declaration.is("static"),
            is_final: declaration.is("final") || declaration.kind() == DeclarationKind::RecordComponent,
            has_default: false,
            is_non_null: is_marked,
            kind,
            declaration: declaration.clone(),
        })
    }

    /// Whether an annotation on its class applies to it.
    pub(super) fn is_ordinary(&self) -> bool {
        !self.is_static && !self.name.starts_with('$')
    }

    pub(super) fn is_initialised(&self) -> bool {
        !self.has_default && self.declaration.initializer().is_some()
    }

    /// Whether a constructor can set it.
    pub(super) fn is_assignable(&self) -> bool {
        self.is_ordinary() && !(self.is_final && self.is_initialised())
    }

    pub(super) fn null_check(&self) -> String {
        if self.is_non_null && !matches!(self.kind, Type::Primitive(_)) {
            null_check(&self.name)
        } else {
            String::new()
        }
    }

    pub(super) fn parameter(&self) -> String {
        format!("final {} {}", self.kind, self.name)
    }

    pub(super) fn deprecation(&self) -> &'static str {
        let is_it = |it: &Annotation| matches!(it.name(), "Deprecated" | "java.lang.Deprecated");
        if self.declaration.annotations().iter().any(is_it) { "@java.lang.Deprecated " } else { "" }
    }

    /// The name of its getter, setter or wither for `verb`, and then the other names that such a method may have.
    pub(super) fn method_names(&self, verb: &str) -> Vec<String> {
        let is_boolean = self.kind == Type::Primitive("boolean");
        let bare = self
            .name
            .strip_prefix("is")
            .filter(|rest| is_boolean && rest.starts_with(|c: char| !c.is_lowercase()));
        let verbs: &[&str] = if is_boolean && verb == "get" { &["is", "get"] } else { &[verb] };
        bare.into_iter()
            .chain([&*self.name])
            .flat_map(|name| verbs.iter().map(move |verb| format!("{verb}{}", capitalised(name))))
            .collect()
    }
}

impl Class {
    /// The class that the annotation stands on, or else the innermost one around it.
    pub(super) fn of(usage: &Usage<'_, '_>) -> Outcome<Rc<Self>> {
        let mut around = usage.site.declarations().skip_while(|it| !it.is_type());
        let declaration = around.next().ok_or_else(|| misuse("it can only stand in a class"))?;
        let is_same = |(strict, class): &(bool, Rc<Self>)| {
            *strict == usage.strict && class.declaration.code() == declaration.code()
        };
        if let Some((_, class)) = LAST.with_borrow(|last| last.clone().filter(is_same)) {
            return Ok(class);
        }
        let (members, mut outer) = (declaration.members(), around.collect::<Vec<_>>());
        let is_local = |it: &Declaration| {
            !it.is_type() || it.name().is_empty() || it.code().rule_name() == Some("localTypeDeclaration")
        };
        let count = [&declaration].into_iter().chain(&outer).position(is_local);
        outer.truncate(count.unwrap_or(usize::MAX));
        let [is_value, has_builder] =
            ["Value", "Builder"].map(|name| usage.find(&declaration, name).is_some());
        let field = |it: &Declaration| {
            let field = Field::read(usage, it)?;
            let has_default =
                has_builder && usage.find(it, "Builder.Default").is_some() && it.initializer().is_some();
            Ok(Field { is_final: field.is_final || is_value && !field.is_static, has_default, ..field })
        };
        let components = declaration.parameters();
        let fields = components
            .iter()
            .chain(members.iter().filter(|it| it.kind() == DeclarationKind::Field))
            .map(field)
            .collect::<Outcome<_>>()?;
        let class = Rc::new(Self { declaration, outer, is_local: count.is_some(), members, fields });
        LAST.set(Some((usage.strict, class.clone())));
        Ok(class)
    }

    pub(super) fn name(&self) -> &str {
        self.declaration.name()
    }

    /// With the names of the classes that it is a member of.
    pub(super) fn nested_name(&self) -> String {
        let names = self.outer.iter().rev().chain([&self.declaration]).map(Declaration::name);
        names.filter(|name| !name.is_empty()).collect::<Vec<_>>().join(".")
    }

    /// `<T extends Number> `, or nothing.
    pub(super) fn type_parameters(&self) -> String {
        Some(angled(self.declaration.type_parameters()))
            .filter(|it| !it.is_empty())
            .map_or_else(String::new, |it| it + " ")
    }

    pub(super) fn type_arguments(&self) -> String {
        angled(self.declaration.type_parameters().iter().map(|it| &it.name))
    }

    pub(super) fn own_type(&self) -> String {
        format!("{}{}", self.name(), self.type_arguments())
    }

    pub(super) fn is_enum(&self) -> bool {
        self.declaration.kind() == DeclarationKind::Enum
    }

    /// Whether its objects have an enclosing object, so that it can have no static members before release 16.
    pub(super) fn is_inner(&self) -> bool {
        let is_in_interface = || {
            self.outer.first().is_some_and(|it| {
                matches!(it.kind(), DeclarationKind::Interface | DeclarationKind::AnnotationType)
            })
        };
        self.declaration.kind() == DeclarationKind::Class
            && !self.declaration.is("static")
            && (self.is_local || !self.outer.is_empty())
            && !is_in_interface()
    }

    pub(super) fn has_superclass(&self) -> bool {
        self.declaration.extended().iter().any(|it| !matches!(it.name(), Some("Object" | "java.lang.Object")))
    }

    /// A method that the user wrote, that has one of `names` in any case of its letters, and that takes `count` arguments.
    pub(super) fn method(&self, names: &[impl AsRef<str>], count: usize) -> Option<&Declaration> {
        let mut named = self.members.iter().filter(|it| {
            it.kind() == DeclarationKind::Method
                && names.iter().any(|name| name.as_ref().eq_ignore_ascii_case(it.name()))
        });
        named.find(|it| match &it.parameters()[..] {
            [fixed @ .., last] if last.is_varargs() => fixed.len() <= count,
            all => all.len() == count,
        })
    }

    /// The access of the getter or setter that `@Getter` or `@Setter`, which is `name`, or a macro that implies it, gives to
    /// `field`.
    pub(super) fn accessor_access(
        &self,
        usage: &Usage<'_, '_>,
        field: &Field,
        name: &str,
    ) -> Outcome<Option<&'static str>> {
        let has = |name: &str| usage.find(&self.declaration, name);
        match usage.find(&field.declaration, name) {
            Some(own) => Options(Some(own)).access("value"),
            None if !field.is_ordinary() || name == "Setter" && field.is_final => Ok(None),
            None if has(name).or(has("Data")).or(has("Value")).is_some() => {
                Options(has(name)).access("value")
            }
            None => Ok(None),
        }
    }

    /// What follows `this.` to read `field`: its getter, if it has or gets one.
    pub(super) fn reading(&self, usage: &Usage<'_, '_>, field: &Field) -> Outcome<(String, Type)> {
        let names = field.method_names("get");
        Ok(match self.method(&names, 0) {
            Some(own) => {
                match own.written_type().filter(|it| *it != Type::Primitive("void") && !own.is("static")) {
                    Some(kind) => (format!("{}()", own.name()), kind),
                    None => (field.name.clone(), field.kind.clone()),
                }
            }
            None if self.accessor_access(usage, field, "Getter")?.is_some() => {
                (format!("{}()", names[0]), field.kind.clone())
            }
            None => (field.name.clone(), field.kind.clone()),
        })
    }
}
