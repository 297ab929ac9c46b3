//! Compiles and runs the macro bodies that are real Java, in one worker JVM that starts when first needed.
//!
//! Each file uses only those before it:
//!
//! | files | job |
//! |---|---|
//! | `wire`, `jdk`, `process` | the messages, the tools, and the process that exchanges the messages |
//! | `cache`, `units` | the Java code, and its classes |
//! | `handles`, `model`, `dialogue` | the answers to a running body |
//! | `options`, `toolchain`, `worker`, `compile` | starting the worker, and compiling in it |
//! | `service` | [`Jvm`], which the rest of the crate holds |
//! | `body`, `javac`, `runtime` | its uses: a macro's body, the project's output, and a program that quotes |

mod advice;
mod body;
mod cache;
mod compile;
mod dialogue;
mod handles;
mod javac;
mod jdk;
mod model;
mod options;
mod process;
mod runtime;
mod service;
mod toolchain;
mod units;
mod wire;
mod worker;

pub(crate) use self::body::JavaBody;
pub(crate) use self::cache::CLASSES;
pub(crate) use self::javac::{Complaint, JavacOrder};
pub(crate) use self::jdk::{Jdk, SOURCES};
pub(crate) use self::options::JvmOptions;
pub(crate) use self::runtime::runtime_classpath;
pub use self::runtime::serve;
pub(crate) use self::service::Jvm;
pub(crate) use self::units::JavaUnitId;
pub(crate) use self::worker::NEEDS_JDK;
