//! Runs the walk, and plans the scopes of classes, members and lambdas.

use hashbrown::HashMap;
use macro_engine::{Binding, Scopes};
use peg_core::Node;

use super::plan::{ScopeTask, ScopeWalk, is_dotted, role_of};
use crate::classes::declarations::{is_class_body, is_type_declaration, name_of, part, parts, text_of};
use crate::classes::{ClassIndex, JavaNamespace, METHOD, TYPE, VARIABLE};
use crate::names::binders::{Given, given, is_canonical};
use crate::names::site::{NameRole, Site};
use crate::syntax::rule;

/// Whether a quotation with a match of `rule` can make the caller's names meet, although it has none of its own.
pub(crate) fn has_scope(rule: &str) -> bool {
    matches!(
        rule,
        rule::BLOCK
            | rule::FOR_STATEMENT
            | rule::FOR_EACH_STATEMENT
            | rule::LOCAL_VARIABLE_DECLARATION
            | rule::LAMBDA_EXPRESSION
            | rule::LABELED_STATEMENT
            | rule::TRY_WITH_RESOURCES_STATEMENT
            | rule::CATCH_BLOCK
            | rule::TYPE_PATTERN
            | rule::CLASS_BODY
    )
}

pub(crate) fn describe_scopes<'t>(root: Node<'t>, scopes: &mut Scopes<'t>, index: &ClassIndex) {
    let mut walk = ScopeWalk {
        site: Site::new(root, scopes, index),
        class_names: HashMap::new(),
        supertype: None,
        prescribed: 0..0,
        compact: 0..0,
        plan: Vec::new(),
        has_instanceof: root.translated_text().contains("instanceof"),
    };
    let mut tasks = vec![ScopeTask::Visit(root)];
    while let Some(task) = tasks.pop() {
        walk.run(task);
        tasks.extend(walk.plan.drain(..).rev());
    }
    walk.site.finish();
}

impl<'t> ScopeWalk<'t, '_> {
    fn run(&mut self, task: ScopeTask<'t>) {
        let Site { scopes, lifted, enclosing, .. } = &mut self.site;
        match task {
            ScopeTask::Visit(node) => {
                lifted.iter_mut().for_each(|lifted| lifted.reach(node));
                self.visit(node)
            }
            ScopeTask::Open => {
                lifted.iter_mut().for_each(|lifted| lifted.open());
                scopes.open()
            }
            ScopeTask::Close => {
                lifted.iter_mut().for_each(|lifted| lifted.close());
                scopes.close()
            }
            ScopeTask::Local(name, space, from) => self.local(name, space, from),
            ScopeTask::Refer(dotted, role) => self.site.refer(dotted.innermost(), role),
            ScopeTask::ReferLocally(name, space) => _ = scopes.refer(name, &[space], |_| None::<()>),
            ScopeTask::EnterMember(level, member) => enclosing.classes[level].member = Some(member),
            ScopeTask::Extend(supertype) => self.supertype = Some(supertype),
            ScopeTask::LeaveClass => self.leave_class(),
        }
    }

    fn local(&mut self, name: Node<'t>, space: JavaNamespace, mut from: usize) {
        let (Site { scopes, lifted, enclosing, .. }, start) = (&mut self.site, name.span().start);
        if scopes.writer(name).is_user() {
            let given = scopes.is_bound(text_of(name), &[space]).then(|| given(name, scopes)).flatten();
            given.iter().for_each(|_| scopes.let_yield(name));
            from = if given == Some(Given::Name) { from } else { 0 };
        }
        lifted.iter_mut().for_each(|lifted| lifted.bind(name, space, from));
        let binding = if self.prescribed.contains(&start) { Binding::Prescribed } else { Binding::Exclusive };
        scopes.bind_from(from, name, space, binding);
        let class = enclosing.classes.last().filter(|_| space == VARIABLE && self.compact.contains(&start));
        class.iter().flat_map(|class| &class.components).for_each(|&it| scopes.keep_apart(name, it));
    }

    fn visit(&mut self, outer: Node<'t>) {
        let node = outer.innermost();
        if is_dotted(node) {
            return self.plan.extend(role_of(outer).map(|role| ScopeTask::Refer(node, role)));
        }
        let class = self.site.enclosing.classes.last();
        match node.name() {
            rule::_THIS | rule::_SUPER if class.is_some_and(|it| !it.is_nameable) => {
                self.site.refer_to_object(node)
            }
            _ if node.is_token() => {}
            rule::PRELUDE | rule::MODULE_DECLARATION => {}
            _ if outer.name() == rule::ANONYMOUS_CLASS_BODY => self.class(outer),
            rule::COMPILATION_UNIT if part(node, rule::TOP_LEVEL_MEMBER).is_some() => self.class(node),
            rule if is_type_declaration(rule) => self.class(node),
            rule if is_class_body(rule) || rule == rule::COMPILATION_UNIT => self.members(node),
            rule::METHOD_DECLARATION
                if class.is_none_or(|it| it.is_nameable) && self.site.scopes.is_untouched(node) => {}
            rule::CONSTRUCTOR_DECLARATION | rule::COMPACT_CONSTRUCTOR_DECLARATION => {
                match part(node, rule::FORMAL_PARAMETER_LIST) {
                    Some(list) if class.is_some_and(|it| is_canonical(node, &it.components)) => {
                        self.prescribed = list.span()
                    }
                    Some(_) => {}
                    None => self.compact = node.span(),
                }
                self.plan.extend(name_of(node).map(|name| ScopeTask::ReferLocally(name, TYPE)));
                self.scoped(|walk| walk.children(node));
            }
            rule::METHOD_DECLARATION
            | rule::ABSTRACT_METHOD_DECLARATION
            | rule::SWITCH_RULE
            | rule::SWITCH_EXPRESSION_RULE => self.scoped(|walk| walk.children(node)),
            rule::TYPE_PARAMETERS => {
                self.bind(parts(node, rule::TYPE_PARAMETER).filter_map(name_of), TYPE);
                self.children(node);
            }
            rule::FORMAL_PARAMETER | rule::ELLIPSIS_PARAMETER => {
                self.children(node);
                self.bind(name_of(node), VARIABLE);
            }
            rule::LAMBDA_EXPRESSION => self.scoped(|walk| walk.lambda(node)),
            _ if self.statement(outer, node) || self.condition(node) => {}
            _ => self.names(node),
        }
    }

    fn lambda(&mut self, lambda: Node<'t>) {
        let parameters = part(lambda, rule::LAMBDA_PARAMETERS).into_iter().flat_map(Node::children);
        let untyped = parameters.filter(|it| matches!(it.name(), rule::IDENTIFIER | rule::LAMBDA_NAME));
        self.bind(untyped.filter_map(name_of), VARIABLE);
        self.children(lambda);
    }

    /// Plans any other node, which may say how a dotted name directly inside it is used.
    fn names(&mut self, node: Node<'t>) {
        let refer =
            |rule: &str, role: NameRole| part(node, rule).map(|dotted| ScopeTask::Refer(dotted, role));
        match node.name() {
            rule::CLASS_TYPE
            | rule::NON_GENERIC_CLASS_TYPE
            | rule::NORMAL_ANNOTATION
            | rule::SINGLE_ELEMENT_ANNOTATION
            | rule::MARKER_ANNOTATION => self.plan.extend(refer(rule::QUALIFIED_IDENTIFIER, NameRole::Type)),
            rule::PERMITS_CLAUSE => self.plan.extend(
                parts(node, rule::QUALIFIED_IDENTIFIER).map(|it| ScopeTask::Refer(it, NameRole::Type)),
            ),
            rule::PRIMARY_METHOD_INVOCATION => {
                match part(node, rule::INSTANTIATED_METHOD_NAME).map(Node::innermost) {
                    Some(name) if is_dotted(name) => {
                        let count =
                            part(node, rule::ARGUMENTS).map_or(0, |it| parts(it, rule::EXPRESSION).count());
                        self.plan.push(ScopeTask::Refer(name, NameRole::Method(count)))
                    }
                    Some(name) => self.plan.extend(
                        part(name, rule::QUALIFIED_IDENTIFIER)
                            .map(|it| ScopeTask::Refer(it, NameRole::Qualifier)),
                    ),
                    None => {}
                }
            }
            rule::TYPE_METHOD_REFERENCE => {
                match part(node, rule::REFERENCE_TYPE).filter(|it| is_dotted(it.innermost())) {
                    Some(name) if node.trailing(rule::_NEW).is_none() => {
                        self.plan.push(ScopeTask::Refer(name, NameRole::Qualifier));
                        return self.plan.extend(node.children().skip(1).map(ScopeTask::Visit));
                    }
                    _ => self.plan.extend(refer(rule::QUALIFIED_IDENTIFIER, NameRole::Type)),
                }
            }
            rule::INSTANTIATED_FIELD_ACCESS | rule::INSTANTIATED_METHOD_NAME => {
                let name = node.children().next_back().map(Node::innermost);
                let first = name.and_then(|name| if name.is_token() { Some(name) } else { name_of(name) });
                let space =
                    if node.name() == rule::INSTANTIATED_METHOD_NAME && name.is_some_and(Node::is_token) {
                        METHOD
                    } else {
                        VARIABLE
                    };
                self.select(node, first, space);
            }
            rule::SUFFIXED_PRIMARY_EXPRESSION if self.site.lifted.is_some() => {
                let suffix = node
                    .children()
                    .nth(1)
                    .map(Node::innermost)
                    .filter(|it| it.name() == rule::METHOD_REFERENCE_SUFFIX);
                self.select(node, suffix.and_then(name_of), METHOD);
            }
            rule::DIAMOND_CREATOR | rule::NON_DIAMOND_CREATOR => return self.creator(node, false),
            // The class after `outer.new` is a member of `outer`.
            rule::INNER_CREATOR_SUFFIX => {
                return node
                    .children()
                    .next_back()
                    .into_iter()
                    .for_each(|it| self.creator(it.innermost(), true));
            }
            _ => {}
        }
        self.children(node);
    }

    fn creator(&mut self, creator: Node<'t>, is_inner: bool) {
        for child in creator.children() {
            let supertype = (child.name() == rule::ANONYMOUS_CLASS_BODY)
                .then(|| part(creator, rule::NON_GENERIC_CLASS_TYPE));
            self.plan.extend(supertype.flatten().map(ScopeTask::Extend));
            self.plan.extend(
                (!is_inner || child.name() != rule::NON_GENERIC_CLASS_TYPE)
                    .then_some(ScopeTask::Visit(child)),
            );
        }
    }

    /// Notes that `node` selects the member `name`, if it does so from `this`.
    fn select(&mut self, node: Node<'t>, name: Option<Node<'t>>, space: JavaNamespace) {
        let (Some(name), Some(object)) = (name, node.children().next().map(Node::innermost)) else { return };
        let is_this = object.name() == rule::_THIS
            || object.children().next_back().is_some_and(|it| it.name() == rule::_THIS);
        if is_this && let Some(binder) = self.site.scopes.member(name, space) {
            let level = self.site.enclosing.depth_of(Some(binder.span().start)).saturating_sub(1);
            self.site.refer_to_member(name, space, level, node.span().start);
        }
    }
}
