//! Declared types, and the members of classes with their types.

use std::fmt;

/// A type as a declaration can have it. It displays as Java source, and parses from that.
///
/// ```
/// use java_macros::Type;
///
/// let list = Type::parse("List<? extends Number>[]").unwrap();
/// assert!(matches!(&list, Type::Array(item) if item.name() == Some("List")));
/// assert_eq!(list.to_string(), "List<? extends Number>[]");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// A primitive type, or `void`.
    Primitive(&'static str),
    /// A class or an interface, with its type arguments. Once it is resolved, the name is the canonical one.
    Class(String, Vec<Type>),
    /// An array of this type.
    Array(Box<Type>),
    /// A type variable.
    Variable(String),
    /// `? extends` this type. A plain `?` extends `java.lang.Object`.
    Extends(Box<Type>),
    /// `? super` this type.
    Super(Box<Type>),
}

/// A type variable of a class or a method, as in `T extends Comparable<T>`, which is how it displays.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypeParameter {
    /// Its name.
    pub name: String,
    /// The types after `extends`.
    pub bounds: Vec<Type>,
}

/// A field, a method or a constructor of a type, as [`CallSite::members`](crate::CallSite::members) gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its name, which for a constructor is `<init>`.
    pub name: String,
    /// The canonical name of the class that declares it.
    pub owner: String,
    /// The type of a field, or the result of a method.
    pub result: Type,
    /// The types of its parameters, or `None` for a field.
    pub parameters: Option<Vec<Type>>,
    /// Its own type parameters.
    pub type_parameters: Vec<TypeParameter>,
    /// The types after `throws`.
    pub exceptions: Vec<Type>,
    /// As in a class file.
    pub(crate) flags: u16,
}

/// The flags of JVMS 4.5 and 4.6 that are kept.
pub(crate) const MODIFIERS: [(&str, u16); 6] =
    [("public", 1), ("private", 2), ("protected", 4), ("static", 8), ("final", 0x10), ("abstract", 0x400)];
pub(crate) const VARARGS: u16 = 0x80;
pub(super) const OBJECT: &str = "java.lang.Object";
pub(super) const CONSTRUCTOR: &str = "<init>";
/// A type that is nested deeper is not read, so what works on one can recurse.
pub(super) const MOST_NESTED: usize = 64;
pub(super) const PRIMITIVES: [(char, &str); 9] = [
    ('Z', "boolean"),
    ('B', "byte"),
    ('C', "char"),
    ('S', "short"),
    ('I', "int"),
    ('J', "long"),
    ('F', "float"),
    ('D', "double"),
    ('V', "void"),
];

/// What a class declares.
#[derive(Clone, Debug, Default)]
pub(super) struct ClassSignature {
    pub(super) is_interface: bool,
    pub(super) parameters: Vec<TypeParameter>,
    pub(super) supertypes: Vec<Type>,
    pub(super) members: Vec<Member>,
}

impl Type {
    pub(super) fn object() -> Self {
        Self::Class(OBJECT.into(), Vec::new())
    }

    /// The name of a class, of a primitive type or of a type variable.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Primitive(name) => Some(name),
            Self::Class(name, _) | Self::Variable(name) => Some(name),
            _ => None,
        }
    }

    /// This type with what `change` makes of each class and each variable in it, from the inside out.
    pub(crate) fn map(&self, change: &dyn Fn(Type) -> Type) -> Type {
        match self {
            Self::Primitive(_) => self.clone(),
            Self::Variable(_) => change(self.clone()),
            Self::Class(name, arguments) => {
                change(Self::Class(name.clone(), arguments.iter().map(|it| it.map(change)).collect()))
            }
            Self::Array(item) => Self::Array(item.map(change).upper_bound().into()),
            Self::Extends(bound) => Self::Extends(bound.map(change).upper_bound().into()),
            Self::Super(bound) => Self::Super(bound.map(change).upper_bound().into()),
        }
    }

    /// What stands for a wildcard where there can be none.
    pub(super) fn upper_bound(self) -> Type {
        match self {
            Self::Extends(bound) => *bound,
            Self::Super(_) => Self::object(),
            other => other,
        }
    }

    /// This type without type arguments, and with each variable replaced by its first bound among `parameters`.
    pub fn erased(&self, parameters: &[TypeParameter]) -> Type {
        let mut at = self;
        // A variable can extend another, and in a wrong program itself.
        for _ in 0..=parameters.len() {
            match at {
                Self::Primitive(_) => return at.clone(),
                Self::Class(name, _) => return Self::Class(name.clone(), Vec::new()),
                Self::Array(item) if at == self => return Self::Array(item.erased(parameters).into()),
                Self::Variable(name)
                    if let Some(bound) =
                        parameters.iter().find(|it| it.name == *name).and_then(|it| it.bounds.first()) =>
                {
                    at = bound
                }
                _ => break,
            }
        }
        Self::object()
    }
}

impl TypeParameter {
    pub(crate) fn map(&self, change: &dyn Fn(Type) -> Type) -> Self {
        Self {
            name: self.name.clone(),
            bounds: self.bounds.iter().map(|it| it.map(change).upper_bound()).collect(),
        }
    }
}

impl Member {
    /// Whether it is `public`, `protected`, `private`, `static`, `final` or `abstract`, also where Java implies that.
    pub fn is(&self, modifier: &str) -> bool {
        MODIFIERS.iter().any(|&(word, flag)| word == modifier && self.flags & flag != 0)
    }

    /// Whether its last parameter, which is an array, is written with `...`.
    pub fn is_varargs(&self) -> bool {
        self.parameters.is_some() && self.flags & VARARGS != 0
    }

    pub(super) fn map(&self, change: &dyn Fn(Type) -> Type) -> Self {
        self.with_types(
            &|it| it.map(change).upper_bound(),
            self.type_parameters.iter().map(|it| it.map(change)).collect(),
        )
    }

    pub(super) fn with_types(
        &self,
        new: &dyn Fn(&Type) -> Type,
        type_parameters: Vec<TypeParameter>,
    ) -> Self {
        Self {
            name: self.name.clone(),
            owner: self.owner.clone(),
            result: new(&self.result),
            parameters: self.parameters.as_ref().map(|all| all.iter().map(new).collect()),
            type_parameters,
            exceptions: self.exceptions.iter().map(new).collect(),
            flags: self.flags,
        }
    }
}

fn write_all(f: &mut fmt::Formatter<'_>, types: &[Type], [start, between, end]: [&str; 3]) -> fmt::Result {
    types
        .iter()
        .enumerate()
        .try_for_each(|(index, it)| write!(f, "{}{it}", if index == 0 { start } else { between }))?;
    f.write_str(if types.is_empty() { "" } else { end })
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Primitive(name) => f.write_str(name),
            Self::Variable(name) => f.write_str(name),
            Self::Class(name, arguments) => {
                f.write_str(name).and_then(|()| write_all(f, arguments, ["<", ", ", ">"]))
            }
            Self::Array(item) => write!(f, "{item}[]"),
            Self::Extends(bound) if bound.name() == Some(OBJECT) => f.write_str("?"),
            Self::Extends(bound) => write!(f, "? extends {bound}"),
            Self::Super(bound) => write!(f, "? super {bound}"),
        }
    }
}

impl fmt::Display for TypeParameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name).and_then(|()| write_all(f, &self.bounds, [" extends ", " & ", ""]))
    }
}
