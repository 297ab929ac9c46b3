//! The entry points: Rust source as a string, or as a file for a build script.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use peg_core::Grammar;

use crate::render;

/// The Rust source of the views for `grammar`, and of a function `grammar()` that gives it.
///
/// ```
/// let grammar = peg_core::Grammar::new("list ::= item*  item ::= [a-z]")?;
/// let code = peg_codegen::module(&grammar);
/// assert!(code.contains("pub fn grammar()") && code.contains("pub fn items(self)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn module(grammar: &Grammar) -> String {
    render::grammar_function(grammar) + &views(grammar)
}

/// The same without that function, for a grammar that the program has by other means.
///
/// ```
/// let code = peg_codegen::views(&peg_core::Grammar::new("item ::= [a-z]")?);
/// assert!(code.contains("pub struct Item<'t>") && !code.contains("pub fn grammar()"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn views(grammar: &Grammar) -> String {
    render::Views::of(grammar).to_string()
}

/// For a build script: writes the [`module`] for the grammar file at `path` into `OUT_DIR`, with `.rs` for its
/// extension. Cargo runs the script again when that file or one that it imports changes.
///
/// ```no_run
/// // In `main` of build.rs. This writes `settings.rs` into `OUT_DIR`.
/// peg_codegen::build("src/settings.peg")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn build(path: impl AsRef<Path>) -> Result<(), Box<dyn Error>> {
    // `main` shows its error with `Debug`, in which a wrapper would bury the message.
    try_build(path).map_err(|error| match error.downcast::<BuildScriptError>() {
        Ok(error) => error.into(),
        Err(error) => error.into(),
    })
}

/// The same as [`build`], with an error that is `Send` and `Sync`, as `anyhow` and `miette` need.
///
/// ```no_run
/// peg_codegen::try_build("src/settings.peg")?;
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
pub fn try_build(path: impl AsRef<Path>) -> io::Result<()> {
    let refusal = |message: String| io::Error::other(BuildScriptError(message));
    let path = path.as_ref();
    let folder = std::env::var_os("OUT_DIR");
    let folder = folder.ok_or_else(|| refusal("OUT_DIR is not set, so this is no build script".into()))?;
    let grammar = Grammar::load(path, |path| {
        println!("cargo::rerun-if-changed={}", path.display());
        std::fs::read_to_string(path)
    });
    let output = PathBuf::from(folder).join(path.file_name().unwrap_or_default()).with_extension("rs");
    std::fs::write(output, module(&grammar.map_err(|error| refusal(error.to_string()))?))
}

/// `main` shows its error with `Debug`, so that is the message here.
struct BuildScriptError(String);

impl fmt::Debug for BuildScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Display for BuildScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl Error for BuildScriptError {}
