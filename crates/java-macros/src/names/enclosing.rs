//! The classes around the place that the walk has reached, and who can see each of them.
//!
//! A class that a macro declares, and that its caller cannot name, is *invisible* to the caller. Its members must not
//! capture the caller's names.

use std::cell::OnceCell;
use std::ops::Range;

use hashbrown::HashMap;
use macro_engine::{Scopes, Writer};
use peg_core::Node;

use super::local_classes::{LocalClasses, body_of};
use crate::classes::declarations::{components_of, is_type_declaration, name_of, part, supertypes_of};
use crate::classes::{Answer, ClassIndex, JavaNamespace, Lineage};
use crate::syntax::rule;

/// How the name of a class starts that sakhar makes to hold static fields which calls have added.
pub(crate) const HOLDER: &str = "Holder_";

/// Whether the code of `member`, a child of a class's body, has no `this`.
pub(crate) fn is_static_member(member: Node<'_>) -> bool {
    let inner = member.innermost();
    let has_static = |node: Node<'_>| node.children().any(|it| it.innermost().name() == rule::_STATIC);
    let is_constant =
        |link: Node<'_>| matches!(link.name(), rule::ENUM_CONSTANT | rule::INTERFACE_FIELD_DECLARATION);
    has_static(inner)
        || part(inner, rule::MODIFIERS).is_some_and(has_static)
        || std::iter::successors(Some(member), |link| link.unwrapped()).any(is_constant)
}

pub(super) struct EnclosingClass<'t> {
    /// Its declaration, its `anonymousClassBody`, or a compact source file.
    pub(super) node: Node<'t>,
    pub(super) name: Option<Node<'t>>,
    /// All of it but its name.
    pub(super) span: Range<usize>,
    pub(super) body: Node<'t>,
    /// Whose its name, its braces and its supertypes are.
    owners: [Writer<'t>; 2],
    supertypes_by: Writer<'t>,
    pub(super) has_supertypes: bool,
    /// Code anywhere can name it, since it is neither local nor anonymous, and lies in no class that is.
    pub(super) is_nameable: bool,
    /// It is a member of the class around it.
    pub(super) is_member: bool,
    /// The member that the walk is in.
    pub(super) member: Option<Node<'t>>,
    pub(super) components: Vec<Node<'t>>,
    /// For each added field that a holder has, by its name: its author, and that holder.
    pub(super) held: HashMap<&'t str, Vec<(Writer<'t>, Node<'t>)>>,
    lineage: OnceCell<Option<Lineage>>,
}

impl<'t> EnclosingClass<'t> {
    /// `start` is where its declaration starts, or the expression that creates it.
    pub(super) fn new(node: Node<'t>, start: Node<'t>, outer: Option<&Self>, scopes: &Scopes<'t>) -> Self {
        let (name, body) = (name_of(node).filter(|_| is_type_declaration(node.name())), body_of(node));
        let in_member = outer.and_then(|outer| outer.member).map(Node::innermost);
        let is_member = name.is_some()
            && in_member
                .is_some_and(|it| it == node || it.children().next_back().map(Node::innermost) == Some(node));
        let supertype = supertypes_of(node).next().or(Some(start).filter(|_| name.is_none()));
        let is_top_level = outer.is_none() && node.name() != rule::ANONYMOUS_CLASS_BODY;
        Self {
            node,
            name,
            span: name.map_or(node.span().start, |name| name.span().end)..node.span().end,
            body,
            owners: [scopes.author(name.unwrap_or(body)), scopes.author(body)],
            supertypes_by: scopes.author(supertype.unwrap_or(body)),
            has_supertypes: supertype.is_some() && node.name() != rule::COMPILATION_UNIT,
            is_nameable: is_top_level || is_member && outer.is_some_and(|outer| outer.is_nameable),
            is_member,
            member: None,
            components: components_of(node),
            held: HashMap::new(),
            lineage: OnceCell::new(),
        }
    }

    pub(super) fn is_owned_by(&self, writer: Writer<'t>) -> bool {
        self.owners.contains(&writer)
    }

    pub(super) fn is_visible_to(&self, writer: Writer<'t>) -> bool {
        self.is_owned_by(writer) || self.is_nameable && writer.is_user()
    }

    /// Whether `writer` chose its supertypes, and so means what it inherits.
    pub(super) fn is_derived_by(&self, writer: Writer<'t>) -> bool {
        self.is_owned_by(writer) && self.supertypes_by == writer
    }

    /// The macro that wrote it.
    pub(super) fn writer(&self) -> Writer<'t> {
        self.owners[1]
    }

    /// Whether `writer` wrote the whole member that the walk is in, and so knows that it is one of this class.
    pub(super) fn has_member_by(&self, writer: Writer<'t>, scopes: &Scopes<'t>) -> bool {
        let head = self.member.into_iter().flat_map(Node::tokens);
        let mut head = head.scan(false, |is_over, token| {
            let is_last = matches!(token.name(), rule::L_PAR | rule::EQ | rule::L_CU_BRA | rule::SEMI);
            (!std::mem::replace(is_over, is_last)).then_some(token)
        });
        self.member.is_some_and(|member| member.innermost().name() != rule::BLOCK)
            && head.all(|token| scopes.author(token) == writer)
    }

    pub(super) fn lineage(
        &self,
        locals: &LocalClasses<'t, '_>,
        index: &ClassIndex,
        scopes: &Scopes<'t>,
    ) -> Option<&Lineage> {
        self.lineage.get_or_init(|| Some(index.lineage(locals.class(self.node, scopes)?))).as_ref()
    }

    /// Whether it has an object of the class around it, given that the code there has one.
    fn is_inner(&self, outer: &Self) -> bool {
        matches!(self.node.name(), rule::CLASS_DECLARATION | rule::ANONYMOUS_CLASS_BODY)
            && !(self.is_member && outer.body.name() == rule::INTERFACE_BODY)
    }
}

/// The classes around a place, outermost first, and the means to look into them.
pub(super) struct Enclosing<'t, 'c> {
    pub(super) classes: Vec<EnclosingClass<'t>>,
    /// Those that the walk has left.
    pub(super) left: Vec<EnclosingClass<'t>>,
    pub(super) locals: LocalClasses<'t, 'c>,
    pub(super) index: &'c ClassIndex,
}

impl<'t> Enclosing<'t, '_> {
    /// How many of the classes have `token` in their bodies. The header of a class does not see its members.
    pub(super) fn depth_at(&self, token: Node<'t>) -> usize {
        let is_in_header =
            self.classes.last().is_some_and(|class| token.span().start < class.body.span().start);
        self.classes.len() - usize::from(is_in_header)
    }

    /// How many of the classes hold the binder at `offset`.
    pub(super) fn depth_of(&self, offset: Option<usize>) -> usize {
        self.classes.partition_point(|class| offset.is_some_and(|offset| class.span.contains(&offset)))
    }

    /// Whether the class at `level` has a member `name` in the first of `spaces` that it has one in.
    pub(super) fn find(
        &self,
        level: usize,
        name: &str,
        spaces: &[JavaNamespace],
        scopes: &Scopes<'t>,
    ) -> Answer {
        self.ask(level, spaces, scopes, |lineage, space| lineage.find(name, space))
    }

    pub(super) fn find_inherited(
        &self,
        level: usize,
        name: &str,
        spaces: &[JavaNamespace],
        scopes: &Scopes<'t>,
    ) -> Answer {
        self.ask(level, spaces, scopes, |lineage, space| lineage.find_inherited(name, space))
    }

    fn ask(
        &self,
        level: usize,
        spaces: &[JavaNamespace],
        scopes: &Scopes<'t>,
        find: impl Fn(&Lineage, JavaNamespace) -> Answer,
    ) -> Answer {
        let Some(lineage) = self.classes[level].lineage(&self.locals, self.index, scopes) else {
            return Answer::No;
        };
        spaces
            .iter()
            .map(|space| find(lineage, space))
            .find(|answer| *answer != Answer::No)
            .unwrap_or(Answer::No)
    }

    /// Whether code in the body of the innermost of `depth` classes has an object of the class at `level`.
    pub(super) fn has_object(&self, level: usize, depth: usize) -> bool {
        let classes = &self.classes[level..depth];
        classes.iter().all(|class| !class.member.is_some_and(is_static_member))
            && classes.array_windows().all(|[outer, inner]| inner.is_inner(outer))
    }
}
