//! The index of classes: the types that a project can name, with their supertypes and their members.
//!
//! Each file uses only those before it. `class` says what is known of one class, and `imports` looks a simple name
//! up. `jdk`, `compiled` and `source` read classes from the three places where they can be, with the help of
//! `jars`, `classpath` and `declarations`. `modules` tells which jars are modules. `lineage` works out what a class inherits, and `index` joins all that.
//!
//! Hygiene needs only names. For macros that ask for types, `types` has their form, `written` and `signatures` read them
//! from sources and from class files, and `generics` resolves them.

mod class;
mod classpath;
mod compiled;
pub(crate) mod declarations;
mod generics;
mod imports;
mod index;
mod jars;
mod jdk;
mod lineage;
mod modules;
mod signatures;
mod source;
mod types;
mod written;

pub(crate) use self::class::{
    Access, Answer, Class, FIELD, Found, JavaNamespace, LABEL, METHOD, MemberKind, Supertype, TYPE, VARIABLE,
    joined,
};
pub(crate) use self::classpath::{ClassPath, ClassPathFile};
pub(crate) use self::generics::Types;
pub(crate) use self::imports::{Import, Importable, Imports, Lookup};
pub(crate) use self::index::ClassIndex;
pub(crate) use self::jars::GivenClassPath;
pub(crate) use self::lineage::Lineage;
pub(crate) use self::modules::{ModuleDeclaration, split_off_modules};
pub(crate) use self::source::{describe, secondary_classes};
pub use self::types::{Member, Type, TypeParameter};
