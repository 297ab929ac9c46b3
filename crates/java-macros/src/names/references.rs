//! Makes each name that a macro wrote mean what it means in the macro's file.

use std::sync::Arc;

use macro_engine::{Home, Meaning, Scopes};
use peg_core::Node;

use super::declarations::{declared_in, parts};
use super::imports::Import;
use super::{Catalogue, FIELD, Imports, METHOD, Space, TYPE, VARIABLE};

/// How a dotted name is used, which decides what its first identifier can be (JLS 6.5.1).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Type,
    Value,
    Method,
    /// Something follows it that takes a value or a type, such as `::`.
    Qualifier,
    CaseLabel,
}

/// What the macro's file knows under a name.
enum Known {
    /// It comes from this package or class.
    In(String),
    /// It starts the full name of a type.
    Package,
}

/// The file that the names end up in.
pub(super) struct Caller<'c> {
    catalogue: &'c Catalogue,
    imports: Imports,
    /// Where more imports can go. A fragment has no such place.
    prelude_end: Option<usize>,
}

impl<'c> Caller<'c> {
    pub(super) fn new(prelude: Option<Node<'_>>, catalogue: &'c Catalogue) -> Self {
        let imports = Imports::read(prelude.map_or("", Node::text), []);
        Self { catalogue, imports, prelude_end: prelude.map(|prelude| prelude.span().end) }
    }

    /// Resolves `dotted`, an identifier or several. `inherits` says that a class around it has supertypes, whose
    /// members are not known.
    pub(super) fn refer<'t>(
        &mut self,
        dotted: Node<'t>,
        role: Role,
        inherits: bool,
        scopes: &mut Scopes<'t>,
    ) {
        let first = if dotted.is_token() { Some(dotted) } else { dotted.children().next() };
        let Some(first) = first else { return };
        let spaces: &[Space] = match role {
            Role::Type => &[TYPE],
            Role::Value | Role::CaseLabel if dotted.is_token() => &[VARIABLE],
            Role::Method if dotted.is_token() => &[METHOD],
            _ => &[VARIABLE, TYPE],
        };
        let imported: &[Space] = if role == Role::CaseLabel && dotted.is_token() { &[FIELD] } else { spaces };
        let (catalogue, name, mut unsure) =
            (self.catalogue, || first.without_trailing("spacing").0, Vec::new());
        let meaning = scopes.refer(first, spaces, |home| {
            let imports = match home {
                Home::File(file) => catalogue.imports_of(file)?,
                Home::Import(import) => Arc::new(Imports::of_one(import)),
                _ => Arc::default(),
            };
            let owner = imports.owner_of(name(), imported, catalogue, &mut unsure);
            owner.map(Known::In).or_else(|| starts_with_package(dotted, catalogue).then_some(Known::Package))
        });
        let seen = || self.imports.owner_of(name(), imported, catalogue, &mut Vec::new());
        match meaning {
            Meaning::Imported(Known::In(owner)) => {
                let (name, seen, is_bound) = (name(), seen(), scopes.is_bound(name(), spaces));
                // A supertype with a member class called `String` is not worth qualifying all of `java.lang`.
                if seen.as_ref() == Some(&owner) && !is_bound && (!inherits || owner == "java.lang") {
                    return;
                }
                let head = owner.split('.').next().unwrap_or_default();
                let head_spaces: &[Space] = if role == Role::Type { &[TYPE] } else { &[VARIABLE, TYPE] };
                let is_visible =
                    self.imports.owner_of(head, head_spaces, catalogue, &mut Vec::new()).is_none();
                if !owner.is_empty() && is_visible && scopes.uncover(head, head_spaces) {
                    return scopes.insert(first.span().start, format!("{owner}."));
                }
                let is_static = !catalogue.has_type(&owner, name);
                let is_imported = match seen {
                    Some(seen) => seen == owner,
                    None => {
                        owner.is_empty()
                            || self
                                .import(Import { owner: owner.clone(), name: name.into(), is_static }, scopes)
                    }
                };
                if !(is_imported && scopes.uncover(name, spaces)) {
                    let full = if owner.is_empty() { name.into() } else { format!("{owner}.{name}") };
                    let hidden = if owner.is_empty() {
                        format!("`{name}` means")
                    } else {
                        format!("both `{name}` and `{head}` mean")
                    };
                    scopes.refuse(
                        first,
                        format!("it needs `{full}`, but {hidden} something else here; rename that"),
                    );
                }
            }
            Meaning::Imported(Known::Package) => _ = scopes.uncover(name(), spaces),
            Meaning::Free if !unsure.is_empty() && seen().is_none() && !scopes.is_bound(name(), spaces) => {
                unsure.into_iter().for_each(|import| _ = self.import(import, scopes))
            }
            _ => {}
        }
    }

    fn import(&mut self, import: Import, scopes: &mut Scopes<'_>) -> bool {
        if let Some(end) = self.prelude_end.filter(|_| !self.imports.list.contains(&import)) {
            scopes.insert(end, format!("{import} "));
            self.imports.list.push(import);
        }
        self.prelude_end.is_some()
    }
}

fn starts_with_package(dotted: Node<'_>, catalogue: &Catalogue) -> bool {
    let mut package = String::new();
    // No package has more parts.
    parts(dotted, "identifier").take(16).any(|part| {
        let name = part.without_trailing("spacing").0;
        let is_type = !package.is_empty() && catalogue.has_type(&package, name);
        package.extend([if package.is_empty() { "" } else { "." }, name]);
        is_type
    })
}

/// Whether `import` can go in `file`, whose prelude is `prelude`, and leave every name there as it is. Where it
/// cannot, the names of the call that added it are qualified.
pub(crate) fn may_import(import: &str, prelude: Node<'_>, file: Node<'_>, catalogue: &Catalogue) -> bool {
    let own = Imports::read(prelude.text(), []);
    Imports::of_one(import).list.iter().all(|import| {
        let is_declared =
            declared_in(file).iter().any(|it| it.name.without_trailing("spacing").0 == import.name);
        let is_taken =
            || own.owner_of(&import.name, &[TYPE, VARIABLE, METHOD], catalogue, &mut Vec::new()).is_some();
        !own.list.contains(import) && (import.name == "*" || !is_declared && !is_taken())
    })
}
