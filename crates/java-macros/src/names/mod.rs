//! What a name means in Java. This is Java's side of hygiene.
//!
//! Each file uses only those before it: `members` and `declarations` say what can be declared; `jdk` and `classpath`
//! list what compiled code declares; `imports` looks a simple name up; `catalogue` joins all the classes of a
//! project; `references` repairs a name that would mean something else at the call; and `walk` visits a whole file.

mod catalogue;
mod classpath;
mod declarations;
mod flow;
mod imports;
mod jdk;
mod members;
mod references;
mod walk;

pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::classpath::{ClassPath, ClassPathFile};
pub(crate) use self::declarations::is_class_body;
pub(crate) use self::imports::Imports;
pub(crate) use self::references::may_import;
pub(crate) use self::walk::describe_scopes;
