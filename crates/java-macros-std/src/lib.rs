//! The standard macros of sakhar. They use only the public API of [`java_macros`].
//!
//! ```
//! use java_macros::Project;
//!
//! let source = "require macro sakhar.std.*; @Getter class Point { int x; }";
//! let project = Project::new().library(java_macros_std::library()).unsaved("Point.java", source);
//! let (file, _) = project.expand_file("Point.java".as_ref(), None);
//! assert!(file.unwrap().text.contains("public int getX() { return this.x; }"));
//! ```

// The modules are stages, and each uses only those before it:
//
// lombok   Lombok's annotations
// syntax   the macros in Rust that add syntax; `macros/` has those that are templates
mod lombok;
mod syntax;

use java_macros::{MacroLibrary, Project};

const FILES: [(&str, &str); 4] = [
    ("sakhar.std.Defer", include_str!("../macros/Defer.javam")),
    ("sakhar.std.Lists", include_str!("../macros/Lists.javam")),
    ("sakhar.std.Maps", include_str!("../macros/Maps.javam")),
    ("sakhar.std.Sets", include_str!("../macros/Sets.javam")),
];

/// The package `sakhar.std`, with a module for each macro.
pub fn library() -> MacroLibrary {
    let library = FILES
        .into_iter()
        .fold(MacroLibrary::default(), |library, (module, text)| library.macro_file(module, text));
    lombok::standard_macros().chain(syntax::macros()).fold(library, |library, definition| {
        let module = format!("sakhar.std.{}", definition.name().split('$').next().unwrap_or_default());
        library.rust_macro(&module, definition)
    })
}

/// Makes `project` expand the files that name `lombok` as they are. It drops their imports of Lombok, and takes an annotation
/// for a macro only if the file gets it from there.
pub fn in_place_of_lombok(project: Project) -> Project {
    let add = |library: MacroLibrary, definition| library.rust_macro("sakhar.lombok.Imported", definition);
    project
        .library(lombok::imported_macros().fold(MacroLibrary::default(), add))
        .require_where("lombok", "sakhar.lombok.Imported:*")
}
