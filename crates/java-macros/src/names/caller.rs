//! The file that the names of macros end up in, and the imports that it gets for their sake.
//!
//! An import must never change what a name of the caller means.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use macro_engine::Scopes;
use peg_core::Node;

use crate::classes::declarations::{declared_in, part, text_of};
use crate::classes::{
    Answer, ClassIndex, Import, Importable, Imports, JavaNamespace, METHOD, TYPE, VARIABLE,
};
use crate::syntax::lexical::{is_word_char, rough_tokens};
use crate::syntax::rule;

pub(super) struct Caller<'t, 'c> {
    root: Node<'t>,
    index: &'c ClassIndex,
    pub(super) imports: Imports,
    /// Where more imports can go. A fragment has no such place.
    prelude_end: Option<usize>,
    /// The names that the user wrote, other than after a dot.
    users_names: OnceCell<BTreeSet<&'t str>>,
    fresh_names: usize,
}

fn spaces_of(import: &Import) -> &'static [JavaNamespace] {
    if import.is_static { &[TYPE, VARIABLE, METHOD] } else { &[TYPE] }
}

/// The words of `root` that follow no dot.
fn simple_names(root: Node<'_>) -> BTreeSet<&str> {
    let (mut last, code) =
        ("", &root.translated_text()[part(root, rule::PRELUDE).map_or(0, |it| it.translated_text().len())..]);
    rough_tokens(code)
        .filter(|token| std::mem::replace(&mut last, token) != "." && token.starts_with(is_word_char))
        .collect()
}

/// The single imports that keep the names of `root` as they are, once it also has `import`, which is one on demand.
fn shields(import: &Import, root: Node<'_>, own: &Imports, index: &ClassIndex) -> Vec<Import> {
    let declared: Vec<&str> = declared_in(root).iter().map(|it| text_of(it.name)).collect();
    let names = simple_names(root).into_iter().filter(|name| !declared.contains(name));
    let shields = names.flat_map(|name| spaces_of(import).iter().map(move |&space| (name, space))).flat_map(
        |(name, space)| {
            let found = own.look_up(name, &[space], None, index);
            let is_threatened = found.is_on_demand
                && (space == METHOD || found.owners.len() == 1)
                && (import.name.is_empty()
                    || index.find(&import.owner, name, space, own.package()) != Answer::No);
            let owners =
                found.owners.into_iter().filter(move |owner| is_threatened && *owner != import.owner);
            owners.map(move |owner| Import::single(&owner, name, space))
        },
    );
    shields.collect()
}

impl<'t, 'c> Caller<'t, 'c> {
    pub(super) fn new(root: Node<'t>, index: &'c ClassIndex) -> Self {
        let prelude_end = part(root, rule::PRELUDE).map(|it| it.span().end);
        Self {
            root,
            index,
            imports: Self::imports_of(root),
            prelude_end,
            users_names: OnceCell::new(),
            fresh_names: 0,
        }
    }

    pub(super) fn imports_of(root: Node<'_>) -> Imports {
        Imports::read(part(root, rule::PRELUDE).map_or("", Node::text), [])
    }

    pub(super) fn is_whole_file(&self) -> bool {
        self.prelude_end.is_some()
    }

    /// A word that starts with `hint`, and that the file lacks.
    pub(super) fn fresh_name(&mut self, hint: &str) -> String {
        loop {
            self.fresh_names += 1;
            let name = format!("{hint}_{}", self.fresh_names);
            if !self.root.translated_text().contains(&name) {
                return name;
            }
        }
    }

    /// Makes the file's imports give `name` from all of `owners`, if that can be done without harm.
    pub(super) fn import(
        &mut self,
        owners: &[String],
        name: &str,
        space: JavaNamespace,
        scopes: &mut Scopes<'t>,
    ) -> bool {
        let seen = self.imports.look_up(name, &[space], None, self.index);
        if seen.owners == owners {
            return true;
        }
        let is_used = || self.users_names(scopes).contains(name);
        // A single import shadows those on demand, which is harmless if no other name comes from them.
        let is_taken = match seen.owners.is_empty() {
            true => !seen.unsure.is_empty() && is_used(),
            false => !seen.is_on_demand || space != METHOD || is_used(),
        };
        let is_declared =
            || space == TYPE && declared_in(self.root).iter().any(|it| text_of(it.name) == name);
        !is_taken
            && !is_declared()
            && owners
                .iter()
                .all(|owner| owner.is_empty() || self.add(Import::single(owner, name, space), scopes))
    }

    fn users_names(&self, scopes: &Scopes<'t>) -> &BTreeSet<&'t str> {
        self.users_names.get_or_init(|| {
            let mut last = "";
            let tokens =
                self.root.tokens().filter(|token| std::mem::replace(&mut last, token.name()) != rule::DOT);
            tokens
                .filter(|&token| token.name() == rule::IDENTIFIER && scopes.author(token).is_user())
                .map(text_of)
                .collect()
        })
    }

    /// Copies an import on demand of a macro's file, of which nothing is known.
    pub(super) fn copy(&mut self, import: Import, scopes: &mut Scopes<'t>) {
        if !self.imports.list.contains(&import) {
            let shields = shields(&import, self.root, &self.imports, self.index);
            shields.into_iter().chain([import]).for_each(|import| _ = self.add(import, scopes));
        }
    }

    fn add(&mut self, import: Import, scopes: &mut Scopes<'_>) -> bool {
        if let Some(end) = self.prelude_end.filter(|_| !self.imports.list.contains(&import)) {
            scopes.insert(end, format!("{import} "));
            self.imports.list.push(import);
        }
        self.prelude_end.is_some()
    }
}

/// Whether `import` can go in `file` and leave every name there as it is. Where it cannot, the names of the call that
/// added it are qualified.
pub(crate) fn may_import(import: &str, file: Node<'_>, index: &ClassIndex) -> bool {
    let own = Caller::imports_of(file);
    Imports::of_one(import).list.iter().all(|import| {
        let is_free = || {
            let seen = own.look_up(&import.name, &[TYPE, VARIABLE, METHOD], None, index);
            seen.owners.is_empty()
                && seen.unsure.is_empty()
                && declared_in(file).iter().all(|it| text_of(it.name) != import.name)
        };
        !own.list.contains(import)
            && if import.is_on_demand() { shields(import, file, &own, index).is_empty() } else { is_free() }
    })
}
