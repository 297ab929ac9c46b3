//! Describes the classes of an expanded file, which may be local or anonymous, in the terms of the index.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use macro_engine::{Home, Scopes};
use peg_core::Node;

use crate::classes::declarations::{
    declared_in, is_class_body, is_type_declaration, name_of, names_in, part, supertypes_of, text_of,
};
use crate::classes::{Class, ClassIndex, Imports, MemberKind, Supertype, TYPE, describe};
use crate::syntax::rule;

/// A chain of supertypes in one file is followed no further than this, since that takes recursion.
const MOST_DEPTH: usize = 64;

/// The imports that hold in `home`.
pub(super) fn imports_at(home: Home<'_>, index: &ClassIndex) -> Option<Arc<Imports>> {
    match home {
        Home::File(file) => index.imports_of(file),
        Home::Import(import) => Some(Arc::new(Imports::of_one(import))),
        _ => Some(Arc::default()),
    }
}

/// The body of `class`, which is a declaration, an `anonymousClassBody` or a compact source file.
pub(super) fn body_of(class: Node<'_>) -> Node<'_> {
    class.children().next_back().filter(|last| is_class_body(last.name())).unwrap_or(class)
}

/// A declaration with its scope.
type Scoped<'t> = (Node<'t>, Range<usize>);

pub(super) struct LocalClasses<'t, 'c> {
    root: Node<'t>,
    index: &'c ClassIndex,
    imports: Imports,
    /// The declarations of the file, by their name.
    declarations: OnceCell<HashMap<&'t str, Vec<Scoped<'t>>>>,
    /// By where their body ends. One that is still being described is `None`.
    described: RefCell<HashMap<usize, Option<Arc<Class>>>>,
    depth: Cell<usize>,
}

impl<'t, 'c> LocalClasses<'t, 'c> {
    pub(super) fn new(root: Node<'t>, index: &'c ClassIndex, imports: Imports) -> Self {
        Self {
            root,
            index,
            imports,
            declarations: OnceCell::new(),
            described: RefCell::default(),
            depth: Cell::new(0),
        }
    }

    /// `None` if its supertypes lead back to it. The private members that calls have added are left out, since they
    /// give way to all others.
    pub(super) fn class(&self, node: Node<'t>, scopes: &Scopes<'t>) -> Option<Arc<Class>> {
        let key = body_of(node).span().end + usize::from(node == self.root);
        if let Some(known) = self.described.borrow().get(&key) {
            return known.clone();
        }
        (self.depth.get() < MOST_DEPTH).then_some(())?;
        self.described.borrow_mut().insert(key, None);
        self.depth.update(|depth| depth + 1);
        let mut class =
            describe(node, body_of(node), |it| !(it.has(rule::_PRIVATE) && scopes.is_added(it.name)));
        class.package = self.imports.package().into();
        class.name = self.canonical_name(node).unwrap_or_default();
        class.supertypes.extend(self.supertypes(node, scopes));
        self.depth.update(|depth| depth - 1);
        self.described.borrow_mut().entry(key).insert(Some(Arc::new(class))).get().clone()
    }

    /// A local class has none, nor has an anonymous one.
    fn canonical_name(&self, class: Node<'t>) -> Option<String> {
        let mut names = Vec::new();
        for node in [class].into_iter().chain(class.ancestors()) {
            match node.name() {
                rule::ANONYMOUS_CLASS_BODY | rule::LOCAL_TYPE_DECLARATION => return None,
                rule if is_type_declaration(rule) => names.push(text_of(name_of(node)?)),
                _ => {}
            }
        }
        names.extend(Some(self.imports.package()).filter(|package| !package.is_empty()));
        names.reverse();
        Some(names.join("."))
    }

    fn supertypes(&self, node: Node<'t>, scopes: &Scopes<'t>) -> Vec<Supertype> {
        let Some(holder) = (node.name() == rule::ANONYMOUS_CLASS_BODY).then(|| node.parent()).flatten()
        else {
            return supertypes_of(node).map(|it| self.named(&names_in(it), node, scopes)).collect();
        };
        let names = names_in_creator(holder);
        let is_inner = holder.ancestors().nth(1).is_some_and(|it| it.name() == rule::INNER_CREATOR_SUFFIX);
        vec![match holder.ancestors().nth(1).filter(|_| holder.name() == rule::ENUM_CONSTANT) {
            Some(declaration) => self.local(declaration, scopes),
            // The class after `outer.new` is a member of the type of `outer`. Only one of this file can be guessed.
            None if is_inner => match names
                .first()
                .and_then(|&name| self.declarations().get(text_of(name)))
                .map(Vec::as_slice)
            {
                Some([(only, _)]) => self.local(*only, scopes),
                _ => Supertype::Written(names.into_iter().map(text_of).collect()),
            },
            None => self.named(&names, node, scopes),
        }]
    }

    fn local(&self, declaration: Node<'t>, scopes: &Scopes<'t>) -> Supertype {
        let unknown = || Supertype::Written(name_of(declaration).map_or("", text_of).into());
        self.class(declaration, scopes).map_or_else(unknown, Supertype::Local)
    }

    fn declarations(&self) -> &HashMap<&'t str, Vec<(Node<'t>, Range<usize>)>> {
        self.declarations.get_or_init(|| {
            let mut all = HashMap::<&str, Vec<_>>::new();
            for node in self.root.tree().indexed().into_iter().filter(|node| is_type_declaration(node.name()))
            {
                let is_block = |it: &Node<'_>| part(*it, rule::L_CU_BRA).is_some();
                let holder =
                    node.ancestors().find(|it| is_class_body(it.name()) || is_block(it)).unwrap_or(self.root);
                let is_local = !is_class_body(holder.name()) && holder != self.root;
                let scope = if is_local { node.span().start } else { holder.span().start }..holder.span().end;
                name_of(node)
                    .into_iter()
                    .for_each(|name| all.entry(text_of(name)).or_default().push((node, scope.clone())));
            }
            all
        })
    }

    /// The class that `names` stands for in the header of `class`.
    pub(super) fn named(&self, names: &[Node<'t>], class: Node<'t>, scopes: &Scopes<'t>) -> Supertype {
        let dotted = names.iter().copied().map(text_of).collect::<Vec<_>>().join(".");
        let Some((&first, rest)) = names.split_first() else { return Supertype::Written(dotted) };
        let in_scope = self.declarations().get(text_of(first)).into_iter().flatten();
        let in_scope = in_scope.filter(|(_, scope)| scope.contains(&first.span().start));
        let imported = |imports: &Imports| {
            let owner = imports.look_up(text_of(first), &[TYPE], None, self.index).owners.pop()?;
            Some(Supertype::Named(if owner.is_empty() {
                dotted.clone()
            } else {
                format!("{owner}.{dotted}")
            }))
        };
        for author in scopes.author(first).and_callers() {
            let own = in_scope.clone().filter(|(it, _)| {
                author.is_user() || name_of(*it).is_some_and(|it| scopes.author(it) == author)
            });
            if let Some(&(outer, _)) = own.max_by_key(|(it, scope)| {
                (name_of(*it).is_some_and(|it| scopes.author(it) == author), scope.start)
            }) {
                let member = |outer: Node<'t>, name: &Node<'t>| {
                    let mut members = declared_in(body_of(outer)).into_iter();
                    Some(
                        members
                            .find(|it| it.kind == MemberKind::Type && text_of(it.name) == text_of(*name))?
                            .declaration,
                    )
                };
                return rest
                    .iter()
                    .try_fold(outer, member)
                    .map_or(Supertype::Written(dotted), |it| self.local(it, scopes));
            } else if let Some(found) =
                author.homes().find_map(|home| imported(&*imports_at(home, self.index)?))
            {
                return found;
            }
        }
        let around = class
            .ancestors()
            .filter(|it| is_type_declaration(it.name()) && supertypes_of(*it).next().is_some());
        let inherited = around.take(MOST_DEPTH).find_map(|outer| {
            let owner = self
                .index
                .lineage(self.class(outer, scopes)?)
                .find_inherited(text_of(first), TYPE)
                .found()?
                .owner;
            Some(Supertype::Named(format!("{owner}.{dotted}")))
        });
        inherited.or_else(|| imported(&self.imports)).unwrap_or_else(|| Supertype::Named(dotted.clone()))
    }
}

/// The identifiers of the class after `new`.
pub(super) fn names_in_creator(creator: Node<'_>) -> Vec<Node<'_>> {
    let types = creator
        .children()
        .filter(|it| matches!(it.name(), rule::NON_GENERIC_CLASS_TYPE | rule::CREATED_INNER_CLASS));
    types.flat_map(names_in).collect()
}
