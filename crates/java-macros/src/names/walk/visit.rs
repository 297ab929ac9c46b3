//! Runs the walk, and plans the scopes of classes, members and lambdas.

use hashbrown::HashMap;
use macro_engine::{Binding, Scopes};
use peg_core::Node;

use super::plan::{EnclosingClass, ScopeTask, ScopeWalk, is_dotted, role_of};
use crate::names::catalogue::Catalogue;
use crate::names::declarations::{
    declared_in, is_class_body, is_type_declaration, name_of, part, parts, supertypes_of,
};
use crate::names::members::{METHOD, Member, TYPE, VARIABLE};
use crate::names::references::{Caller, NameRole};
use crate::syntax::rule;

pub(crate) fn describe_scopes<'t>(root: Node<'t>, scopes: &mut Scopes<'t>, catalogue: &Catalogue) {
    let caller = Caller::new(root, catalogue);
    let has_instanceof = root.translated_text().contains("instanceof");
    let mut walk = ScopeWalk {
        scopes,
        caller,
        classes: Vec::new(),
        class_names: HashMap::new(),
        plan: Vec::new(),
        has_instanceof,
    };
    let mut tasks = vec![ScopeTask::Visit(root)];
    while let Some(task) = tasks.pop() {
        walk.run(task);
        tasks.extend(walk.plan.drain(..).rev());
    }
}

impl<'t> ScopeWalk<'t, '_> {
    fn run(&mut self, task: ScopeTask<'t>) {
        match task {
            ScopeTask::Visit(node) => self.visit(node),
            ScopeTask::Open => self.scopes.open(),
            ScopeTask::Close => self.scopes.close(),
            ScopeTask::Local(name, space, from) => {
                self.scopes.bind_from(from, name, space, Binding::Exclusive);
                let class =
                    self.classes.last().filter(|it| space == VARIABLE && name.span().start < it.compact_end);
                class
                    .iter()
                    .flat_map(|class| &class.components)
                    .for_each(|&it| self.scopes.keep_apart(name, it));
            }
            ScopeTask::Refer(dotted, role) => {
                let inherits = self.classes.last().is_some_and(|class| class.inherits);
                self.caller.refer(dotted.innermost(), role, inherits, self.scopes)
            }
            ScopeTask::ReferLocally(name, space) => _ = self.scopes.refer(name, &[space], |_| None::<()>),
            ScopeTask::LeaveClass => {
                self.caller.leave(self.classes.last().map_or(0, |class| class.outer_supertypes));
                let name = self.classes.pop().and_then(|class| class.name);
                name.and_then(|name| self.class_names.get_mut(name.without_trailing(rule::SPACING).0)?.pop());
                self.scopes.close();
            }
        }
    }

    fn visit(&mut self, outer: Node<'t>) {
        let node = outer.innermost();
        if is_dotted(node) {
            return self.plan.extend(role_of(outer).map(|role| ScopeTask::Refer(node, role)));
        }
        match node.name() {
            _ if node.is_token() => {}
            rule::PRELUDE | rule::MODULE_DECLARATION => {}
            _ if outer.name() == rule::ANONYMOUS_CLASS_BODY => {
                self.enter_class(None, Vec::new());
                self.plan.extend([ScopeTask::Visit(node), ScopeTask::LeaveClass]);
            }
            rule if is_type_declaration(rule) => self.class(node),
            rule if is_class_body(rule) || rule == rule::COMPILATION_UNIT => self.members(node),
            rule::METHOD_DECLARATION if self.scopes.is_untouched(node) => {}
            rule::CONSTRUCTOR_DECLARATION | rule::COMPACT_CONSTRUCTOR_DECLARATION => {
                if let Some(class) =
                    self.classes.last_mut().filter(|_| node.name() != rule::CONSTRUCTOR_DECLARATION)
                {
                    class.compact_end = node.span().end;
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

    fn enter_class(&mut self, name: Option<Node<'t>>, supertypes: Vec<Node<'t>>) {
        // A class cannot have the name of one around it (JLS 8.1).
        if let Some(name) = name {
            let namesakes = self.class_names.entry(name.without_trailing(rule::SPACING).0).or_default();
            namesakes
                .first()
                .into_iter()
                .chain(namesakes.last())
                .for_each(|&outer| self.scopes.keep_apart(name, outer));
            namesakes.push(name);
        }
        let inherits = name.is_none()
            || !supertypes.is_empty()
            || self.classes.last().is_some_and(|class| class.inherits);
        let outer_supertypes = self.caller.enter(supertypes.into_iter());
        self.classes.push(EnclosingClass {
            name,
            inherits,
            outer_supertypes,
            components: Vec::new(),
            compact_end: 0,
        });
        self.scopes.open_wall();
    }

    fn class(&mut self, declaration: Node<'t>) {
        self.enter_class(name_of(declaration), supertypes_of(declaration).collect());
        let header = part(declaration, rule::RECORD_HEADER).into_iter().flat_map(Node::children);
        let components: Vec<_> = header
            .filter(|it| matches!(it.name(), rule::RECORD_COMPONENT | rule::IDENTIFIER))
            .filter_map(name_of)
            .collect();
        for (&name, space) in components.iter().flat_map(|name| [(name, VARIABLE), (name, METHOD)]) {
            self.scopes.bind(name, space, Binding::Member);
        }
        self.classes.last_mut().into_iter().for_each(|class| class.components.clone_from(&components));
        self.children(declaration);
        self.plan.push(ScopeTask::LeaveClass);
    }

    /// Members are in scope in all of their class, also before they are declared.
    fn members(&mut self, body: Node<'t>) {
        self.scopes.open_wall();
        // One that a call has added gives way to the others, so it is bound after them.
        let mut members = declared_in(body);
        members.sort_by_key(|declared| {
            declared.has(rule::_PRIVATE).then(|| self.scopes.is_added(declared.name))
        });
        for declared in members {
            let space = match declared.member {
                Member::Type => TYPE,
                Member::Method => METHOD,
                Member::Field | Member::EnumConstant => VARIABLE,
            };
            let is_own = declared.has(rule::_PRIVATE) && self.scopes.is_added(declared.name);
            self.scopes.bind(declared.name, space, if is_own { Binding::Private } else { Binding::Member });
        }
        self.children(body);
        self.plan.push(ScopeTask::Close);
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
                    Some(name) if is_dotted(name) => self.plan.push(ScopeTask::Refer(name, NameRole::Method)),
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
                first.into_iter().for_each(|name| self.scopes.refer_to_member(name, space));
            }
            // The class after `outer.new` is a member of `outer`.
            rule::INNER_CREATOR_SUFFIX => {
                let creator =
                    node.children().next_back().into_iter().flat_map(|it| it.innermost().children());
                return self.plan.extend(
                    creator.filter(|it| it.name() != rule::NON_GENERIC_CLASS_TYPE).map(ScopeTask::Visit),
                );
            }
            _ => {}
        }
        self.children(node);
    }
}
