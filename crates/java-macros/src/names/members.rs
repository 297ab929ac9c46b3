//! The kinds of name that Java keeps apart, and the kinds of member that an import can bring in.

/// Java's kinds of name (JLS 6.5). One kind does not shadow another.
pub(crate) type JavaNamespace = &'static str;

pub(super) const VARIABLE: JavaNamespace = "variable";
pub(super) const METHOD: JavaNamespace = "method";
pub(super) const TYPE: JavaNamespace = "type";
pub(super) const LABEL: JavaNamespace = "label";
/// A variable that is no enum constant. In a `case`, such a constant is found in its enum, whatever is imported.
pub(super) const FIELD: JavaNamespace = "field";

/// What can be imported from a package or a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Member {
    Type,
    Method,
    Field,
    EnumConstant,
}

impl Member {
    pub(super) fn is_in(self, space: JavaNamespace) -> bool {
        match self {
            Self::Type => space == TYPE,
            Self::Method => space == METHOD,
            Self::Field => space == VARIABLE || space == FIELD,
            Self::EnumConstant => space == VARIABLE,
        }
    }
}

/// The static members of a class, and the full names of its supertypes.
#[derive(Default)]
pub(super) struct Statics {
    pub(super) members: Vec<(String, Member)>,
    pub(super) supertypes: Vec<String>,
}
