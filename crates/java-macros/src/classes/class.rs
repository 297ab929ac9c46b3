//! What is known of one class, wherever it comes from.

use std::sync::Arc;

/// Java's kinds of name (JLS 6.5). One kind does not shadow another.
pub(crate) type JavaNamespace = &'static str;

pub(crate) const VARIABLE: JavaNamespace = "variable";
pub(crate) const METHOD: JavaNamespace = "method";
pub(crate) const TYPE: JavaNamespace = "type";
pub(crate) const LABEL: JavaNamespace = "label";
/// A variable that is no enum constant. In a `case`, such a constant is found in its enum, whatever is imported.
pub(crate) const FIELD: JavaNamespace = "field";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MemberKind {
    Type,
    Method,
    Field,
    EnumConstant,
}

impl MemberKind {
    pub(crate) fn space(self) -> JavaNamespace {
        match self {
            Self::Type => TYPE,
            Self::Method => METHOD,
            Self::Field | Self::EnumConstant => VARIABLE,
        }
    }

    fn is_in(self, space: JavaNamespace) -> bool {
        self.space() == space || (self, space) == (Self::Field, FIELD)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    Private,
    #[default]
    Package,
    Protected,
    Public,
}

/// A set of numbers of arguments. All from 31 on count as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Arities(u32);

impl Arities {
    pub(super) const ANY: Self = Self(u32::MAX);

    /// Those of a method with `fixed` parameters, and perhaps a variable one after them.
    pub(super) fn of(fixed: usize, is_variable: bool) -> Self {
        Self(if is_variable { u32::MAX } else { 1 } << fixed.min(31))
    }

    pub(crate) fn has(self, count: usize) -> bool {
        self.0 >> count.min(31) & 1 == 1
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(super) name: Box<str>,
    pub(super) kind: MemberKind,
    pub(super) access: Access,
    pub(super) is_static: bool,
    pub(super) arities: Arities,
}

#[derive(Clone, Debug)]
pub(crate) enum Supertype {
    /// Its full name.
    Named(String),
    /// Its name as a source file has it, which is still to be resolved.
    Written(String),
    /// A class of the file that is being expanded.
    Local(Arc<Class>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Class {
    /// With dots between all its parts.
    pub(crate) name: String,
    pub(crate) package: String,
    pub(crate) access: Access,
    pub(crate) is_interface: bool,
    /// It is an annotation that belongs to a type, even where it stands among the modifiers of a declaration.
    pub(crate) annotates_types: bool,
    /// Macros may give it more members and supertypes than are listed.
    pub(crate) is_open: bool,
    /// Without `Object`.
    pub(crate) supertypes: Vec<Supertype>,
    /// Those that it declares, by name.
    pub(crate) members: Vec<Member>,
}

impl Class {
    pub(super) fn sorted(mut self) -> Self {
        self.members.sort_by(|one, other| one.name.cmp(&other.name));
        self
    }

    pub(crate) fn declares(&self, name: &str, space: JavaNamespace) -> bool {
        self.declared(name, space).next().is_some()
    }

    pub(super) fn declared(&self, name: &str, space: JavaNamespace) -> impl Iterator<Item = &Member> {
        let from = &self.members[self.members.partition_point(|it| *it.name < *name)..];
        from.iter().take_while(move |it| *it.name == *name).filter(move |it| it.kind.is_in(space))
    }
}

/// The full name of `name` in a class or a package, which may be the unnamed one.
pub(crate) fn joined(owner: &str, name: &str) -> String {
    if owner.is_empty() { name.into() } else { format!("{owner}.{name}") }
}

/// Whether an annotation with these words in its `@Target` can only annotate types.
pub(super) fn targets_only_types(has: impl Fn(&str) -> bool) -> bool {
    has("TYPE_USE") && !["FIELD", "METHOD", "PARAMETER", "LOCAL_VARIABLE"].into_iter().any(has)
}

/// All the members of a class that have one name, taken together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Found {
    /// The full name of the class that declares the first of them.
    pub(crate) owner: String,
    pub(crate) has_static: bool,
    /// One of them needs an object. A member class does not.
    pub(crate) has_instance: bool,
    pub(crate) arities: Arities,
}

impl Found {
    pub(super) fn add(&mut self, member: &Member) {
        let is_static = member.is_static || member.kind == MemberKind::Type;
        self.has_static |= is_static;
        self.has_instance |= !is_static;
        self.arities.0 |= member.arities.0;
    }
}

/// Whether a class or a package has a member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Yes(Found),
    No,
    /// The class or package of this name would have to be known.
    Unknown(String),
}

impl Answer {
    pub(crate) fn found(self) -> Option<Found> {
        if let Self::Yes(found) = self { Some(found) } else { None }
    }
}
