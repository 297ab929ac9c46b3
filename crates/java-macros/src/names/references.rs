//! Makes each name that a macro wrote mean what it means in the macro's file.

use std::cell::OnceCell;
use std::sync::Arc;

use hashbrown::HashSet;
use macro_engine::{Home, Meaning, Scopes};
use peg_core::Node;

use super::catalogue::Catalogue;
use super::declarations::{declared_in, part, parts};
use super::imports::{Import, Importable, Imports};
use super::members::{FIELD, JavaNamespace, METHOD, TYPE, VARIABLE};
use crate::syntax::lexical::rough_tokens;
use crate::syntax::rule;

/// How a dotted name is used, which decides what its first identifier can be (JLS 6.5.1).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameRole {
    Type,
    Value,
    Method,
    /// Something follows it that takes a value or a type, such as `::`.
    Qualifier,
    CaseLabel,
}

/// What the macro's file knows under a name.
enum KnownName {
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
    file: &'c str,
    /// The names of the types that it declares anywhere.
    own_types: OnceCell<HashSet<&'c str>>,
    /// The full names of the supertypes of the classes around the place that the walk has reached.
    supertypes: Vec<String>,
}

impl<'c> Caller<'c> {
    pub(super) fn new(root: Node<'c>, catalogue: &'c Catalogue) -> Self {
        let prelude = part(root, rule::PRELUDE);
        let (imports, prelude_end) =
            (Imports::read(prelude.map_or("", Node::text), []), prelude.map(|it| it.span().end));
        Self {
            catalogue,
            imports,
            prelude_end,
            file: root.translated_text(),
            own_types: OnceCell::new(),
            supertypes: Vec::new(),
        }
    }

    /// Notes the supertypes of a class that the walk enters, and gives what [`leave`](Self::leave) needs.
    pub(super) fn enter<'t>(&mut self, supertypes: impl Iterator<Item = Node<'t>>) -> usize {
        let outer = self.supertypes.len();
        for name in supertypes.filter_map(|it| self.imports.full_name(it, self.catalogue)) {
            if !self.supertypes.contains(&name) {
                self.supertypes.push(name);
            }
        }
        outer
    }

    pub(super) fn leave(&mut self, outer: usize) {
        self.supertypes.truncate(outer);
    }

    /// Whether a member class `name` is inherited here, as far as is known. A supertype in this file is taken to
    /// have every type that the file declares.
    fn inherits_type(&self, name: &str) -> bool {
        let declared = || {
            let pairs = rough_tokens(self.file).zip(rough_tokens(self.file).skip(1));
            pairs
                .filter(|(word, _)| matches!(*word, "class" | "interface" | "enum" | "record"))
                .map(|(_, name)| name)
                .collect()
        };
        self.own_types.get_or_init(declared).contains(name)
            || self.supertypes.iter().any(|supertype| self.catalogue.has(supertype, name, TYPE) == Some(true))
    }

    /// Resolves `dotted`, an identifier or several. `inherits` says that a class around it has supertypes, whose
    /// members are not known.
    pub(super) fn refer<'t>(
        &mut self,
        dotted: Node<'t>,
        role: NameRole,
        inherits: bool,
        scopes: &mut Scopes<'t>,
    ) {
        let first = if dotted.is_token() { Some(dotted) } else { dotted.children().next() };
        let Some(first) = first else { return };
        let spaces: &[JavaNamespace] = match role {
            NameRole::Type => &[TYPE],
            NameRole::Value | NameRole::CaseLabel if dotted.is_token() => &[VARIABLE],
            NameRole::Method if dotted.is_token() => &[METHOD],
            _ => &[VARIABLE, TYPE],
        };
        let imported: &[JavaNamespace] =
            if role == NameRole::CaseLabel && dotted.is_token() { &[FIELD] } else { spaces };
        let (catalogue, name, mut unsure) =
            (self.catalogue, || first.without_trailing(rule::SPACING).0, Vec::new());
        let meaning = scopes.refer(first, spaces, |home| {
            let imports = match home {
                Home::File(file) => catalogue.imports_of(file)?,
                Home::Import(import) => Arc::new(Imports::of_one(import)),
                _ => Arc::default(),
            };
            let owner = imports.owner_of(name(), imported, catalogue, &mut unsure);
            owner
                .map(KnownName::In)
                .or_else(|| starts_with_package(dotted, catalogue).then_some(KnownName::Package))
        });
        let seen = || self.imports.owner_of(name(), imported, catalogue, &mut Vec::new());
        match meaning {
            Meaning::Imported(KnownName::In(owner)) => {
                let (name, seen, is_bound) = (name(), seen(), scopes.is_bound(name(), spaces));
                // Any name may be inherited, but qualifying all of `java.lang` for that would be hard to read.
                let may_be_inherited = inherits && (owner != "java.lang" || self.inherits_type(name));
                if seen.as_ref() == Some(&owner) && !is_bound && !may_be_inherited {
                    return;
                }
                let head = owner.split('.').next().unwrap_or_default();
                let head_spaces: &[JavaNamespace] =
                    if role == NameRole::Type { &[TYPE] } else { &[VARIABLE, TYPE] };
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
            Meaning::Imported(KnownName::Package) => _ = scopes.uncover(name(), spaces),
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
    parts(dotted, rule::IDENTIFIER).take(16).any(|part| {
        let name = part.without_trailing(rule::SPACING).0;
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
            declared_in(file).iter().any(|it| it.name.without_trailing(rule::SPACING).0 == import.name);
        let is_taken =
            || own.owner_of(&import.name, &[TYPE, VARIABLE, METHOD], catalogue, &mut Vec::new()).is_some();
        !own.list.contains(import) && (import.name == "*" || !is_declared && !is_taken())
    })
}
