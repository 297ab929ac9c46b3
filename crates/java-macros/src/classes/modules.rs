//! Tells which entries of a class path a module needs on its module path.

use std::fs;
use std::path::{Path, PathBuf};

use super::compiled;
use super::jars::Jar;
use crate::syntax::lexical::{rough_tokens, with_escapes_translated};

const DESCRIPTOR: &str = "module-info.class";

pub(crate) struct ModuleDeclaration {
    pub(crate) name: String,
    requires: Vec<String>,
}

impl ModuleDeclaration {
    /// From the text of a `module-info.java`.
    pub(crate) fn from_source(text: &str) -> Option<Self> {
        let text = with_escapes_translated(text);
        let tokens: Vec<&str> = rough_tokens(&text).collect();
        let start = tokens.iter().rposition(|token| *token == "{")?;
        // Each name is the words and dots before a `{` or a `;`.
        let name_at_end = |tokens: &[&str]| {
            let dots = tokens.iter().rev().skip(1).step_by(2).take_while(|token| **token == ".").count();
            Some(tokens[tokens.len().checked_sub(2 * dots + 1)?..].concat())
        };
        let directives = tokens[start + 1..].split(|token| *token == ";");
        let requires =
            directives.filter(|it| it.first() == Some(&"requires")).filter_map(name_at_end).collect();
        Some(Self { name: name_at_end(&tokens[..start])?, requires })
    }

    /// That of a jar or a folder of classes.
    pub(crate) fn of_entry(entry: &Path) -> Option<Self> {
        let bytes = match Jar::open(entry) {
            Some(mut jar) => {
                let is_versioned =
                    |name: &str| name.starts_with("META-INF/versions/") && name.ends_with(DESCRIPTOR);
                let name = jar.names().find(|name| *name == DESCRIPTOR || is_versioned(name))?.to_owned();
                jar.read(&name)
            }
            None => fs::read(entry.join(DESCRIPTOR)).ok(),
        };
        compiled::module_declaration(&bytes?).map(|(name, requires)| Self { name, requires })
    }
}

/// The name that `java.lang.module.ModuleFinder` gives a jar that declares no module.
fn automatic_name(jar: &Path) -> Option<String> {
    if let Some(name) = Jar::open(jar)?.attribute("Automatic-Module-Name") {
        return Some(name);
    }
    let stem = jar.file_stem()?.to_str()?;
    let is_version = |rest: &str| {
        rest.split('.').next().is_some_and(|it| !it.is_empty() && it.bytes().all(|c| c.is_ascii_digit()))
    };
    let end =
        stem.match_indices('-').find(|(at, _)| is_version(&stem[at + 1..])).map_or(stem.len(), |(at, _)| at);
    let parts = stem[..end].split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    Some(parts.collect::<Vec<_>>().join("."))
}

/// Takes the modules out of `entries`: those that declare one, and the jars that `root` or one of those requires.
pub(crate) fn split_off_modules(entries: &mut Vec<PathBuf>, root: &ModuleDeclaration) -> Vec<PathBuf> {
    let declared: Vec<Option<ModuleDeclaration>> =
        entries.iter().map(|entry| ModuleDeclaration::of_entry(entry)).collect();
    let is_required =
        |name: String| declared.iter().flatten().chain([root]).any(|it| it.requires.contains(&name));
    let mut own = declared.iter();
    let is_module = |entry: &mut PathBuf| {
        own.next().is_some_and(Option::is_some) || automatic_name(entry).is_some_and(is_required)
    };
    entries.extract_if(.., is_module).collect()
}
