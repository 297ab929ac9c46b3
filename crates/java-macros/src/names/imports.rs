//! What a simple name means by the package and the imports of a file (JLS 6.4.1, 7.5).

use peg_core::Node;

use super::declarations::part;
use super::jdk;
use super::members::{FIELD, JavaNamespace, TYPE, VARIABLE};
use crate::syntax::lexical::{rough_tokens, with_escapes_translated};
use crate::syntax::rule;

/// What a look-up through imports must know of the packages and classes that they name.
///
/// The catalogue of a project answers these questions. To find the supertypes of a class in the sources, it reads
/// that class's imports in turn, so the two meet only through this trait.
pub(crate) trait Importable {
    /// Whether `owner` is a package or a class that a macro's body can use without a `require`.
    fn is_compiled(&self, owner: &str) -> bool;

    /// Whether `package` has a type `name`. The answer never depends on what a source file holds, so a look-up that
    /// asks only this cannot lead back to itself.
    fn has_type(&self, package: &str, name: &str) -> bool;

    /// Whether `name` can be imported from the package or class `owner`, or `None` if nothing is known of `owner`.
    fn has(&self, owner: &str, name: &str, space: JavaNamespace) -> Option<bool>;
}

/// One `import`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Import {
    /// A package or a class.
    pub(super) owner: String,
    /// `*` for one on demand.
    pub(super) name: String,
    pub(super) is_static: bool,
}

impl std::fmt::Display for Import {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "import {}{}.{};", if self.is_static { "static " } else { "" }, self.owner, self.name)
    }
}

/// The package and the imports of one file.
#[derive(Debug, Default)]
pub(crate) struct Imports {
    package: Option<String>,
    pub(super) list: Vec<Import>,
    modules: Vec<String>,
}

impl Imports {
    /// Only `import`, with no package.
    pub(super) fn of_one(import: &str) -> Self {
        Self { package: None, ..Self::read(import, []) }
    }

    /// The package, and those imports that a macro's body can compile with: the others name classes of the
    /// project, which do not exist yet. `required` are the imports that `require`s stand for.
    pub(crate) fn prelude_for_bodies(&self, required: &[String], catalogue: &impl Importable) -> String {
        let package =
            self.package.iter().filter(|name| !name.is_empty()).map(|name| format!("package {name};"));
        let imports = self
            .list
            .iter()
            .filter(|it| catalogue.is_compiled(&it.owner) || required.contains(&it.to_string()));
        package.chain(imports.map(Import::to_string)).collect()
    }

    /// Reads the first lines of `file`, and the imports that its `require`s stand for.
    pub(crate) fn read(file: &str, required: impl IntoIterator<Item = String>) -> Self {
        let text = required.into_iter().collect::<String>() + &with_escapes_translated(file);
        let (mut imports, mut tokens) =
            (Self { package: Some(String::new()), ..Self::default() }, rough_tokens(&text));
        while let Some(first @ ("package" | "import" | "require" | "public" | ";")) = tokens.next() {
            if first == ";" {
                continue;
            }
            let rest: Vec<&str> = tokens.by_ref().take_while(|token| !matches!(*token, ";" | "{")).collect();
            match (first, &rest[..]) {
                ("package", name) => imports.package = Some(name.concat()),
                ("import", ["module", name @ ..]) if name.first() != Some(&".") => {
                    imports.modules.push(name.concat())
                }
                ("import", ["static", owner @ .., ".", name] | [owner @ .., ".", name]) => {
                    let is_static = rest[0] == "static";
                    imports.list.push(Import { owner: owner.concat(), name: (*name).into(), is_static });
                }
                ("public", [next, ..]) if *next != "require" => break,
                _ => {}
            }
        }
        imports
    }

    /// The package or class from which `name` comes, looked for in each of `spaces` in turn. The imports on
    /// demand that might supply it, for all that `catalogue` knows, go to `unsure`.
    pub(super) fn owner_of(
        &self,
        name: &str,
        spaces: &[JavaNamespace],
        catalogue: &impl Importable,
        unsure: &mut Vec<Import>,
    ) -> Option<String> {
        spaces.iter().find_map(|&space| {
            let could_be_type = name.starts_with(char::is_uppercase);
            let guess = space != FIELD && (space != TYPE || could_be_type);
            let single = self
                .named(name, space)
                .find(|it| !it.is_static || catalogue.has(&it.owner, name, space).unwrap_or(guess));
            let beside =
                || self.package.as_ref().filter(|package| space == TYPE && catalogue.has_type(package, name));
            if let Some(owner) = single.map(|import| &import.owner).or_else(beside) {
                return Some(owner.clone());
            }
            let mut owners = Vec::from_iter(
                (space == TYPE && catalogue.has_type("java.lang", name)).then_some("java.lang"),
            );
            for import in self.named("*", space) {
                match catalogue.has(&import.owner, name, space) {
                    Some(found) => owners.extend(found.then_some(&*import.owner)),
                    None => unsure.extend((space != TYPE || could_be_type).then(|| import.clone())),
                }
            }
            if owners.is_empty() && space == TYPE {
                let packages = self.modules.iter().flat_map(|module| jdk::packages_of(module));
                owners.extend(packages.filter(|package| catalogue.has_type(package, name)));
            }
            // Where two have it, only the compiler can tell whether that is an overload or an error.
            match owners.split_first() {
                Some((first, others)) if others.iter().all(|other| other == first) => Some((*first).into()),
                _ => {
                    unsure.extend(
                        self.named("*", space).filter(|import| owners.contains(&&*import.owner)).cloned(),
                    );
                    None
                }
            }
        })
    }

    fn named(&self, name: &str, space: JavaNamespace) -> impl Iterator<Item = &Import> {
        self.list.iter().filter(move |import| import.name == name && (import.is_static || space == TYPE))
    }

    /// The full name of `class`, which is a match of a rule for class types.
    pub(super) fn full_name(&self, class: Node<'_>, catalogue: &impl Importable) -> Option<String> {
        let written: String =
            rough_tokens(part(class, rule::QUALIFIED_IDENTIFIER)?.translated_text()).collect();
        let owner =
            self.named_or_beside(written.split('.').next()?, catalogue).filter(|owner| !owner.is_empty());
        Some(owner.map_or(written.clone(), |owner| format!("{owner}.{written}")))
    }

    /// The package of the type `name`, without asking what any class holds.
    fn named_or_beside(&self, name: &str, catalogue: &impl Importable) -> Option<String> {
        let single = self.list.iter().find(|import| import.name == name).map(|import| &import.owner);
        let on_demand = self.list.iter().filter(|import| import.name == "*").map(|import| &import.owner);
        single
            .or_else(|| self.package.iter().chain(on_demand).find(|it| catalogue.has_type(it, name)))
            .cloned()
    }

    /// Whether a static import may supply the variable `name`.
    pub(crate) fn may_have_variable(&self, name: &str, catalogue: &impl Importable) -> bool {
        let mut unsure = Vec::new();
        self.owner_of(name, &[VARIABLE], catalogue, &mut unsure).is_some() || !unsure.is_empty()
    }
}
