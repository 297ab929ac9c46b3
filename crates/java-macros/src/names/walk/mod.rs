//! Java's scoping rules (JLS 6.3, 6.4), as a walk over an expanded file. It keeps its own stack.

mod statements;

use hashbrown::HashMap;
use macro_engine::{Binding, Scopes};
use peg_core::Node;

use super::declarations::{
    declared_in, is_class_body, is_type_declaration, name_of, part, parts, supertypes_of,
};
use super::references::{Caller, Role};
use super::{Catalogue, METHOD, Member, Space, TYPE, VARIABLE};

enum Task<'t> {
    Visit(Node<'t>),
    Open,
    Close,
    /// A local name, which nobody can mean before the offset.
    Local(Node<'t>, Space, usize),
    Refer(Node<'t>, Role),
    /// A name that no import can supply.
    ReferLocally(Node<'t>, Space),
    LeaveClass,
}

/// A class around the place that the walk has reached.
struct Class<'t> {
    name: Option<Node<'t>>,
    /// It has supertypes, or one around it has.
    inherits: bool,
    /// For [`Caller::leave`].
    outer_supertypes: usize,
    components: Vec<Node<'t>>,
    /// Where its compact constructor ends, in which the components are parameters.
    compact_end: usize,
}

struct Walk<'t, 'a> {
    scopes: &'a mut Scopes<'t>,
    caller: Caller<'a>,
    classes: Vec<Class<'t>>,
    /// Their names, by spelling.
    class_names: HashMap<&'t str, Vec<Node<'t>>>,
    /// What is to be done for the node that is being visited, in order.
    plan: Vec<Task<'t>>,
    /// Without it, conditions need no look.
    has_instanceof: bool,
}

pub(crate) fn describe_scopes<'t>(root: Node<'t>, scopes: &mut Scopes<'t>, catalogue: &Catalogue) {
    let caller = Caller::new(root, catalogue);
    let has_instanceof = root.translated_text().contains("instanceof");
    let mut walk = Walk {
        scopes,
        caller,
        classes: Vec::new(),
        class_names: HashMap::new(),
        plan: Vec::new(),
        has_instanceof,
    };
    let mut tasks = vec![Task::Visit(root)];
    while let Some(task) = tasks.pop() {
        walk.run(task);
        tasks.extend(walk.plan.drain(..).rev());
    }
}

/// The role of the dotted name that `node` only wraps.
fn role_of(node: Node<'_>) -> Option<Role> {
    std::iter::successors(Some(node), |node| node.unwrapped().filter(|inner| !inner.is_token())).find_map(
        |link| match link.name() {
            "classType" | "nonGenericClassType" => Some(Role::Type),
            "regularFieldAccess" => Some(Role::Value),
            _ => None,
        },
    )
}

fn is_dotted(node: Node<'_>) -> bool {
    matches!(node.name(), "identifier" | "qualifiedIdentifier")
}

impl<'t> Walk<'t, '_> {
    fn run(&mut self, task: Task<'t>) {
        match task {
            Task::Visit(node) => self.visit(node),
            Task::Open => self.scopes.open(),
            Task::Close => self.scopes.close(),
            Task::Local(name, space, from) => {
                self.scopes.bind_from(from, name, space, Binding::Exclusive);
                let class =
                    self.classes.last().filter(|it| space == VARIABLE && name.span().start < it.compact_end);
                class
                    .iter()
                    .flat_map(|class| &class.components)
                    .for_each(|&it| self.scopes.keep_apart(name, it));
            }
            Task::Refer(dotted, role) => {
                let inherits = self.classes.last().is_some_and(|class| class.inherits);
                self.caller.refer(dotted.innermost(), role, inherits, self.scopes)
            }
            Task::ReferLocally(name, space) => _ = self.scopes.refer(name, &[space], |_| None::<()>),
            Task::LeaveClass => {
                self.caller.leave(self.classes.last().map_or(0, |class| class.outer_supertypes));
                let name = self.classes.pop().and_then(|class| class.name);
                name.and_then(|name| self.class_names.get_mut(name.without_trailing("spacing").0)?.pop());
                self.scopes.close();
            }
        }
    }

    fn visit(&mut self, outer: Node<'t>) {
        let node = outer.innermost();
        if is_dotted(node) {
            return self.plan.extend(role_of(outer).map(|role| Task::Refer(node, role)));
        }
        match node.name() {
            _ if node.is_token() => {}
            "prelude" | "moduleDeclaration" => {}
            _ if outer.name() == "anonymousClassBody" => {
                self.enter_class(None, Vec::new());
                self.plan.extend([Task::Visit(node), Task::LeaveClass]);
            }
            rule if is_type_declaration(rule) => self.class(node),
            rule if is_class_body(rule) || rule == "compilationUnit" => self.members(node),
            "methodDeclaration" if self.scopes.is_untouched(node) => {}
            "constructorDeclaration" | "compactConstructorDeclaration" => {
                if let Some(class) =
                    self.classes.last_mut().filter(|_| node.name() != "constructorDeclaration")
                {
                    class.compact_end = node.span().end;
                }
                self.plan.extend(name_of(node).map(|name| Task::ReferLocally(name, TYPE)));
                self.scoped(|walk| walk.children(node));
            }
            "methodDeclaration" | "abstractMethodDeclaration" | "switchRule" | "switchExpressionRule" => {
                self.scoped(|walk| walk.children(node))
            }
            "typeParameters" => {
                self.bind(parts(node, "typeParameter").filter_map(name_of), TYPE);
                self.children(node);
            }
            "formalParameter" | "ellipsisParameter" => {
                self.children(node);
                self.bind(name_of(node), VARIABLE);
            }
            "lambdaExpression" => self.scoped(|walk| walk.lambda(node)),
            _ if self.statement(outer, node) || self.condition(node) => {}
            _ => self.names(node),
        }
    }

    fn children(&mut self, node: Node<'t>) {
        self.plan.extend(node.children().map(Task::Visit));
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        self.plan.push(Task::Open);
        inside(self);
        self.plan.push(Task::Close);
    }

    fn bind(&mut self, names: impl IntoIterator<Item = Node<'t>>, space: Space) {
        self.plan.extend(names.into_iter().map(|name| Task::Local(name, space, 0)));
    }

    fn enter_class(&mut self, name: Option<Node<'t>>, supertypes: Vec<Node<'t>>) {
        // A class cannot have the name of one around it (JLS 8.1).
        if let Some(name) = name {
            let namesakes = self.class_names.entry(name.without_trailing("spacing").0).or_default();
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
        self.classes.push(Class { name, inherits, outer_supertypes, components: Vec::new(), compact_end: 0 });
        self.scopes.open_wall();
    }

    fn class(&mut self, declaration: Node<'t>) {
        self.enter_class(name_of(declaration), supertypes_of(declaration).collect());
        let header = part(declaration, "recordHeader").into_iter().flat_map(Node::children);
        let components: Vec<_> = header
            .filter(|it| matches!(it.name(), "recordComponent" | "identifier"))
            .filter_map(name_of)
            .collect();
        for (&name, space) in components.iter().flat_map(|name| [(name, VARIABLE), (name, METHOD)]) {
            self.scopes.bind(name, space, Binding::Member);
        }
        self.classes.last_mut().into_iter().for_each(|class| class.components.clone_from(&components));
        self.children(declaration);
        self.plan.push(Task::LeaveClass);
    }

    /// Members are in scope in all of their class, also before they are declared.
    fn members(&mut self, body: Node<'t>) {
        self.scopes.open_wall();
        // One that a call has added gives way to the others, so it is bound after them.
        let mut members = declared_in(body);
        members.sort_by_key(|declared| declared.has("_private").then(|| self.scopes.is_added(declared.name)));
        for declared in members {
            let space = match declared.member {
                Member::Type => TYPE,
                Member::Method => METHOD,
                Member::Field | Member::EnumConstant => VARIABLE,
            };
            let is_own = declared.has("_private") && self.scopes.is_added(declared.name);
            self.scopes.bind(declared.name, space, if is_own { Binding::Private } else { Binding::Member });
        }
        self.children(body);
        self.plan.push(Task::Close);
    }

    fn lambda(&mut self, lambda: Node<'t>) {
        let parameters = part(lambda, "lambdaParameters").into_iter().flat_map(Node::children);
        let untyped = parameters.filter(|it| matches!(it.name(), "identifier" | "lambdaName"));
        self.bind(untyped.filter_map(name_of), VARIABLE);
        self.children(lambda);
    }

    /// Plans any other node, which may say how a dotted name directly inside it is used.
    fn names(&mut self, node: Node<'t>) {
        let refer = |rule: &str, role: Role| part(node, rule).map(|dotted| Task::Refer(dotted, role));
        match node.name() {
            "classType"
            | "nonGenericClassType"
            | "normalAnnotation"
            | "singleElementAnnotation"
            | "markerAnnotation" => self.plan.extend(refer("qualifiedIdentifier", Role::Type)),
            "permitsClause" => {
                self.plan.extend(parts(node, "qualifiedIdentifier").map(|it| Task::Refer(it, Role::Type)))
            }
            "primaryMethodInvocation" => match part(node, "instantiatedMethodName").map(Node::innermost) {
                Some(name) if is_dotted(name) => self.plan.push(Task::Refer(name, Role::Method)),
                Some(name) => self
                    .plan
                    .extend(part(name, "qualifiedIdentifier").map(|it| Task::Refer(it, Role::Qualifier))),
                None => {}
            },
            "typeMethodReference" => match part(node, "referenceType").filter(|it| is_dotted(it.innermost()))
            {
                Some(name) if node.trailing("_new").is_none() => {
                    self.plan.push(Task::Refer(name, Role::Qualifier));
                    return self.plan.extend(node.children().skip(1).map(Task::Visit));
                }
                _ => self.plan.extend(refer("qualifiedIdentifier", Role::Type)),
            },
            "instantiatedFieldAccess" | "instantiatedMethodName" => {
                let name = node.children().next_back().map(Node::innermost);
                let first = name.and_then(|name| if name.is_token() { Some(name) } else { name_of(name) });
                let space = if node.name() == "instantiatedMethodName" && name.is_some_and(Node::is_token) {
                    METHOD
                } else {
                    VARIABLE
                };
                first.into_iter().for_each(|name| self.scopes.refer_to_member(name, space));
            }
            // The class after `outer.new` is a member of `outer`.
            "innerCreatorSuffix" => {
                let creator =
                    node.children().next_back().into_iter().flat_map(|it| it.innermost().children());
                return self
                    .plan
                    .extend(creator.filter(|it| it.name() != "nonGenericClassType").map(Task::Visit));
            }
            _ => {}
        }
        self.children(node);
    }
}
