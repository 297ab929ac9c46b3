//! Finds what a reference means to its author, and makes the compiler read the same.
//!
//! The engine settles the names that are declared in the file. What is left for here are the members that classes
//! inherit, the members that would capture a name and cannot be renamed, and the imports.

use std::ops::Range;

use macro_engine::{Question, Resolution, Scopes, Writer};
use peg_core::Node;

use super::binders::{has_constants, may_be_constant, type_of};
use super::enclosing::Enclosing;
use super::local_classes::imports_at;
use super::qualify::package_length;
use super::site::{NameRole, Reference, Site};
use crate::classes::declarations::{part, text_of};
use crate::classes::{Answer, FIELD, Found, Import, Imports, Lookup, METHOD, Supertype, VARIABLE};

use crate::syntax::rule;

/// What the host has found for a name.
enum Target {
    /// A member of the class at this level.
    Member(usize, Found),
    Imported(Lookup),
    /// The full name of a type, whose package has this many parts.
    Package(usize),
}

/// Answers the engine's questions about one reference.
struct Search<'s, 't> {
    enclosing: &'s Enclosing<'t, 's>,
    reference: Reference<'t>,
    target: Option<Target>,
    /// From where the last question looked.
    view: View<'t>,
    /// An unknown class that the author may mean a member of.
    doubt: Option<String>,
    unsure: Vec<Import>,
}

#[derive(Clone, Copy)]
enum View<'t> {
    Of(Writer<'t>),
    /// From the definition of a macro with a scope.
    Definition(usize),
}

impl<'t> Search<'_, 't> {
    fn answer(&mut self, scopes: &Scopes<'t>, question: Question<'_, 't>) -> bool {
        let (enclosing, Reference { dotted, first, depth, spaces, .. }) = (self.enclosing, self.reference);
        let (classes, name) = (&enclosing.classes, || text_of(first));
        let inside = |nearest: Option<usize>| enclosing.depth_of(nearest)..depth;
        match question {
            // With no local class around, there is no local that an inherited member could be taken for.
            Question::Inherited { by, .. }
                if by.is_user() && classes.last().is_none_or(|it| it.is_nameable) =>
            {
                self.view = View::Of(by)
            }
            Question::Inherited { by, nearest } => {
                self.view = View::Of(by);
                let counts = |level: usize| {
                    if by.is_user() {
                        classes[level].is_visible_to(by)
                    } else {
                        classes[level].is_derived_by(by)
                    }
                };
                self.look(inside(nearest), |level| {
                    counts(level).then(|| enclosing.find_inherited(level, name(), spaces, scopes))
                });
            }
            Question::Defined { at, nearest } => {
                self.view = View::Definition(at);
                let is_around =
                    |level: usize| scopes.written_at(classes[level].body).is_some_and(|start| start < at);
                // Like `this`, the methods of every object are those at the call.
                let is_own = |answer: &Answer| !matches!(answer, Answer::Yes(found) if found.owner == "java.lang.Object");
                self.look(inside(nearest), |level| {
                    is_around(level).then(|| enclosing.find(level, name(), spaces, scopes)).filter(is_own)
                });
            }
            Question::Imported(home) => {
                let Some(imports) = imports_at(home, enclosing.index) else { return false };
                let mut found = look_up(self.reference, &imports, enclosing);
                self.unsure.append(&mut found.unsure);
                self.target = match found.owners.is_empty() {
                    true => package_length(dotted, enclosing.index).map(Target::Package),
                    false => Some(Target::Imported(found)),
                };
            }
            Question::Member { by } => {
                let is_own = |level: usize| classes[level].is_owned_by(by) && !classes[level].is_nameable;
                self.look(0..depth, |level| {
                    is_own(level).then(|| enclosing.find(level, name(), spaces, scopes))
                });
            }
        }
        self.target.is_some()
    }

    /// Takes the innermost member that `find` gives.
    fn look(&mut self, levels: Range<usize>, find: impl Fn(usize) -> Option<Answer>) {
        for level in levels.rev() {
            match find(level) {
                Some(Answer::Yes(found)) => return self.target = Some(Target::Member(level, found)),
                Some(Answer::Unknown(class)) => _ = self.doubt.get_or_insert(class),
                _ => {}
            }
        }
    }
}

fn look_up(reference: Reference<'_>, imports: &Imports, enclosing: &Enclosing<'_, '_>) -> Lookup {
    let (spaces, arity) = match reference.role {
        NameRole::CaseLabel if reference.dotted.is_token() => (&[FIELD][..], None),
        // In every class, the methods of `Object` shadow what is imported.
        NameRole::Method(count) if matches!((reference.name(), count), ("equals", 1) | ("wait", 1 | 2)) => {
            return Lookup::default();
        }
        NameRole::Method(count) if reference.dotted.is_token() => (reference.spaces, Some(count)),
        _ => (reference.spaces, None),
    };
    imports.look_up(reference.name(), spaces, arity, enclosing.index)
}

impl<'t> Site<'t, '_> {
    pub(super) fn refer(&mut self, dotted: Node<'t>, role: NameRole) {
        let Some(reference) = Reference::new(dotted, role, &self.enclosing) else { return };
        if role == NameRole::CaseLabel && dotted.is_token() && self.is_enum_label(dotted) {
            return;
        }
        let (token, enclosing) = (reference.first, &self.enclosing);
        let mut search = Search {
            enclosing,
            reference,
            target: None,
            view: View::Of(Writer::default()),
            doubt: None,
            unsure: Vec::new(),
        };
        let resolution =
            self.scopes.resolve(token, reference.spaces, |scopes, question| search.answer(scopes, question));
        let Search { target, view, doubt, unsure, .. } = search;
        let binder = if let Resolution::Bound { binder, .. } = resolution { Some(binder) } else { None };
        if let Some(lifted) = &mut self.lifted
            && !matches!(target, Some(Target::Imported(_) | Target::Package(_)))
            && self.scopes.addition_of(token).is_some()
        {
            lifted.refer(token, reference.spaces, binder);
        }
        match (target, resolution) {
            (Some(Target::Imported(found)), _) => self.keep_imported(
                reference,
                found,
                look_up(reference, &self.caller.imports, &self.enclosing),
            ),
            (Some(Target::Package(length)), _) => self.keep_package(reference, length),
            (Some(Target::Member(level, found)), _) => {
                let span = self.enclosing.classes[level].span.clone();
                let is_declared =
                    self.enclosing.find_inherited(level, reference.name(), reference.spaces, self.scopes)
                        != Answer::Yes(found.clone());
                let is_hidden =
                    !self.scopes.uncover_within(reference.name(), reference.spaces, span) && !is_declared;
                self.keep_member(reference, view, level, Some(found), is_hidden, doubt);
            }
            (None, Resolution::Bound { binder, is_hidden }) => {
                self.keep_bound(reference, view, binder, is_hidden, doubt)
            }
            (None, _) => self.keep_free(reference, unsure, doubt),
        }
    }

    /// The innermost class from `level` on that would capture `reference`, or else one that might. It is given with
    /// whether that is sure.
    fn captor(&self, reference: Reference<'t>, view: View<'t>, level: usize) -> Option<(Writer<'t>, bool)> {
        let classes = &self.enclosing.classes;
        if level >= reference.depth
            || matches!(view, View::Of(by) if by.is_user()) && classes[reference.depth - 1].is_nameable
        {
            return None;
        }
        let author = self.scopes.author(reference.first);
        let answers = (level..reference.depth).rev().filter_map(|level| {
            let class = &classes[level];
            let is_visible = match view {
                View::Of(by) => {
                    // A macro cannot know what its class inherits from a type that it was given.
                    (if by.is_user() { class.is_visible_to(by) } else { class.is_derived_by(by) })
                        || author.and_callers().take_while(|&it| it != by).any(|it| class.is_owned_by(it))
                }
                View::Definition(at) => {
                    class.is_owned_by(author)
                        || self.scopes.written_at(class.body).is_some_and(|start| start < at)
                }
            };
            match (!is_visible)
                .then(|| self.enclosing.find(level, reference.name(), reference.spaces, self.scopes))?
            {
                Answer::No => None,
                answer => Some((class.writer(), matches!(answer, Answer::Yes(_)))),
            }
        });
        answers.max_by_key(|&(_, is_sure)| is_sure)
    }

    fn keep_bound(
        &mut self,
        reference: Reference<'t>,
        view: View<'t>,
        binder: Node<'t>,
        is_hidden: bool,
        doubt: Option<String>,
    ) {
        self.keep_selected(reference, binder);
        let level = self.enclosing.depth_of(Some(binder.span().start));
        if level > 0
            && self.reach_holder(
                reference.first,
                level - 1,
                reference.first.span().start..reference.first.span().start,
                binder,
            )
        {
            return;
        }
        let (captor, is_seen_through) =
            (self.captor(reference, view, level), matches!(view, View::Of(by) if by.is_user()));
        let is_hidden =
            is_hidden && !(is_seen_through && self.enclosing.classes.last().is_some_and(|it| it.is_nameable));
        if let Some(unknown) = doubt.clone().filter(|_| level < reference.depth) {
            self.doubts.push((binder, reference.first, unknown));
        }
        if (captor.is_none() && !is_hidden) || self.scopes.rename(binder) {
            return;
        }
        let Some(level) = level.checked_sub(1) else {
            let owners = vec![self.caller.imports.package().to_owned()];
            return self
                .qualify(reference, &Lookup { owners, space: crate::classes::TYPE, ..Lookup::default() });
        };
        match self.enclosing.classes[level]
            .member
            .filter(|member| member.span().contains(&binder.span().start))
        {
            Some(_) if binder.ancestors().take(4).any(|it| it.name() == rule::FORMAL_PARAMETER_LIST) => {
                self.reach_parameter(reference, level)
            }
            _ => self.keep_member(reference, view, level, None, is_hidden && !is_seen_through, doubt),
        }
    }

    /// `is_hidden` says that something other than a class stands in the way.
    fn keep_member(
        &mut self,
        reference: Reference<'t>,
        view: View<'t>,
        level: usize,
        found: Option<Found>,
        is_hidden: bool,
        doubt: Option<String>,
    ) {
        let captor = self.captor(reference, view, level + 1);
        if captor.is_none() && !is_hidden {
            return;
        }
        let found = found
            .or_else(|| self.enclosing.find(level, reference.name(), reference.spaces, self.scopes).found());
        let Some(found) = found else { return };
        let mut inner = self.enclosing.classes[level + 1..reference.depth].iter();
        if let View::Of(by) = view {
            // In a member that the caller wrote, `toString()` goes with `this`.
            let is_objects = reference.spaces == [METHOD]
                && self
                    .index
                    .class("java.lang.Object")
                    .is_some_and(|it| it.declares(reference.name(), METHOD));
            let is_adopted = is_objects && inner.any(|class| class.has_member_by(by, self.scopes));
            // What does not resolve at the call finds the member of the macro's class.
            if is_adopted || !found.has_static && !self.enclosing.has_object(level, reference.depth) {
                return;
            }
        }
        if let (Some(unknown), Some((by, is_sure))) = (doubt, captor) {
            self.doubt(reference.first, by, &unknown);
            if !is_sure {
                return;
            }
        }
        self.reach_member(reference, level, &found);
    }

    /// Repairs a name that nothing in the file declares for its author.
    fn keep_free(&mut self, reference: Reference<'t>, unsure: Vec<Import>, mut doubt: Option<String>) {
        let (name, view) = (reference.name(), View::Of(Writer::default()));
        let captor = self.captor(reference, view, 0);
        if captor.is_none() && unsure.is_empty() {
            return;
        }
        for level in (0..reference.depth)
            .rev()
            .filter(|&level| self.enclosing.classes[level].is_visible_to(Writer::default()))
        {
            match self.enclosing.find(level, name, reference.spaces, self.scopes) {
                Answer::Yes(found) => {
                    return self.keep_member(reference, view, level, Some(found), false, doubt);
                }
                Answer::Unknown(class) => _ = doubt.get_or_insert(class),
                Answer::No => {}
            }
        }
        let mut seen = look_up(reference, &self.caller.imports, &self.enclosing);
        let doubt = doubt.or_else(|| seen.unsure.pop().map(|import| import.owner));
        match (captor, doubt) {
            (Some((_, true)), _) if !seen.owners.is_empty() => self.qualify(reference, &seen),
            // The caller's import may be shadowed, which is all the less likely in `java.lang`.
            (Some(_), None)
                if !seen.owners.is_empty() && seen.owners != ["java.lang"] && seen.owners != [""] =>
            {
                self.qualify(reference, &seen)
            }
            (Some((by, true)), Some(unknown)) => self.doubt(reference.first, by, &unknown),
            (Some((by, false)), Some(unknown)) if seen.owners.is_empty() && reference.spaces.len() == 1 => {
                self.doubt(reference.first, by, &unknown)
            }
            _ => {}
        }
        match unsure.first() {
            _ if self.scopes.is_bound(name, reference.spaces) => {}
            Some(import) if !seen.owners.is_empty() => {
                self.doubt(reference.first, self.scopes.author(reference.first), &import.owner)
            }
            _ => unsure.into_iter().for_each(|import| self.caller.copy(import, self.scopes)),
        }
    }

    /// Whether `label` is a constant of the enum that its switch is over, and so no reference to anything in scope.
    fn is_enum_label(&mut self, label: Node<'t>) -> bool {
        let is_in_macros_class = self.enclosing.classes.last().is_some_and(|class| !class.is_nameable);
        if !is_in_macros_class
            && !self.scopes.is_bound(text_of(label), &[VARIABLE])
            && self.scopes.author(label).is_user()
        {
            return false;
        }
        let switch = label
            .ancestors()
            .find(|it| matches!(it.name(), rule::SWITCH_STATEMENT | rule::SWITCH_EXPRESSION));
        let selector = switch
            .and_then(|it| part(part(it, rule::PAR_EXPRESSION)?, rule::EXPRESSION))
            .map(Node::innermost);
        let selected = selector
            .filter(|it| it.name() == rule::IDENTIFIER)
            .and_then(|it| self.scopes.binder(it, VARIABLE));
        // A selector such as `Colour.RED` or `Colour.valueOf(name)` starts with its enum.
        let dotted = selector
            .into_iter()
            .flat_map(Node::tokens)
            .take(16)
            .take_while(|it| matches!(it.name(), rule::IDENTIFIER | rule::DOT));
        let names: Vec<Node<'t>> = dotted.step_by(2).collect();
        let has_label = |count: usize| {
            let class = match self.enclosing.locals.named(&names[..count], label, self.scopes) {
                Supertype::Local(class) => Some(class),
                Supertype::Named(full) => self.index.class_named(&full),
                Supertype::Written(_) => None,
            };
            class.is_some_and(|it| {
                it.declares(text_of(label), VARIABLE) && !it.declares(text_of(label), FIELD)
            })
        };
        selected.and_then(type_of).is_some_and(|name| !has_constants(name))
            || self.scopes.binder(label, VARIABLE).is_some_and(|binder| !may_be_constant(binder))
            || names.len() > 1 && has_label(names.len() - 1)
    }

    /// Notes that the second identifier of `reference` is a member of a class around it, if the first is that class or a
    /// variable of it. `binder` is that of the first.
    fn keep_selected(&mut self, reference: Reference<'t>, binder: Node<'t>) {
        if self.lifted.is_none() {
            return;
        }
        let (second, space) =
            match reference.dotted.children().nth(2).filter(|_| !reference.dotted.is_token()) {
                Some(second)
                    if second.span().end == reference.dotted.span().end
                        && matches!(reference.role, NameRole::Method(_)) =>
                {
                    (second, METHOD)
                }
                Some(second) => {
                    (second, if reference.role == NameRole::Type { crate::classes::TYPE } else { VARIABLE })
                }
                None if reference.role == NameRole::Qualifier
                    && let Some(second) = selected_after(reference.dotted) =>
                {
                    (second, METHOD)
                }
                None => return,
            };
        if !self.scopes.author(second).is_user() {
            let is_its_class = |name: Node<'t>| name == binder || type_of(binder) == Some(text_of(name));
            if let Some(level) =
                self.enclosing.classes.iter().rposition(|class| class.name.is_some_and(is_its_class))
            {
                self.refer_to_member(second, space, level, reference.first.span().start);
            }
        }
    }

    /// Notes that `token` names a member of the class at `level`, after a qualifier that begins at `start`.
    pub(super) fn refer_to_member(
        &mut self,
        token: Node<'t>,
        space: &'static str,
        level: usize,
        start: usize,
    ) {
        self.scopes.refer_to_member(token, space);
        if let Some(binder) = self
            .scopes
            .member(token, space)
            .filter(|_| space == VARIABLE && level < self.enclosing.classes.len())
        {
            self.reach_holder(token, level, start..token.span().start, binder);
        }
    }

    /// Puts the name of a holder in place of `span`, if `token` means an added field that one has.
    fn reach_holder(&mut self, token: Node<'t>, level: usize, span: Range<usize>, binder: Node<'t>) -> bool {
        let class = &self.enclosing.classes[level];
        let held =
            (!class.held.is_empty()).then(|| class.held.get(text_of(token))).flatten().into_iter().flatten();
        let is_field = || binder.ancestors().take(3).any(|it| it.name() == rule::FIELD_DECLARATION);
        let author = self.scopes.author(binder);
        let Some(&(_, holder)) = held.into_iter().find(|(by, _)| *by == author && is_field()) else {
            return false;
        };
        if !holder.parent().is_some_and(|declaration| declaration.span().contains(&token.span().start)) {
            self.scopes.replace(span, None, format!("{}.", text_of(holder)));
        }
        true
    }
}

/// The method after `::` or after type arguments, where `qualifier` stands before those.
fn selected_after(qualifier: Node<'_>) -> Option<Node<'_>> {
    let whole = qualifier.ancestors().find(|it| it.span().end > qualifier.span().end)?;
    let last = whole.children().next_back()?;
    Some(part(last, rule::IDENTIFIER).unwrap_or(last)).filter(|it| it.name() == rule::IDENTIFIER)
}
