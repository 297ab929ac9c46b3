//! What a name means in Java: the scopes of a file, its imports, and what those can bring in.

mod catalogue;
mod classpath;
mod declarations;
mod flow;
mod imports;
mod jdk;
mod references;
mod walk;

pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::classpath::{ClassPath, Location};
pub(crate) use self::declarations::is_class_body;
pub(crate) use self::imports::Imports;
pub(crate) use self::references::may_import;
pub(crate) use self::walk::describe_scopes;

/// Java's kinds of name (JLS 6.5). One kind does not shadow another.
type Space = &'static str;

const VARIABLE: Space = "variable";
const METHOD: Space = "method";
const TYPE: Space = "type";
const LABEL: Space = "label";
/// A variable that is no enum constant. In a `case`, such a constant is found in its enum, whatever is imported.
const FIELD: Space = "field";

/// What can be imported from a package or a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Member {
    Type,
    Method,
    Field,
    EnumConstant,
}

impl Member {
    fn is_in(self, space: Space) -> bool {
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
struct Statics {
    members: Vec<(String, Member)>,
    supertypes: Vec<String>,
}
