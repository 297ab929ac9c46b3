//! One reference, and what the walk knows where it stands.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use macro_engine::{Diagnostic, Scopes, Writer};
use peg_core::Node;

use super::caller::Caller;
use super::enclosing::Enclosing;
use super::lifted::Lifted;
use super::local_classes::LocalClasses;
use crate::classes::declarations::text_of;
use crate::classes::{ClassIndex, JavaNamespace, METHOD, TYPE, VARIABLE};

/// How a dotted name is used, which decides what its first identifier can be (JLS 6.5.1).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameRole {
    Type,
    Value,
    /// With the number of its arguments.
    Method(usize),
    /// Something follows it that takes a value or a type, such as `::`.
    Qualifier,
    CaseLabel,
}

#[derive(Clone, Copy)]
pub(super) struct Reference<'t> {
    /// An identifier, or several.
    pub(super) dotted: Node<'t>,
    pub(super) first: Node<'t>,
    pub(super) role: NameRole,
    /// What the first identifier can be, in the order in which the compiler looks.
    pub(super) spaces: &'static [JavaNamespace],
    /// How many classes have it in their bodies.
    pub(super) depth: usize,
}

impl<'t> Reference<'t> {
    pub(super) fn new(dotted: Node<'t>, role: NameRole, enclosing: &Enclosing<'t, '_>) -> Option<Self> {
        let first = if dotted.is_token() { dotted } else { dotted.children().next()? };
        let spaces: &[JavaNamespace] = match role {
            NameRole::Type => &[TYPE],
            NameRole::Value | NameRole::CaseLabel if dotted.is_token() => &[VARIABLE],
            NameRole::Method(_) if dotted.is_token() => &[METHOD],
            _ => &[VARIABLE, TYPE],
        };
        Some(Self { dotted, first, role, spaces, depth: enclosing.depth_at(first) })
    }

    pub(super) fn name(self) -> &'t str {
        text_of(self.first)
    }

    /// What the first identifier of a qualifier in front of it could be.
    pub(super) fn qualifier_spaces(self) -> &'static [JavaNamespace] {
        if self.role == NameRole::Type { &[TYPE] } else { &[VARIABLE, TYPE] }
    }
}

pub(super) struct Site<'t, 'a> {
    pub(super) scopes: &'a mut Scopes<'t>,
    pub(super) index: &'a ClassIndex,
    pub(super) caller: Caller<'t, 'a>,
    pub(super) enclosing: Enclosing<'t, 'a>,
    /// It is there if calls have added code.
    pub(super) lifted: Option<Lifted<'t>>,
    /// By the offset of an opening brace, the copies to declare after it: their values, and their names.
    pub(super) aliases: BTreeMap<usize, BTreeMap<&'t str, String>>,
    /// Locals, each with a reference that may mean a member of an unknown class instead, and the name of that class.
    pub(super) doubts: Vec<(Node<'t>, Node<'t>, String)>,
    /// The unknown classes that have been warned of.
    warned_of: HashSet<String>,
}

impl<'t, 'a> Site<'t, 'a> {
    pub(super) fn new(root: Node<'t>, scopes: &'a mut Scopes<'t>, index: &'a ClassIndex) -> Self {
        let locals = LocalClasses::new(root, index, Caller::imports_of(root));
        Self {
            lifted: (!scopes.additions().is_empty()).then(Lifted::default),
            scopes,
            index,
            caller: Caller::new(root, index),
            enclosing: Enclosing { classes: Vec::new(), left: Vec::new(), locals, index },
            aliases: BTreeMap::new(),
            doubts: Vec::new(),
            warned_of: HashSet::new(),
        }
    }

    /// Warns that `token` may get the wrong meaning, since the members of `unknown` are not known.
    pub(super) fn doubt(&mut self, token: Node<'t>, by: Writer<'t>, unknown: &str) {
        if self.warned_of.insert(unknown.into()) {
            let message = format!(
                "`{}` may get the wrong meaning, since not all the members of `{unknown}` are known",
                text_of(token)
            );
            let advice = "qualify the name, or put what is missing in a source folder or on `--classpath`";
            self.scopes.report(token, by, Diagnostic::warning(message).with_note(advice));
        }
    }

    /// Does what has to wait until the whole file has been walked.
    pub(super) fn finish(mut self) {
        if let Some(lifted) = self.lifted.take() {
            lifted.check(self.scopes);
        }
        for (binder, token, unknown) in std::mem::take(&mut self.doubts) {
            if self.scopes.is_renamed(Some(binder)) {
                self.doubt(token, Writer::default(), &unknown);
            }
        }
        for (brace, aliases) in self.aliases {
            let declarations = aliases.iter().map(|(value, name)| format!(" final var {name} = {value};"));
            self.scopes.replace(
                brace..brace + 1,
                None,
                ["{".to_owned()].into_iter().chain(declarations).collect(),
            );
        }
        // A new name must not be one that a class inherits. Those are numbered, so only such names matter.
        let Enclosing { left, locals, index, .. } = &self.enclosing;
        if self.scopes.is_renamed(None) {
            let lineages = left
                .iter()
                .filter(|it| it.has_supertypes)
                .filter_map(|it| it.lineage(locals, index, self.scopes));
            let names = lineages
                .flat_map(|it| it.names())
                .filter(|name| name.ends_with(|c: char| c.is_ascii_digit()));
            names.collect::<Vec<_>>().into_iter().for_each(|name| self.scopes.reserve(name));
        }
    }
}
