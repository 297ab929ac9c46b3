//! The scopes of classes and their members.

use macro_engine::Binding;
use peg_core::Node;

use super::plan::{ScopeTask, ScopeWalk};
use crate::classes::declarations::{Declared, declared_in, text_of};
use crate::classes::{Answer, METHOD, MemberKind, VARIABLE};
use crate::names::enclosing::{EnclosingClass, HOLDER};
use crate::names::local_classes::body_of;
use crate::syntax::rule;

impl<'t> ScopeWalk<'t, '_> {
    /// Plans `node`, which is a declaration, an `anonymousClassBody` or a compact source file.
    pub(super) fn class(&mut self, node: Node<'t>) {
        let scopes = &mut *self.site.scopes;
        let start = self.supertype.take();
        let class =
            EnclosingClass::new(node, start.unwrap_or(node), self.site.enclosing.classes.last(), scopes);
        // A class cannot have the name of one around it (JLS 8.1).
        if let Some(name) = class.name {
            let namesakes = self.class_names.entry(text_of(name)).or_default();
            namesakes
                .first()
                .into_iter()
                .chain(namesakes.last())
                .for_each(|&outer| scopes.keep_apart(name, outer));
            namesakes.push(name);
        }
        scopes.open_wall();
        for (&name, space) in class.components.iter().flat_map(|name| [(name, VARIABLE), (name, METHOD)]) {
            scopes.bind(name, space, Binding::Member);
        }
        self.site.enclosing.classes.push(class);
        self.plan.push(ScopeTask::Open);
        if node.name() == rule::COMPILATION_UNIT {
            self.members(node)
        } else {
            self.children(node)
        }
        self.plan.extend([ScopeTask::Close, ScopeTask::LeaveClass]);
    }

    pub(super) fn leave_class(&mut self) {
        let class = self.site.enclosing.classes.pop();
        class.as_ref().and_then(|class| self.class_names.get_mut(text_of(class.name?))?.pop());
        self.site.enclosing.left.extend(class);
        self.site.scopes.close();
    }

    /// Whether sakhar has made `class` to hold added fields. It counts as a part of the class around it.
    fn is_holder(&self, class: &Declared<'t>) -> bool {
        class.kind == MemberKind::Type
            && text_of(class.name).starts_with(HOLDER)
            && self.site.scopes.written_at(class.name).is_none()
    }

    /// Members are in scope in all of their class, also before they are declared.
    pub(super) fn members(&mut self, body: Node<'t>) {
        self.site.scopes.open_wall();
        self.site.lifted.iter_mut().for_each(|lifted| lifted.open());
        let (holders, mut members): (Vec<_>, Vec<_>) =
            declared_in(body).into_iter().partition(|it| self.is_holder(it));
        let level = self.site.enclosing.classes.iter().rposition(|class| class.body == body);
        for (holder, level) in holders.iter().filter_map(|holder| Some((holder, level?))) {
            for field in declared_in(body_of(holder.declaration)) {
                let held = self.site.enclosing.classes[level].held.entry(text_of(field.name)).or_default();
                held.push((self.site.scopes.author(field.name), holder.name));
                // One that is not private has a copy in the class itself.
                members.extend(field.has(rule::_PRIVATE).then_some(field));
            }
        }
        let is_anonymous =
            level.is_some_and(|it| self.site.enclosing.classes[it].node.name() == rule::ANONYMOUS_CLASS_BODY);
        // One that a call has added gives way to the others, so it is bound after them.
        let mut members: Vec<_> = members
            .iter()
            .map(|it| (it.has(rule::_PRIVATE) && self.site.scopes.is_added(it.name), it))
            .collect();
        members.sort_by_key(|&(is_own, _)| is_own);
        for (is_own, Declared { name, kind, .. }) in members {
            let binding = match kind {
                _ if is_own => Binding::Private,
                // No code outside an anonymous class can name its member classes.
                MemberKind::Type if is_anonymous => Binding::Local,
                _ => Binding::Member,
            };
            self.site.scopes.bind(*name, kind.space(), binding);
            let inherited = |level: usize| {
                self.site.enclosing.find_inherited(level, text_of(*name), &[kind.space()], self.site.scopes)
            };
            if is_own && level.is_some_and(|level| inherited(level) != Answer::No) {
                self.site.scopes.rename_member(*name, kind.space());
            }
        }
        for child in body.children() {
            let holder =
                holders.iter().find(|holder| holder.whole == child).map(|it| body_of(it.declaration));
            for member in holder.into_iter().flat_map(Node::children).chain(holder.is_none().then_some(child))
            {
                self.plan.extend(level.map(|level| ScopeTask::EnterMember(level, member)));
                self.plan.push(ScopeTask::Visit(member));
            }
        }
        self.plan.push(ScopeTask::Close);
    }
}
