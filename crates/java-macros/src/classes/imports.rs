//! What a simple name means by the package and the imports of a file (JLS 6.4.1, 7.5).

use std::collections::BTreeSet;
use std::fmt;

use super::class::{Answer, FIELD, JavaNamespace, METHOD, TYPE, VARIABLE};
use crate::syntax::lexical::{rough_tokens, with_escapes_translated};

/// What a look-up through imports must know of the packages and classes that they name.
///
/// The index of classes answers these questions. To find the supertypes of a class in the sources, it reads that
/// class's imports in turn, so the two meet only through this trait.
pub(crate) trait Importable {
    /// Whether `owner` is a package or a class that a macro's body can use without a `require`.
    fn is_compiled(&self, owner: &str) -> bool;

    /// Whether `package` has a type `name`.
    fn has_type(&self, package: &str, name: &str) -> bool;

    /// Whether a file of `package` can import `name` from the package or class `owner`.
    fn find(&self, owner: &str, name: &str, space: JavaNamespace, package: &str) -> Answer;

    /// The packages that `import module` brings in, if that module and all that it passes on are known.
    fn packages_of(&self, module: &str) -> Option<Vec<String>>;
}

/// One `import`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Import {
    /// A package, a class or a module.
    pub(crate) owner: String,
    /// `*` for one on demand, and empty for one of a module.
    pub(crate) name: String,
    pub(crate) is_static: bool,
}

impl Import {
    pub(crate) fn single(owner: &str, name: &str, space: JavaNamespace) -> Self {
        Self { owner: owner.into(), name: name.into(), is_static: space != TYPE }
    }

    pub(crate) fn is_on_demand(&self) -> bool {
        matches!(&*self.name, "*" | "")
    }
}

impl fmt::Display for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.name {
            "" => write!(f, "import module {};", self.owner),
            name => write!(f, "import {}{}.{name};", if self.is_static { "static " } else { "" }, self.owner),
        }
    }
}

/// What the imports of a file say of one name.
#[derive(Default)]
pub(crate) struct Lookup {
    /// The packages or classes that it comes from. There are several for overloads, and for a name that is ambiguous.
    pub(crate) owners: Vec<String>,
    pub(crate) space: JavaNamespace,
    /// It was found by an import on demand, so one more such import could change its meaning.
    pub(crate) is_on_demand: bool,
    /// The imports on demand that might supply it, for all that is known.
    pub(crate) unsure: Vec<Import>,
}

/// The package and the imports of one file.
#[derive(Debug, Default)]
pub(crate) struct Imports {
    package: Option<String>,
    pub(crate) list: Vec<Import>,
}

impl Imports {
    /// Only `import`, with no package.
    pub(crate) fn of_one(import: &str) -> Self {
        Self { package: None, ..Self::read(import, []) }
    }

    /// Like [`read`](Self::read), but it looks at no more of a long file than it must.
    pub(crate) fn of_prelude(file: &str) -> Self {
        let first_brace = rough_tokens(file)
            .find(|token| *token == "{")
            .map(|brace| brace.as_ptr().addr() - file.as_ptr().addr());
        Self::read(&file[..first_brace.unwrap_or(file.len())], [])
    }

    pub(crate) fn package(&self) -> &str {
        self.package.as_deref().unwrap_or_default()
    }

    /// The package, and those imports that a macro's body in `file` can compile with: the others name classes of the
    /// project, which do not exist yet. `required` are the imports that `require`s stand for.
    pub(crate) fn prelude_for_bodies(
        &self,
        file: &str,
        required: &[String],
        index: &impl Importable,
    ) -> String {
        let package =
            self.package.iter().filter(|name| !name.is_empty()).map(|name| format!("package {name};"));
        let plain = self.list.iter().filter(|it| !it.name.is_empty()).cloned();
        // The JDK that runs the bodies may be too old for `import module`.
        let has_modules = self.list.iter().any(|it| it.name.is_empty());
        let words: BTreeSet<&str> = rough_tokens(if has_modules { file } else { "" }).collect();
        let of_modules =
            words.into_iter().filter(|word| word.starts_with(char::is_uppercase)).filter_map(|word| {
                let found = self.look_up(word, &[TYPE], None, index);
                let [owner] = &found.owners[..] else { return None };
                (found.is_on_demand && owner != "java.lang").then(|| Import::single(owner, word, TYPE))
            });
        let imports = plain
            .chain(of_modules)
            .filter(|it| index.is_compiled(&it.owner) || required.contains(&it.to_string()));
        package.chain(imports.map(|import| import.to_string())).collect()
    }

    /// Reads the first lines of `file`, and the imports that its `require`s stand for.
    pub(crate) fn read(file: &str, required: impl IntoIterator<Item = String>) -> Self {
        let text = required.into_iter().collect::<String>() + &with_escapes_translated(file);
        let (mut imports, mut tokens) =
            (Self { package: Some(String::new()), ..Self::default() }, rough_tokens(&text));
        let of_module = |owner: String| Import { owner, name: String::new(), is_static: false };
        while let Some(first @ ("package" | "import" | "require" | "public" | ";")) = tokens.next() {
            if first == ";" {
                continue;
            }
            let rest: Vec<&str> = tokens.by_ref().take_while(|token| !matches!(*token, ";" | "{")).collect();
            match (first, &rest[..]) {
                ("package", name) => imports.package = Some(name.concat()),
                ("import", ["module", name @ ..]) if name.first() != Some(&".") => {
                    imports.list.push(of_module(name.concat()))
                }
                ("import" | "require", ["static", owner @ .., ".", name] | [owner @ .., ".", name])
                    if first == "import" || rest[0] != "macro" && !rest.contains(&":") =>
                {
                    let import = Import {
                        owner: owner.concat(),
                        name: (*name).into(),
                        is_static: rest[0] == "static",
                    };
                    imports.list.extend((!imports.list.contains(&import)).then_some(import));
                }
                ("public", [next, ..]) if *next != "require" => break,
                _ => {}
            }
        }
        if imports.package().is_empty() && is_compact(&text) {
            imports.list.push(of_module("java.base".into()));
        }
        imports
    }

    /// Looks for `name` in each of `spaces` in turn. A method must take `arity` arguments.
    pub(crate) fn look_up(
        &self,
        name: &str,
        spaces: &[JavaNamespace],
        arity: Option<usize>,
        index: &impl Importable,
    ) -> Lookup {
        let mut found = Lookup::default();
        for &space in spaces {
            found.space = space;
            self.look_in(name, arity.filter(|_| space == METHOD), index, &mut found);
            if !found.owners.is_empty() {
                break;
            }
        }
        found.owners.sort();
        found.owners.dedup();
        found
    }

    fn look_in(&self, name: &str, arity: Option<usize>, index: &impl Importable, found: &mut Lookup) {
        let space = found.space;
        let could_be = space != TYPE || name.starts_with(char::is_uppercase);
        let has = |owner: &str| match index.find(owner, name, space, self.package()) {
            Answer::Yes(member) => Some(arity.is_none_or(|count| member.arities.has(count))),
            Answer::No => Some(false),
            Answer::Unknown(_) => None,
        };
        let named = |name: &'static str| {
            self.list.iter().filter(move |it| it.name == name && (it.is_static || space == TYPE))
        };
        let single = self.list.iter().filter(|it| {
            it.name == name
                && if it.is_static {
                    has(&it.owner).unwrap_or(could_be && space != FIELD)
                } else {
                    space == TYPE
                }
        });
        found.owners.extend(single.map(|import| import.owner.clone()).take(if space == METHOD {
            usize::MAX
        } else {
            1
        }));
        if found.owners.is_empty() && space == TYPE {
            found.owners.extend(self.package.iter().filter(|package| index.has_type(package, name)).cloned());
        }
        found.is_on_demand = found.owners.is_empty();
        if !found.is_on_demand {
            return;
        }
        found.owners.extend((space == TYPE && index.has_type("java.lang", name)).then(|| "java.lang".into()));
        for import in named("*") {
            match has(&import.owner) {
                Some(has) => found.owners.extend(has.then(|| import.owner.clone())),
                None => found.unsure.extend(could_be.then(|| import.clone())),
            }
        }
        // Every other import shadows those of modules.
        for import in named("").take(if found.owners.is_empty() && could_be { usize::MAX } else { 0 }) {
            match index.packages_of(&import.owner) {
                Some(packages) => {
                    found.owners.extend(packages.into_iter().filter(|package| has(package) == Some(true)))
                }
                None => found.unsure.push(import.clone()),
            }
        }
    }

    /// Where the type `name` comes from. Unlike [`look_up`](Self::look_up), this asks only `has_it`.
    pub(super) fn package_or_class_of(&self, name: &str, has_it: impl Fn(&str) -> bool) -> Option<String> {
        let owners = |name: &str| {
            self.list.iter().filter(|it| it.name == name).map(|it| &*it.owner).collect::<Vec<_>>()
        };
        let mut others = [self.package(), "java.lang"].into_iter().chain(owners("*"));
        owners(name).pop().or_else(|| others.find(|owner| has_it(owner))).map(String::from)
    }

    /// Whether a static import may supply the variable `name`.
    pub(crate) fn may_have_variable(&self, name: &str, index: &impl Importable) -> bool {
        let found = self.look_up(name, &[VARIABLE], None, index);
        !found.owners.is_empty() || !found.unsure.is_empty()
    }
}

/// Whether `file` has a `main` outside all classes, and so imports `java.base` without saying so (JLS 7.3).
fn is_compact(file: &str) -> bool {
    let (mut depth, mut last) = (0, "");
    file.contains("main")
        && rough_tokens(file).any(|token| {
            depth += i64::from(token == "{") - i64::from(token == "}");
            (depth, std::mem::replace(&mut last, token), token) == (0, "void", "main")
        })
}
